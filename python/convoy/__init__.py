"""Measures and cures waiting for the GIL, from inside a running program.

    convoy.lend()                     # the cure, from here on
    with convoy.watch() as watched:   # exact counts for this block
        ...
    convoy.thread_wait_s()            # this thread's waiting so far

Importing this changes nothing. The first call brings in the probe, a small C
library. Where that cannot work, there is one ProbeWarning with the reason,
and the program goes on.
"""
from __future__ import annotations

from ._probe import ProbeWarning, lend, restore, thread_wait_s
from ._watch import ThreadRecord, Totals, Watch, totals, watch

__all__ = ["ProbeWarning", "ThreadRecord", "Totals", "Watch", "lend",
           "restore", "thread_wait_s", "totals", "watch"]
