#!/bin/bash
# wheel.sh WHEEL: as root. Tries it in a bare Debian 12 that has only Python, as a user with no
# rights. pip is lent for the installation, from its own wheel. A build there has to name what it lacks.
set -euo pipefail

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

debootstrap --variant=minbase --include=python3 bookworm "$root" >"$root/log" 2>&1 ||
  { tail "$root/log" && exit 1; }
mkdir "$root/try"
cp "$1" /usr/share/python-wheels/pip-*.whl tests/try_wheel.py "$root/try"
mkdir "$root/try/source"
git -c safe.directory="$PWD" ls-files -z | tar --null -T - -c | tar -x -C "$root/try/source"
chmod -R a+rX "$root/try"

cat >"$root/inside" <<'END'
if command -v cc; then exit 1; fi
python3 -m venv --without-pip /tmp/venv
install=(/tmp/venv/bin/python "$(echo /try/pip-*.whl)/pip" install -q --no-index --no-cache-dir)
if "${install[@]}" /try/source >/tmp/refusal 2>&1; then exit 1; fi
grep 'apt-get install gcc .*libuv1-dev' /tmp/refusal
"${install[@]}" /try/convoy*.whl
/tmp/venv/bin/python /try/try_wheel.py
END
chmod a+r "$root/inside"

# The mounts end with their namespace.
# shellcheck disable=SC2016 # for the inner shell
unshare --mount bash -ec '
  for folder in proc sys dev; do mount --rbind "/$folder" "$0/$folder"; done
  exec env -i HOME=/tmp PATH=/usr/sbin:/usr/bin \
    chroot --userspec=nobody:nogroup "$0" bash -eo pipefail /inside' "$root"
