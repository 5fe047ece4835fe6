#!/bin/sh
# run.sh FUZZER SECONDS: fuzzes each target for that long. New inputs and faults go to ./fuzz-NAME.
set -eu

here=$(dirname "$0")
for corpus in "$here"/corpus/*; do
  name=$(basename "$corpus")
  mkdir -p "fuzz-$name/found"
  if ! CONVOY_FUZZ_TARGET=$name "$1" -max_total_time="$2" -timeout=20 -max_len=8192 \
    -dict="$here/words.dict" -artifact_prefix="fuzz-$name/" "fuzz-$name/found" "$corpus" \
    >"fuzz-$name/log" 2>&1; then
    tail -n 60 "fuzz-$name/log"
    exit 1
  fi
  echo "$name: $(tail -n 1 "fuzz-$name/log")"
done
