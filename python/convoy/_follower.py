"""The process that reads our stacks: see lab/cmd/block/follow.h."""
from __future__ import annotations

import ctypes
import os
import time
import warnings
from typing import Any, Callable

from ._probe import ProbeWarning
from ._programs import path_of

TIMEOUT_S = 60
PR_GET_CHILD_SUBREAPER = 37


def _adopts_orphans() -> bool:
    flag = ctypes.c_int()
    ctypes.PyDLL(None).prctl(PR_GET_CHILD_SUBREAPER, ctypes.byref(flag))
    return os.getpid() == 1 or flag.value != 0


def _is_ours(error: Exception, began: float) -> bool:
    """A signal's handler may raise anything, and that has to get through.
    gevent has a TypeError for a process that a thread starts."""
    import json
    import subprocess
    if isinstance(error, OSError):
        return bool(error.errno) or time.monotonic() - began >= TIMEOUT_S
    return isinstance(error, (subprocess.SubprocessError,
                              json.JSONDecodeError, TypeError))


class Follower:
    """A fault of its own costs the program only a warning."""

    def __init__(self, place: list[int]) -> None:
        self.failure = ""
        self._pid = os.getpid()
        self._line: Any = None
        if _adopts_orphans():
            self._fail("the reader would become a child of this process, "
                       "which adopts orphans. Use convoy top --where, or "
                       "docker run --init", 4)
        else:
            self._attempt(lambda: self._start(place))

    def _fail(self, reason: str, depth: int) -> None:
        self.failure = reason
        warnings.warn(f"convoy names no code here: {reason}", ProbeWarning,
                      stacklevel=depth)

    def _attempt(self, step: Callable[[], Any]) -> Any:
        began = time.monotonic()
        try:
            return step()
        except Exception as error:
            if not _is_ours(error, began):
                raise
            self._fail(f"{error}. Try convoy run --where", 5)

    def _start(self, place: list[int]) -> None:
        """A process may open its own memory, unless it has changed its user.
        """
        import fcntl
        import socket
        import subprocess
        with open("/proc/self/mem", "rb", buffering=0) as first:
            clear_of_streams = fcntl.fcntl(first, fcntl.F_DUPFD_CLOEXEC, 3)
        with open(clear_of_streams, "rb", buffering=0) as memory:
            ours, its = socket.socketpair()
            with ours, its:
                os.set_blocking(its.fileno(), True)
                subprocess.run(
                    [path_of("convoy"), "--watched-block",
                     *map(str, [memory.fileno(), *place])],
                    stdin=its.fileno(), stdout=its.fileno(),
                    stderr=subprocess.DEVNULL, pass_fds=[memory.fileno()],
                    start_new_session=True, timeout=TIMEOUT_S, check=True)
                self._line = ours.dup()

    def finish(self, describe: Callable[[], bytes]) -> Any:
        """Returns the result, or None, as in a child that was forked since."""
        if not self._line:
            return None
        with self._line:
            if os.getpid() != self._pid:
                return None
            return self._attempt(lambda: self._ask(describe()))

    def _ask(self, description: bytes) -> Any:
        import json
        import socket
        self._line.settimeout(TIMEOUT_S)
        self._line.sendall(description, socket.MSG_NOSIGNAL)
        self._line.shutdown(socket.SHUT_WR)
        with self._line.makefile("rb") as answer:
            return json.load(answer)
