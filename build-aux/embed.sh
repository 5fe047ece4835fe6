#!/bin/sh
# embed.sh NAME FILE: prints C that defines NAME as the text of FILE.
set -eu
echo '#include "lab/assets.h"'
echo "const char $1[] = {"
od -An -v -to1 "$2" | sed "s/ \([0-7]*\)/'\\\\\1',/g"
echo '0};'
