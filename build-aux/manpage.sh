#!/bin/sh
# manpage.sh PROGRAM: its man page, made from its --help. That of convoy has each command's and
# each benchmark's too.
set -eu

export LC_ALL=C
summary=$("$1" --help | sed -n '2,/^$/p' | tr '\n' ' ' | sed 's/\. .*//')
extra=$(mktemp)
trap 'rm -f "$extra"' EXIT

program=$1

# listed HEADING [COMMAND]: the names under that heading of its help.
listed() {
  heading=$1
  shift
  "$program" "$@" --help | sed -n "/^$heading:/,/^\$/s/^  \([a-z][a-z]*\) .*/\1/p"
}

section() {
  printf '[CONVOY %s]\n.nf\n' "$*"
  "$program" "$@" --help | sed 's/\\/\\e/g; s/-/\\-/g; s/^/\\\&/'
  echo .fi
}

for command in $(listed Commands); do
  section "$command"
  for benchmark in $(listed Benchmarks "$command"); do
    section "$command" "$benchmark"
  done
done >"$extra"
case $program in
*/convoy) cat "$(dirname "$0")/convoy.h2m" ;;
*) cat "$(dirname "$0")/tool.h2m" ;;
esac >>"$extra"
printf '[SEE ALSO]\nconvoy(1), convoy\\-server(1), convoy\\-client(1), convoy\\-loadgen(1)\n' >>"$extra"

# help2man would run the examples together in one paragraph.
help2man --no-info --source=Convoy --name="$summary" --include="$extra" "$1" |
  sed '/^\.SH EXAMPLES/,/^\.SH [^E]/{ /^convoy/i .br
}'
