#!/bin/sh
# Fails if an include runs against the order in docs/architecture.md.
set -eu

status=0
# only FOLDER OTHERS: besides its own headers, FOLDER may include those of OTHERS.
only() {
  if grep -rn '^#include "' --include='*.[ch]' "$1" | grep -Ev "#include \"($1|$2)[/.]"; then
    echo "$1 may include only: $2" >&2
    status=1
  fi
}

only gil gil
only probe gil
only common common
only settings common
only stats common
only server 'common|settings|stats'
only client common
only loadgen common
only lab/result 'common|settings|loadgen'
only lab/probe 'common|stats|probe'
only lab/run 'common|settings|loadgen|lab/(assets|result|probe)'
only lab/report 'common|loadgen|lab/(assets|result)'
for command in sweep demo bench live; do
  only lab/$command 'common|settings|stats|loadgen|lab/(assets|result|run|report)'
done
only lab/watch 'common|settings|stats|lab/(result|probe|report)'
only lab/reproduce 'common|lab/(result|run|bench)'

# A .c file needs the files whose headers it or its own header includes. tsort fails on a circle.
for file in $(git ls-files '*.[ch]' ':!tests'); do
  sed -n "s|^#include \"\(.*\)\.h\".*|${file%.?} \1|p" "$file"
done | tsort >/dev/null || status=1
exit $status
