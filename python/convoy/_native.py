"""The functions of module/module.h."""
from __future__ import annotations

import ctypes
import os
import select  # noqa: F401 (the probe has to find it loaded)
from typing import Any, Callable

from ._programs import LIBRARY


class Figures(ctypes.Structure):
    verdict: bytes
    reason: bytes | None
    elapsed_s: float
    wait_s: float
    hold_s: float
    convoy_s: float
    _fields_ = [("verdict", ctypes.c_char_p), ("reason", ctypes.c_char_p),
                ("elapsed_s", ctypes.c_double), ("wait_s", ctypes.c_double),
                ("hold_s", ctypes.c_double), ("convoy_s", ctypes.c_double)]


class Library:
    def __init__(self) -> None:
        # A PyDLL keeps the GIL through a call. It is global so that a second
        # copy of this package finds its probe, and brings no other.
        library = ctypes.PyDLL(LIBRARY, os.RTLD_GLOBAL)

        def bind(name: str, result: Any, *arguments: Any) -> Any:
            function = getattr(library, "convoy_" + name)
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
        self._judge = bind("judge", None, text, size, ctypes.POINTER(Figures))

    def place(self) -> list[int]:
        words = (ctypes.c_uint64 * 2)()
        self._place(words)
        return list(words)

    def since(self, mark: bytes) -> bytes:
        window: bytes = self._since(mark, len(mark))
        return window

    def judge(self, window: bytes) -> Figures:
        figures = Figures()
        self._judge(window, len(window), figures)
        return figures
