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
only stacks stacks
only probe 'gil|stacks'
only probe/lend 'gil|probe/(host|state)'
only probe/count 'gil|stacks|probe/(host|hook/gils|family|settings|state)'
only probe/host 'gil|probe/(count/(board|mailbox)|state)'
only diagnosis 'counters|probe'
only module 'gil|probe|diagnosis'
only common common
only settings common
only counters common
only server 'common|settings|counters'
only client common
only loadgen common
only lab/result 'common|settings|loadgen|probe/count/counters'
only lab/inspect 'common|stacks|diagnosis'
only lab/diagnose 'common|counters|probe|diagnosis|lab/(inspect|result/run_result)'
only lab/observe 'common|probe|diagnosis|lab/(inspect|diagnose)'
only lab/screen common
only lab/measure 'common|settings|loadgen|lab/(assets|result|diagnose)'
only lab/report 'common|loadgen|lab/(assets|result)'
for command in sweep demo bench live; do
  only lab/cmd/$command 'common|settings|counters|loadgen|lab/(assets|result|measure|report|screen)'
done
only lab/cmd/run 'common|settings|counters|lab/(result|diagnose|report)'
only lab/cmd/top 'common|lab/(result|diagnose|observe|report|screen)'
only lab/cmd/block 'common|diagnosis|lab/(result|inspect|diagnose|report)'
only lab/cmd/report 'common|lab/(result|report)'
only lab/cmd/reproduce 'common|lab/(result|measure|cmd/bench)'

# A .c file needs the files whose headers it or its own header includes. tsort fails on a circle.
for file in $(git ls-files '*.[ch]' ':!tests'); do
  sed -n "s|^#include \"\(.*\)\.h\".*|${file%.?} \1|p" "$file"
done | tsort >/dev/null || status=1
exit $status
