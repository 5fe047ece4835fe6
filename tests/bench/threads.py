"""The parts that measure threads in one process."""
import json
import subprocess
import time
from functools import partial

from rig import HERE, heading, row


def sides(rig, median, ours, theirs):
    return (rig.judge(median(ours), 0.4), rig.judge(median(theirs), 0.4),
            rig.judge(median(lambda **one: ours(**one) + theirs(**one)), 0.9))


def short(rig):
    heading("Short releases beside a computing thread: speed over speed alone",
            "", "Releasing", "Computing", "Sum", "CPUs")
    for name in "sqlite", "stat", "numpy", "tcl", "event_loop":
        median = rig.interleave(
            alone=partial(rig.run, "alone", name),
            both=partial(rig.run, "beside", name, lend=True),
            computing=partial(rig.run, "computing"))

        def ours(alone, both, computing):
            return both["rate"] / alone["rate"]

        def theirs(alone, both, computing):
            return both["work"] / computing["work"]
        row(name, *sides(rig, median, ours, theirs),
            f"{median(lambda both, **_: both['cpu']):.2f}")


def pools(rig):
    heading("Four threads under lend, over the better of one thread and "
            "stock's four", "", "Stock over one", "lend", "CPUs: stock",
            "lend")
    for name, target in dict(sqlite=0.9, files=0.9, logs=0.9, numpy=0.9,
                             hashes=0.97, mixed_hashes=0.97,
                             compression=0.97).items():
        median = rig.interleave(
            one=partial(rig.run, "pool", name, "1"),
            lend=partial(rig.run, "pool", name, "4", lend=True),
            stock=partial(rig.run, "pool", name, "4"))
        over_one = median(lambda one, lend, stock: stock["rate"] / one["rate"])
        over_best = median(lambda one, lend, stock:
                           lend["rate"] / max(one["rate"], stock["rate"]))
        row(name,
            f"{over_one:.2f}",
            rig.judge(over_best, target),
            f"{median(lambda stock, **_: stock['cpu']):.2f}",
            f"{median(lambda lend, **_: lend['cpu']):.2f}")


def woken(rig):
    heading("Woken by a computing thread: lend over an interval of 100 µs",
            "", "p50 under lend", "p50", "Work", "CPUs")
    for name in "dispatcher", "writer":
        median = rig.interleave(lend=partial(rig.run, name, lend=True),
                                short=partial(rig.run, name, interval=0.0001))
        row(name, f"{median(lambda lend, short: lend['p50']) * 1e6:.0f} µs",
            rig.judge(median(lambda lend, short: lend["p50"] / short["p50"]),
                      most=1),
            rig.judge(median(lambda lend, short: lend["work"] / short["work"]),
                      1),
            f"{median(lambda lend, short: lend['cpu']):.2f}")


def yields(rig):
    heading("Two threads that yield to each other: lend over stock", "",
            "Stock, a second", "Preloaded", "Imported")
    for name in "by_yield", "by_sleep", "by_select", "by_event_loop":
        run = partial(rig.run, "pollers", name)
        median = rig.interleave(
            stock=run, preloaded=partial(run, lend=True),
            imported=partial(run, IMPORT_LEND="1",
                             PYTHONPATH=str(rig.build / "package")))
        row(name, f"{median(lambda stock, **_: stock['rate']):,.0f}", *(
            rig.judge(median(lambda **one: one[way]["rate"]
                             / one["stock"]["rate"]), 0.7)
            for way in ("preloaded", "imported")))


def c_library(rig):
    heading("The C server with --request-releases, beside a spinner: speed "
            "over speed alone", "Releases", "Requests", "Computing", "Sum",
            "CPUs")

    def run(policy, spinners, releases):
        return json.loads(subprocess.check_output(
            [rig.build / "convoy", "sweep", "-o-", "--runs=1", "--warmup=0.1s",
             f"--duration={rig.seconds}s", "--placement=spinners-apart",
             "--interval=5ms", f"--policy={policy}", f"--spinners={spinners}",
             f"--request-releases={releases}"],
            stderr=subprocess.DEVNULL))["cells"][0]["runs"][0]

    def ours(alone, both, stock):
        return both["rps"] / alone["rps"]

    def theirs(alone, both, stock):
        return both["spinner_work_per_s"] / stock["spinner_work_per_s"]

    def cpus(alone, both, stock):
        return sum(both["kernel"][role]["cpu_s"]
                   for role in ("io", "spinner")) / both["elapsed_s"]
    for releases in 20, 200:
        median = rig.interleave(alone=partial(run, "lend", 0, releases),
                                both=partial(run, "lend", 1, releases),
                                stock=partial(run, "cpython", 1, 0))
        row(releases, *sides(rig, median, ours, theirs), f"{median(cpus):.2f}")


def compare(rig, name, **variables):
    run = partial(rig.run, **variables)
    median = rig.interleave(alone=partial(run, "alone", name),
                            lend=partial(run, "beside", name, lend=True),
                            computing=partial(run, "computing"),
                            stock=partial(run, "beside", name))
    work = median(lambda lend, computing, **_:
                  lend["work"] / computing["work"])
    row(name, *(f"{median(lambda **one: one[who]['rate']):,.0f}"
                for who in ("alone", "stock", "lend")),
        f"{work:.2f}", f"{median(lambda lend, **_: lend['cpu']):.2f}")


def libraries(rig):
    heading("Libraries beside a computing thread: steps a second", "",
            "Alone", "Stock", "lend", "Work kept", "CPUs")
    for name in "sqlite", "numpy":
        compare(rig, name)
    for name in "serial", "redis", "grpc":
        with rig.child(rig.python, HERE / "peers.py", name) as peer:
            address = peer.stdout.readline().strip()
            time.sleep(0.5)  # redis-server has yet to listen
            compare(rig, name, PEER=address)
