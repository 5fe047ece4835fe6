#!/bin/sh
# Sums up the logs that `make check` left in this folder: each suite's seconds, what was skipped and
# why, and the single tests.
set -eu

set -- tests/*/*_test.log
[ -f "$1" ] || exit 0

echo "Seconds, with suites side by side:"
awk '/^suite took / { printf "%7.1f  %s\n", $3, substr(FILENAME, 1, length(FILENAME) - 4) }' "$@" | sort -rn

awk '
  /^skipped [^ ]+: / {
    why = $0
    sub(/^[^:]*: /, "", why)
    sub(/:$/, "", $2)
    if (!((why, $2) in seen)) names[why] = names[why] "\n    " $2
    seen[why, $2]
  }
  /^\[  PASSED  \] [0-9]+ test/ { passed += $4 }
  /^\[  FAILED  \] [0-9]+ test/ { failed += $4 }
  /^\[  SKIPPED \] [0-9]+ test/ { skipped += $4 }
  /^[0-9]+ passed, / { passed += $1; failed += $3; skipped += $5 }
  /^FAIL .*exit status/ { suites++ }
  END {
    for (why in names) print "Skipped, " why ":" names[why]
    if (suites > failed) failed = suites # a suite that crashes counts nothing itself
    printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
  }' "$@"
