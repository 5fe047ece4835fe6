#!/bin/bash
# arm64.sh ROOT: as root. Unpacks there Debian's arm64 Python, and the libraries that the build needs.
set -euo pipefail

root=$1
# shellcheck source=/dev/null
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
libraries=libuv1-dev,libjansson-dev,libhwloc-dev,libncurses-dev,libssl-dev,libcmocka-dev
[[ $release == bookworm ]] || libraries+=,libllhttp-dev

mkdir -p "$root"
debootstrap --arch=arm64 --variant=minbase --download-only --include="python3,$libraries" \
  "$release" "$root" >"$root/log" 2>&1 || { tail "$root/log" && exit 1; }
for package in "$root"/var/cache/apt/archives/*.deb; do
  dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$root"
done
# An absolute link would lead out of the root.
find "$root/usr/lib" -lname '/*' | while read -r link; do
  ln -sfnr "$root$(readlink "$link")" "$link"
done
touch "$root/whole"
