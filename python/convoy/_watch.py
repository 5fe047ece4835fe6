"""Counts for a block of code, and for the whole process."""
from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _probe
from ._follower import TIMEOUT_S, Follower
from ._programs import path_of

if TYPE_CHECKING:
    from threading import Thread

    from ._native import Figures, Library


class Totals(NamedTuple):
    """Seconds, summed over threads. `convoy_s` is a part of `wait_s`."""
    wait_s: float = 0.0
    hold_s: float = 0.0
    convoy_s: float = 0.0


class ThreadRecord(NamedTuple):
    """What one thread did in a block. `native_id` is None for a sum of ended
    threads."""
    name: str
    native_id: int | None
    waits: int
    wait_s: float
    hold_s: float
    convoy_s: float
    longest_wait_s: float
    p99_wait_s: float


def totals() -> Totals:
    """What this process's threads, living or ended, have counted so far.

    The first call starts the counting, for good. A forked child starts at 0.
    """
    library = _probe.count_for_good(1)
    if not library:
        return Totals()
    [figures] = library.judge(library.since(b""))
    return Totals(figures.wait_s, figures.hold_s, figures.convoy_s)


def _thread_names() -> dict[str, str]:
    """threading.enumerate() would take a lock, and so perhaps let go of the
    GIL, and it lacks those that have ended. Names are a nicety, and a Python
    without these tables gives none."""
    threading = sys.modules.get("threading")
    known: Any = getattr(getattr(threading, "_dangling", None), "data", set())
    threads = [*(reference() for reference in known.copy()),
               *getattr(threading, "_active", {}).copy().values()]
    return {str(thread.native_id): thread.name
            for thread in threads if getattr(thread, "native_id", None)}


class Watch:
    """What all the threads of the process did during a `with` block.

    Inside the block, its figures are those so far. Times are in seconds, and
    summed over threads.
    """

    def __init__(self, where: bool = False) -> None:
        self._where = where
        self._follower: Follower | None = None
        self._result: dict[str, Any] | None = None  # the follower's
        self._library: Library | str = "the with block has not begun"
        self._mark: bytes | None = None  # while the block runs
        self._window = b""
        self._names: dict[str, str] = {}

    def __enter__(self) -> Watch:
        if self._mark is not None:
            raise RuntimeError("this block is being watched already; "
                               "call convoy.watch() for each block")
        self._window, self._result = b"", None
        self._library = _probe.begin_counting(1)
        if not isinstance(self._library, str):
            try:
                if self._where:
                    self._follower = Follower(self._library.place())
            except BaseException:
                self._library.end_counting()
                raise
            self._names = _thread_names()
            self._mark = self._library.mark()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._mark is not None and not isinstance(self._library, str):
            self._window, self._mark = self._read(), None
            self._library.end_counting()
            if self._follower:
                self._result = self._follower.finish(self._describe)

    def _read(self) -> bytes:
        mark = self._mark
        if not mark or isinstance(self._library, str):
            return self._window
        window = self._library.since(mark)
        self._names = {**self._names, **_thread_names()}
        return window

    def _figures(self) -> Figures | None:
        if isinstance(self._library, str):
            return None
        return self._library.judge(self._read())[0]

    def _seconds(self, name: str) -> float:
        return float(getattr(self._figures(), name, 0))

    @property
    def verdict(self) -> str:
        """convoy, long-holds, contention, none or unobserved."""
        if self._result:
            return str(self._result["verdict"])
        figures = self._figures()
        return str(figures.verdict.decode()) if figures else "unobserved"

    @property
    def reason(self) -> str | None:
        """Why it is unobserved, or has not its usual cause."""
        figures = self._figures()
        if not figures:
            return str(self._library)
        return figures.reason.decode() if figures.reason else None

    @property
    def elapsed_s(self) -> float:
        """The length of the block."""
        return self._seconds("elapsed_s")

    @property
    def wait_s(self) -> float:
        """Waiting for the GIL."""
        return self._seconds("wait_s")

    @property
    def convoy_s(self) -> float:
        """The part of that waiting which was a convoy."""
        return self._seconds("convoy_s")

    @property
    def hold_s(self) -> float:
        """Holding the GIL."""
        return self._seconds("hold_s")

    @property
    def longest_wait_s(self) -> float:
        """The longest wait of any thread."""
        return self._seconds("longest_wait_s")

    @property
    def p99_wait_s(self) -> float:
        """The length that 99% of the waits did not pass, within 6%."""
        return self._seconds("p99_wait_s")

    @property
    def threads(self) -> list[ThreadRecord]:
        """A record for each thread that has come for the GIL."""
        if isinstance(self._library, str):
            return []
        return [ThreadRecord(
            self._names.get(str(thread.tid))
            or thread.name.decode(errors="replace"), thread.tid or None,
            *(getattr(thread, field) for field in ThreadRecord._fields[2:]))
            for thread in self._library.threads(self._read())]

    def thread(self, which: Thread | str | None = None) -> ThreadRecord:
        """The record of a threading.Thread, of the thread with that name, or
        of the calling one. Raises LookupError unless there is just one, so
        that a test cannot pass on a thread that was not seen."""
        import threading
        records = self.threads
        key = (threading.get_native_id() if which is None else
               which if isinstance(which, str) else which.native_id)
        found = [record for record in records
                 if key is not None and key in (record.name, record.native_id)]
        if len(found) != 1:
            known = ", ".join(repr(record.name) for record in records)
            raise LookupError(
                f"the block has {len(found) or 'no'} records of "
                f"{'this thread' if which is None else which!r}; "
                + (f"it has {known}" if records else str(self.reason)))
        return found[0]

    def _describe(self) -> bytes:
        """As lab/cmd/block/command.h has it."""
        import json
        names = {tid: name.encode(errors="replace").decode().replace("\0", " ")
                 for tid, name in self._names.items()}
        about: dict[str, Any] = {"names": names, "reason": self.reason or ""}
        if self._follower:
            about["no_lines"] = self._follower.failure
        if self._result:
            about["result"] = self._result
        return json.dumps(about).encode() + b"\n" + self._read()

    def _report(self, *paths: str) -> str:
        """The command convoy writes it, so that a fault there stays there."""
        try:
            import subprocess
            done = subprocess.run(
                [path_of("convoy"), "--watched-block", *paths],
                input=self._describe(), capture_output=True, timeout=TIMEOUT_S)
        except Exception as error:  # as at exit, or in a thread under gevent
            raise OSError(f"cannot run convoy: {error}") from error
        if done.returncode != 0:
            raise OSError(done.stderr.decode(errors="replace").strip())
        return done.stdout.decode(errors="replace").rstrip()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a report, as `convoy run -o` does: .html, .md, .txt, .csv or
        .folded, and JSON for any other name. Raises OSError if it cannot."""
        self._report(os.path.join(os.curdir, os.fsdecode(path)))

    def __str__(self) -> str:
        try:
            return self._report()
        except OSError:
            return repr(self)

    def __repr__(self) -> str:
        return (f"<convoy.Watch: {self.verdict}, {self.wait_s:.3f} s of "
                f"waiting in {self.elapsed_s:.3f} s>")


def watch(where: bool = False) -> Watch:
    """For `with convoy.watch() as watched:`. Blocks may nest and overlap.

    With `where`, its reports name the code to blame, once the block has ended.
    """
    return Watch(where)
