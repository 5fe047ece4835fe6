#!/bin/bash
# debian13.sh PROBE SUITE...: as root. Copies the source into a bare Debian 13, and there runs the
# README's commands and those suites. The probe that was built there is left in PROBE.
set -euo pipefail

# shellcheck source=.ci/bare_root.sh
. .ci/bare_root.sh

make_root trixie
cp /etc/hosts /etc/resolv.conf "$root/etc"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/quick"
copy_source_to "$root/convoy"

cat >"$root/inside" <<'END'
export LC_ALL=C.UTF-8
cd /convoy
grep -q trixie /etc/os-release
./quickstart | tee demo.txt
grep -A6 unmodified demo.txt | grep -q 'policy lend'
./quickstart run -- python3 examples/messages.py 2>&1 | tee run.txt
grep -q 'Verdict: convoy' run.txt
./quickstart need libcmocka-dev libpython3-dev zlib1g-dev socat tmux strace libfaketime
cd build
../configure -q --enable-werror
make -s clean >/dev/null
make -s -j"$(nproc)" check TESTS= >/dev/null
status=0
VERBOSE=1 make -s -j4 check TESTS="$*" || status=1
../tests/summary.sh
exit $status
END
run_inside root:root /root "${@:2}"
cp "$root/convoy/build/libconvoy-probe.so" "$1"
