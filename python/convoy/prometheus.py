"""The GIL's totals for prometheus_client, which is not needed otherwise.

    from convoy.prometheus import GILCollector
    GILCollector()
"""
from __future__ import annotations

import contextlib
import itertools
import os
from typing import TYPE_CHECKING

from prometheus_client import REGISTRY, CollectorRegistry
from prometheus_client.core import (CounterMetricFamily, GaugeMetricFamily,
                                    HistogramMetricFamily, Metric)
from prometheus_client.registry import Collector

from . import _probe

if TYPE_CHECKING:
    from ._native import Library, Metrics

VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
FIRST_BUCKET_NS = 2**14  # each is twice the one before
COUNTERS = [
    ("wait_ns", "wait", "Time that threads waited for the GIL."),
    ("hold_ns", "hold", "Time that threads held the GIL."),
    ("convoy_ns", "convoy", "The part of that waiting in a convoy."),
    ("overdue_ns", "long_hold_wait", "The part of it behind long holds."),
]


def _complain(deed: str, folder: str, cause: int) -> None:
    _probe.warn_once(f"convoy cannot {deed} its metrics in {VARIABLE}="
                     f"{folder!r}: {os.strerror(cause)}", 2, topic=VARIABLE)


def _families(metrics: Metrics) -> list[Metric]:
    bounds = [str(FIRST_BUCKET_NS * 2**doublings / 1e9)
              for doublings in range(len(metrics.waits) - 1)] + ["+Inf"]
    return [
        *(CounterMetricFamily(f"convoy_gil_{name}_seconds", meaning,
                              value=getattr(metrics, field) / 1e9)
          for field, name, meaning in COUNTERS),
        HistogramMetricFamily(
            "convoy_gil_wait_duration_seconds", "Waits for the GIL.",
            buckets=list(zip(bounds, itertools.accumulate(metrics.waits))),
            sum_value=metrics.wait_ns / 1e9),
        GaugeMetricFamily(
            "convoy_gil_lend_enabled",
            "The share of the living processes that have the cure on.",
            value=metrics.lending / max(metrics.living, 1))]


class GILCollector(Collector):
    """Totals over the threads of this process; or, if PROMETHEUS_MULTIPROC_DIR
    is set, over all processes that have made a collector, and their forks.

    It registers itself, like the library's own collectors, unless `registry`
    is None or has one. Where the probe cannot work it exports nothing, since a
    zero would pass for good news.
    """

    def __init__(self, registry: CollectorRegistry | None = REGISTRY) -> None:
        self._library = _probe.count_for_good(1)
        self._folder = (os.environ.get(VARIABLE)
                        or os.environ.get(VARIABLE.lower()))
        if self._library and self._folder:
            with contextlib.suppress(OSError):  # there is no working folder
                self._folder = os.path.abspath(self._folder)
            self._share(self._library)
        if registry is not None:
            with contextlib.suppress(ValueError):  # it has these names
                registry.register(self)

    def _share(self, library: Library) -> None:
        library.place()  # a forked child gets its record while it has the GIL
        if self._folder:
            cause = library.share_metrics(os.fsencode(self._folder))
            if cause:
                _complain("write", self._folder, cause)

    def describe(self) -> list[Metric]:
        library = self._library
        return _families(library.no_metrics()) if library else []

    def collect(self) -> list[Metric]:
        if not self._library:
            return []
        folder = self._folder
        self._share(self._library)
        metrics = self._library.no_metrics()
        cause = self._library.read_metrics(
            os.fsencode(folder) if folder else None, metrics)
        if folder and cause:
            _complain("read", folder, cause)
        return _families(metrics) if metrics.living and not cause else []
