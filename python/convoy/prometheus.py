"""The GIL's totals for prometheus_client, which is not needed otherwise.

    from convoy.prometheus import GILCollector
    GILCollector()
"""
from __future__ import annotations

import os
import weakref
from typing import Iterator

from prometheus_client import REGISTRY, CollectorRegistry
from prometheus_client.core import CounterMetricFamily
from prometheus_client.registry import Collector

from . import _probe
from ._watch import Totals, totals

METRICS = [
    ("convoy_gil_wait_seconds", "Time that threads waited for the GIL."),
    ("convoy_gil_hold_seconds", "Time that threads held the GIL."),
    ("convoy_gil_convoy_seconds", "The part of that waiting in a convoy."),
]

_registered: weakref.WeakSet[CollectorRegistry] = weakref.WeakSet()


class GILCollector(Collector):
    """Three counters, summed over the threads of this process.

    It registers itself, like the library's own collectors, unless `registry`
    is None or has one. Where the probe cannot work it exports nothing, since a
    zero would pass for good news.
    """

    def __init__(self, registry: CollectorRegistry | None = REGISTRY) -> None:
        self._can_count = _probe.count_for_good(1) is not None
        self._last = os.getpid(), Totals()
        if registry is not None and registry not in _registered:
            _registered.add(registry)
            registry.register(self)

    def collect(self) -> Iterator[CounterMetricFamily]:
        if not self._can_count:
            return
        # A wait in progress may be put down to another cause later, and a
        # counter that fell would be taken for a restart.
        now, (pid, before) = totals(), self._last
        if pid == os.getpid():
            now = Totals(*(max(pair) for pair in zip(now, before)))
        self._last = os.getpid(), now
        for (name, meaning), seconds in zip(METRICS, now):
            yield CounterMetricFamily(name, meaning, value=seconds)
