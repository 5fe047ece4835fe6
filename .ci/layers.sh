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
only stats common
only server 'common|stats'
only client common
only loadgen common
only lab/result 'common|server|loadgen'
only lab/probe 'common|stats|probe'
only lab/run 'common|server|loadgen|lab/(assets|result|probe)'
only lab/report 'common|loadgen|lab/(assets|commands|result)'
for command in sweep demo bench live; do
  only lab/$command 'common|server|loadgen|lab/(assets|commands|result|run|report)'
done
only lab/watch 'common|stats|lab/(commands|result|probe|report)'
only lab/reproduce 'common|lab/(commands|result|run|bench)'
exit $status
