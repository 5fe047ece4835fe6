#!/bin/sh
# package.sh FOLDER: checks the Debian packages in FOLDER, and runs their programs with nothing
# else of Convoy's in reach. It installs nothing.
set -eu

folder=$(cd "$1" && pwd)
cured=$(cd "$(dirname "$0")" && pwd)/probe/cured.py
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT

lintian --allow-root --fail-on error "$folder"/*.changes
dpkg-deb --extract "$folder"/convoy_*.deb "$root"
cd "$root"
PATH=$root/usr/bin:/usr/bin:/bin

# shellcheck disable=SC2016 # the format is for dpkg-deb
version=$(dpkg-deb --show --showformat '${Version}' "$folder"/convoy_*.deb)
convoy --version | grep -F " $version"
convoy demo --runs 1 --duration 300ms >demo.txt
grep 'unmodified' demo.txt
convoy run --policy lend -- python3 usr/share/doc/convoy/examples/messages.py 2>run.txt
grep -E '^Process .*CPython 3' run.txt
convoy run --policy lend -- python3 -B "$cured" naps 2>run.txt | grep -x '[0-9]' # of 10 without lend
