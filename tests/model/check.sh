#!/bin/sh
# Checks each model with spin, exhaustively, and then each of its broken variants, which must fail.
set -eu

models=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
passed=0
failed=0

# check MODEL NAME ERRORS: with NAME defined, the search has to end with that many errors.
check() {
  spin -D"$2" -a "$1" >/dev/null
  ${CC:-cc} -O1 -w -DSAFETY -DCOLLAPSE -DMEMLIM=4096 -o pan pan.c
  ./pan -n -m10000000 -w26 >result || true
  verdict=$(grep -Eo -m1 'pan:1: (assertion violated|invalid end state)' result ||
    grep -Eo '[0-9.e+]+ states, stored' result)
  if grep -q "errors: $3\$" result &&
    { [ "$3" = 1 ] || ! grep -Eq 'not completed|depth too small' result; }; then
    passed=$((passed + 1))
    echo "ok    $(basename "$1") $2: ${verdict#pan:1: }"
  else
    failed=$((failed + 1))
    echo "FAIL  $(basename "$1") $2"
    cat result
  fi
}

for model in "$models"/*.pml; do
  check "$model" SOUND 0
  faults=$(grep -Eo 'BROKEN_[A-Z_]+' "$model" | sort -u)
  for fault in $faults; do
    check "$model" "$fault" 1
  done
done
echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
