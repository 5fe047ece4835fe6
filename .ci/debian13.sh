#!/bin/bash
# debian13.sh PROBE SUITE...: as root. Copies the source into a bare Debian 13, and there runs the
# README's commands and those suites. The probe that was built there is left in PROBE.
set -euo pipefail

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"

debootstrap --variant=minbase --include=python3 trixie "$root" >"$root/log" 2>&1 ||
  { tail "$root/log" && exit 1; }
cp /etc/hosts /etc/resolv.conf "$root/etc"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/quick"
mkdir "$root/convoy"
git -c safe.directory="$PWD" ls-files -z --cached --others --exclude-standard |
  tar --null -T - -c | tar -x -C "$root/convoy"

cat >"$root/inside" <<'END'
cd /convoy
grep -q trixie /etc/os-release
./quickstart | tee demo.txt
grep -A6 unmodified demo.txt | grep -q 'policy lend'
./quickstart run -- python3 examples/messages.py 2>&1 | tee run.txt
grep -q 'Verdict: convoy' run.txt
./quickstart need libcmocka-dev libpython3-dev zlib1g-dev socat tmux
cd build
../configure -q --enable-werror
make -s clean >/dev/null
make -s -j"$(nproc)" check TESTS= >/dev/null
status=0
VERBOSE=1 make -s -j4 check TESTS="$*" || status=1
../tests/summary.sh
exit $status
END

# The mounts end with their namespace.
# shellcheck disable=SC2016 # for the inner shell
unshare --mount bash -ec '
  for folder in proc sys dev; do mount --rbind "/$folder" "$0/$folder"; done
  exec env -i HOME=/root LC_ALL=C.UTF-8 PATH=/usr/sbin:/usr/bin \
    chroot "$0" bash -eo pipefail /inside "$@"' "$root" "${@:2}"
cp "$root/convoy/build/libconvoy-probe.so" "$1"
