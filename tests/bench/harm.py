"""lend at its worst: every mix of threads on every host, against stock CPython
and against an interval of 100 µs."""
import contextlib
import re
import statistics
import subprocess
import sys
from functools import partial
from typing import NamedTuple

import web
from hosts import HOSTS

YIELDS = "by_yield", "by_sleep", "by_select", "by_event_loop"
MIXES = [*(f"pollers {way}" for way in YIELDS), "pollers_after_a_job by_yield",
         "pollers by_stat", "beside_a_scan", "client_and_scan", "loggers",
         "shared_lock", "mixed_queries", "pipeline", "stream", "to_thread",
         "two_sizes", "poller_beside_work", "locked_queries",
         "worker_in_a_crowd", "spinners",
         "steady", "one_client", "crowd", "beside_jobs", "beside_bursts",
         "beside_both", "dispatcher"]
SERVERS = "gunicorn", "waitress", "uvicorn"
CLIENTS = 8
SHORT_INTERVAL = 0.0001

# Two runs of the same thing may differ by this much.
SAME = 0.95


class Finding(NamedTuple):
    """`ratio` is of the figure over its limit, turned so that more is better.
    """
    ratio: float
    what: str


def at_least(what, ratio, least):
    return Finding(ratio / least, f"{what} {ratio:.2f} (at least {least:g})")


def at_most(what, ours, theirs, most):
    return Finding(most / ours, f"{what} {ours * 1e3:.2f} ms against "
                   f"{theirs * 1e3:.2f} (at most {most * 1e3:.2f})")


def compare(rig, ours, theirs):
    """Returns functions of a key: its two medians, and that of its ratios."""
    median = rig.interleave(theirs=theirs, ours=ours)
    return (lambda key: (median(lambda ours, theirs: ours[key]),
                         median(lambda ours, theirs: theirs[key])),
            lambda key: median(lambda ours, theirs:
                               ours[key] / max(theirs[key], 1)))


def against_stock(rig, name, run):
    both, ratio = compare(rig, partial(run, lend=True), run)
    p99, stock_p99 = both("p99")
    if name == "pollers by_stat":  # a step is a turn of each poller
        return [at_most("p99", p99, stock_p99, 0.002)]
    findings = [at_least("rate", ratio("rate"),
                         0.7 if name.endswith(YIELDS) else 0.9),
                at_most("p99", p99, stock_p99, 1.5 * stock_p99 + 0.001)]
    if name.endswith("scan"):
        findings.append(at_most("p50", *both("p50"), 1.5 * both("p50")[1]))
    return findings


class EqualWork:
    """Gives lend the I/O share that leaves the computing thread as much work
    as it had in the rival's last run."""

    def __init__(self, run):
        self.run, self.work = run, None
        self.whole = [2 * run(lend=True, CONVOY_IO_SHARE="0.5")["work"]]

    def rival(self):
        result = self.run(interval=SHORT_INTERVAL)
        self.work = result["work"]
        return result

    def lend(self):
        left = min(max(self.work / statistics.median(self.whole), 0.01), 0.99)
        result = self.run(lend=True, CONVOY_IO_SHARE=f"{1 - left:.3f}")
        self.whole.append(result["work"] / left)
        return result


def against_short_interval(rig, host, is_saturated, run):
    """A load that is offered at a rate leaves the same work at any share."""
    if is_saturated:
        pair = EqualWork(run)
        both, ratio = compare(rig, pair.lend, pair.rival)
    else:
        both, ratio = compare(rig, partial(run, lend=True),
                              partial(run, interval=SHORT_INTERVAL))
    least = 0.98 if not is_saturated else 1.2 if host == "idle" else 1
    return [at_least("requests", ratio("rate"), least),
            at_least("work", ratio("work"), SAME),
            at_most("p99", *both("p99"), 1.2 * both("p99")[1])]


def serve(rig, name, *flags, **options):
    result = web.serve(rig, name, CLIENTS, *flags, **options)
    return {"rate": result["rps"], "work": result["spinner_work_per_s"],
            "p99": result["latency_us"]["p99"] / 1e6}


def at_a_quarter(rig, host, name):
    capacity = serve(rig, name, interval=SHORT_INTERVAL)["rate"]
    return against_short_interval(rig, host, False, partial(
        serve, rig, name, f"--rate={max(round(capacity / 4), 1)}"))


def rounds_per_ms(rig):
    """Of an empty loop, as mixes.py computes."""
    return subprocess.check_output([
        rig.python, "-c", "import timeit; print(round(100 / min(timeit.repeat("
        "'for _ in range(100000): pass', number=1, repeat=50))))"], text=True)


def cells(rig, host, rounds):
    """Each is a name, a rival, and a function that gives the findings."""
    def mix(name):
        return partial(rig.run, *name.split(), script="mixes.py",
                       ROUNDS_PER_MS=rounds)
    short = partial(against_short_interval, rig, host)
    for name in MIXES:
        yield name, "stock", partial(against_stock, rig, name, mix(name))
    yield "steady", "100 µs", partial(short, False, mix("steady"))
    yield "one_client", "100 µs", partial(short, True, mix("one_client"))
    for name in SERVERS:
        yield name, "100 µs", partial(short, True, partial(serve, rig, name))
        yield f"{name} quarter", "100 µs", partial(at_a_quarter, rig, host,
                                                   name)


def measure_on(rig, host, rounds):
    for name, rival, measure in cells(rig, host, rounds):
        title = f"{host} {name}, against {rival}"
        if re.search(rig.only, title):
            print(title, file=sys.stderr, flush=True)
            yield sorted(measure()), title


def harm(rig):
    results, rounds = [], rounds_per_ms(rig)
    for host, make in HOSTS.items():
        with contextlib.ExitStack() as stack:
            try:
                rig.enter_host = stack.enter_context(make())
            except OSError as error:
                print(f"SKIPPED: the host '{host}' cannot be made: {error}")
                continue
            results += measure_on(rig, host, rounds)
    rig.enter_host = None
    print("\nlend on each host, the worst cell first. Under 1, a target is "
          "missed.\n")
    for findings, title in sorted(results):
        rig.misses += findings[0].ratio < 1
        print(f"  {findings[0].ratio:5.2f}  {title}: "
              + "; ".join(finding.what for finding in findings))
