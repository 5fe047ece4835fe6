"""Where the package keeps its C parts, and `python -m convoy`."""
from __future__ import annotations

import os
import sys

HOME = os.path.dirname(os.path.abspath(__file__))
LIBRARY = os.path.join(HOME, "lib", "convoy", "libconvoy-module.so")


def path_of(program: str) -> str:
    return os.path.join(HOME, "bin", program)


def _first_environment() -> dict[bytes, bytes]:
    """Python may have added a locale, which the user's program must not get.
    """
    environment = dict(os.environb)
    try:
        with open("/proc/self/environ", "rb") as file:
            entries = file.read().split(b"\0")
    except OSError:
        return environment
    environment.pop(b"LC_CTYPE", None)
    environment.update((b"LC_CTYPE", entry.partition(b"=")[2])
                       for entry in entries if entry.startswith(b"LC_CTYPE="))
    return environment


def main() -> None:
    import signal
    for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored_by_python, signal.SIG_DFL)
    try:
        os.execve(path_of("convoy"), ["convoy", *sys.argv[1:]],
                  _first_environment())
    except OSError as error:
        sys.exit(f"convoy: cannot run {path_of('convoy')}: {error.strerror}")
