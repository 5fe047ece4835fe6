"""Orders to the probe.

No call here takes a lock or imports, so none can meet a lock that a fork has
left locked. Each step is safe to take twice instead.
"""
from __future__ import annotations

import sys
import warnings
from typing import Callable

_library: Library | str | None = None  # a text says why there is none
try:
    from ._native import Library
except ImportError as error:
    _library = f"it needs ctypes: {error}"
if sys.implementation.name != "cpython":
    _library = f"{sys.implementation.name} has another kind of GIL"

LEAST_SHARE, MOST_SHARE = 0.01, 0.99


class ProbeWarning(RuntimeWarning):
    """The probe cannot work in this process."""


_first_warning: dict[str, object] = {}
_counter: Library | None = None  # once it counts for good
_read_wait: Callable[[], float] | None = None


def _load() -> Library | str:
    global _library
    if _library is None:
        try:
            _library = Library()
        except OSError as error:
            if type(error) is not OSError:  # not ctypes', but a signal's
                raise
            _library = f"its library cannot be loaded: {error}"
    return _library


def warn_once(text: str, depth: int, topic: str = "probe") -> None:
    """`depth` is that of the user's call, from the caller of this."""
    token = object()
    if _first_warning.setdefault(topic, token) is token:
        warnings.warn(text, ProbeWarning, stacklevel=depth + 2)


def _ask(call: Callable[[Library], bytes | None], depth: int) -> Library | str:
    """Returns the library if the call went well, or else the reason."""
    answer = _load()
    if not isinstance(answer, str):
        refusal = call(answer)
        answer = refusal.decode() if refusal else answer
    if isinstance(answer, str):
        warn_once(f"convoy can neither count nor cure here: {answer}",
                  depth + 1)
    return answer


def lend(io_share: float | None = None) -> bool:
    """Cures the convoy from here on, in every thread and in later forks.

    `io_share` is the most time that threads back from I/O get while another
    computes: 0.01 to 0.99. The default is $CONVOY_IO_SHARE. With neither
    they get half, or what stock CPython would give them if that is more.
    Returns whether the cure is on.
    """
    if io_share is not None and not LEAST_SHARE <= io_share <= MOST_SHARE:
        raise ValueError(f"io_share: give a share from {LEAST_SHARE} to "
                         f"{MOST_SHARE}, such as 0.2, and not {io_share!r}")
    share = float(io_share or 0)
    library = _ask(lambda c: c.lend(True, share), 1)
    if isinstance(library, str):
        return False
    refusal = library.refusal_to_cure()
    if refusal:
        warn_once("convoy counts but does not cure here: " + refusal.decode(),
                  1)
    return not refusal


def restore() -> None:
    """Goes back to the interpreter's own way of handing over the GIL."""
    _ask(lambda c: c.lend(False, 0), 1)


def begin_counting(depth: int) -> Library | str:
    return _ask(lambda c: c.begin_counting(), depth + 1)


def count_for_good(depth: int) -> Library | None:
    global _counter, _read_wait
    if _read_wait is None:
        answer = begin_counting(depth + 1)
        if not isinstance(answer, str):
            _counter, _read_wait = answer, answer.thread_wait_s
        elif _read_wait is None:
            _read_wait = float  # which gives 0.0
    return _counter


def thread_wait_s() -> float:
    """The seconds that the calling thread has waited for the GIL so far.

    The first call starts the counting, for every thread and for good.
    Subtract two readings to get the wait of a request.
    """
    if _read_wait is None:
        count_for_good(1)
        return thread_wait_s()
    return _read_wait()
