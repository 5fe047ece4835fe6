#!/bin/sh
# Adds up the single tests in the logs that `make check` left in this folder.
set -eu

set -- tests/*/*_test.log
[ -f "$1" ] || exit 0

awk '
  /^\[  PASSED  \] [0-9]+ test/ { passed += $4 }
  /^\[  FAILED  \] [0-9]+ test/ { failed += $4 }
  /^\[  SKIPPED \] [0-9]+ test/ { skipped += $4 }
  /^[0-9]+ passed, / { passed += $1; failed += $3; skipped += $5 }
  /^FAIL .*exit status/ { suites++ }
  END {
    if (suites > failed) failed = suites # a suite that crashes counts nothing itself
    printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
  }' "$@"
