#!/bin/bash
# pythons.sh FOLDER: installs there, from conda-forge, each CPython that the tests name and this
# machine lacks. Prints them as CONVOY_PYTHONS takes them.
set -euo pipefail

folder=$1
list=found

# from_conda NAME PACKAGE...
from_conda() {
  [[ -x $folder/$1/bin/python ]] ||
    micromamba create -q -y -p "$folder/$1" --override-channels -c conda-forge "${@:2}" >&2
}

add() {
  from_conda "$@"
  list+=:$folder/$1/bin/python
}

for release in 2.7 3.{6..13}; do
  compgen -G "${PYENV_ROOT:-$HOME/.pyenv}/versions/$release.*" >/dev/null ||
    add "$release" "python=$release"
done
add 3.11.0 python=3.11.0
add 3.14 'python=3.14=*_cp314'
add 3.15 'python=3.15=*_cp315'
add 3.14t 'python=3.14=*_cp314t'
from_conda glibc sysroot_linux-64=2.34 python=3.12
echo "$list"
