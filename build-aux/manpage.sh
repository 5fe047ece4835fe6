#!/bin/sh
# manpage.sh PROGRAM: its man page, made from its --help. That of convoy has each command's too.
set -eu

export LC_ALL=C
summary=$("$1" --help | sed -n '2,/^$/p' | tr '\n' ' ' | sed 's/\. .*//')
extra=$(mktemp)
trap 'rm -f "$extra"' EXIT

commands=$("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
for command in $commands; do
  printf '[CONVOY %s]\n.nf\n' "$command"
  "$1" "$command" --help | sed 's/\\/\\e/g; s/-/\\-/g; s/^/\\\&/'
  echo .fi
done >"$extra"
printf '[SEE ALSO]\nconvoy(1), convoy\\-server(1), convoy\\-client(1), convoy\\-loadgen(1)\n' >>"$extra"

# help2man would run the examples together in one paragraph.
help2man --no-info --source=Convoy --name="$summary" --include="$extra" "$1" |
  sed '/^\.SH EXAMPLES/,/^\.SH [^E]/{ /^convoy/i .br
}'
