"""The functions of module/module.h and module/metrics.h."""
from __future__ import annotations

import ctypes
import os
import select  # noqa: F401 (the probe has to find it loaded)
from typing import Any, Callable

from ._programs import LIBRARY


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Figures(ctypes.Structure):
    _fields_ = [*_fields(ctypes.c_char_p, "verdict reason"),
                ("elapsed_s", ctypes.c_double), ("name", ctypes.c_char * 64),
                *_fields(ctypes.c_int64, "tid waits"),
                *_fields(ctypes.c_double, "wait_s hold_s convoy_s "
                                          "longest_wait_s p99_wait_s")]


class Metrics(ctypes.Structure):
    _fields_ = [*_fields(ctypes.c_uint64,
                         "wait_ns hold_ns convoy_ns overdue_ns"),
                ("waits", ctypes.c_uint64 * 20),
                *_fields(ctypes.c_uint64, "living lending")]


class Library:
    def __init__(self) -> None:
        # A PyDLL keeps the GIL through a call. It is global so that a second
        # copy of this package finds its probe, and brings no other.
        library = ctypes.PyDLL(LIBRARY, os.RTLD_GLOBAL)

        def bind(name: str, result: Any, *arguments: Any,
                 source: ctypes.CDLL = library) -> Any:
            function = getattr(source, "convoy_" + name)
            function.restype = result
            function.argtypes = arguments
            return function

        text, size = ctypes.c_char_p, ctypes.c_size_t
        self.lend: Callable[[bool, float], bytes | None] = bind(
            "lend", text, ctypes.c_bool, ctypes.c_double)
        self.refusal_to_cure: Callable[[], bytes | None] = bind(
            "refusal_to_cure", text)
        self.begin_counting: Callable[[], bytes | None] = bind(
            "begin_counting", text)
        self.end_counting: Callable[[], None] = bind("end_counting", None)
        self.thread_wait_s: Callable[[], float] = bind(
            "thread_wait_s", ctypes.c_double)
        self.mark: Callable[[], bytes] = bind("mark", ctypes.py_object)
        self._place = bind("place", None, ctypes.POINTER(ctypes.c_uint64))
        self._since = bind("since", ctypes.py_object, text, size)
        self._judge = bind("judge", size, text, size, ctypes.POINTER(Figures),
                           size)
        without_gil = ctypes.CDLL(LIBRARY)
        self.share_metrics: Callable[[bytes], int] = bind(
            "share_metrics", ctypes.c_int, text, source=without_gil)
        self.read_metrics: Callable[[bytes | None, Metrics], int] = bind(
            "read_metrics", ctypes.c_int, text, ctypes.POINTER(Metrics),
            source=without_gil)
        self.no_metrics = Metrics

    def place(self) -> list[int]:
        words = (ctypes.c_uint64 * 2)()
        self._place(words)
        return list(words)

    def since(self, mark: bytes) -> bytes:
        window: bytes = self._since(mark, len(mark))
        return window

    def judge(self, window: bytes, room: int = 1) -> list[Figures]:
        """The whole, and then each thread that there is room for."""
        figures = (Figures * room)()
        count = self._judge(window, len(window), figures, room)
        return list(figures)[:count]

    def threads(self, window: bytes) -> list[Figures]:
        count = self._judge(window, len(window), Figures(), 1)
        return self.judge(window, count)[1:]
