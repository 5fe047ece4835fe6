#!/bin/bash
# testsuite.sh PYTHON SUITE: gives one of conda-forge's interpreters, which come without their
# tests, those that this suite of Debian has for the same release. The system's apt is left as it is.
set -euo pipefail

library=$("$1" -c 'import sysconfig; print(sysconfig.get_paths()["stdlib"])')
[[ ! -f $library/test/test_threading.py ]] || exit 0
release=$(basename "$library")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p lists/partial
# shellcheck disable=SC2016 # for apt
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" >sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=/dev/null
  -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work" -o "APT::Sandbox::User=$(id -un)")
"${apt[@]}" update
"${apt[@]}" download "lib$release-testsuite"
dpkg-deb -x ./*.deb .
cp -r --remove-destination "usr/lib/$release/test" "$library"
