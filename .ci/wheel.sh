#!/bin/bash
# wheel.sh WHEEL: as root. Tries it in a bare Debian 12 that has only Python, as a user with no
# rights. pip is lent for the installation, from its own wheel. A build there has to name what it lacks.
set -euo pipefail

# shellcheck source=.ci/bare_root.sh
. .ci/bare_root.sh

make_root bookworm
mkdir "$root/try"
cp "$1" /usr/share/python-wheels/pip-*.whl tests/try_wheel.py "$root/try"
copy_source_to "$root/try/source"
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
run_inside nobody:nogroup /tmp
