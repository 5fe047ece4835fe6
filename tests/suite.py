"""suite.py SUITE: runs one for `make check`, and ends its log with its time.

Suites run side by side. Each gets a session of its own, and so a fair share
of the CPUs however many threads another starts. CONVOY_EMULATOR goes in front
of a compiled one.
"""
import os
import pathlib
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time

SKIP = 77  # to automake
PASSED = r"(?m)^(?:\[  PASSED  \] (\d+) test|(\d+) passed, )"


def command_for(suite):
    if suite.endswith(".py"):
        return [sys.executable, "-B", pathlib.Path(suite).with_name("run.py"),
                suite]
    return [*shlex.split(os.environ.get("CONVOY_EMULATOR", "")), suite]


def main(suite):
    start = time.monotonic()
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        process = subprocess.Popen(command_for(suite), stdout=log, stderr=log,
                                   start_new_session=True)
        for signo in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            signal.signal(signo, lambda got, _: os.killpg(process.pid, got))
        status = process.wait()
        log.seek(0)
        text = log.read()
    print(text + f"suite took {time.monotonic() - start:.1f} s")
    if status != 0:
        return status if status > 0 else 128 - status
    passed = sum(int(a or b) for a, b in re.findall(PASSED, text))
    return 0 if passed > 0 else SKIP


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
