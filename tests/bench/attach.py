"""The module against the preloaded probe, and what `convoy top` costs."""
import os
import random
import signal
import statistics
import subprocess
import time
from functools import partial

from rig import heading, row
from where import program

SHAPES = {"round trips, a spinner": ["beside", "serial"],
          "sqlite3, a spinner": ["beside", "sqlite"],
          "os.stat, a spinner": ["beside", "stat"],
          "sqlite3, four threads": ["pool", "sqlite", "4"],
          "sqlite3 alone": ["alone", "sqlite"]}
TIMING = """import convoy, timeit
print(min(timeit.repeat(convoy.thread_wait_s, number=100000)) * 10)"""


def module(rig):
    path = {"PYTHONPATH": str(rig.build / "package")}
    heading("convoy.lend(), after numpy and gRPC, over the preloaded cure", "",
            "steps", "work")
    for name, shape in SHAPES.items():
        median = rig.interleave(
            late=partial(rig.run, *shape, IMPORTS="numpy grpc convoy", **path),
            early=partial(rig.run, *shape, IMPORTS="numpy grpc", lend=True))
        row(name, *(rig.judge(median(lambda late, early: late[key]
                                     / early[key]), least=0.95)
                    for key in ["rate", "work"][:1 + ("beside" in shape)]))
    micros = float(subprocess.check_output([rig.python, "-c", TIMING],
                                           env=rig.environment(**path)))
    row("thread_wait_s(), us", rig.judge(micros, most=1))


def slowing_by_top(rig, words, cpus):
    """One process, with top running and stopped in turns."""
    with program(rig, words, None) as turn:
        turn()
        with rig.child(rig.build / "convoy", "top", "-d1h",
                       str(turn.pid)) as top:
            for pid in [top.pid, *map(int, os.listdir(
                    f"/proc/{turn.pid}/task"))] if cpus else []:
                os.sched_setaffinity(pid, cpus)
            time.sleep(0.5)

            def speed(signo):
                top.send_signal(signo)
                return turn()
            orders = [signal.SIGCONT, signal.SIGSTOP]
            rounds = [{signo: speed(signo) for signo in random.sample(orders, 2)}
                      for _ in range(6 * rig.rounds)]
            assert top.poll() is None
    return statistics.median(one[signal.SIGCONT] / one[signal.SIGSTOP]
                             for one in rounds)


def top(rig):
    heading("Speed while convoy top samples, over that without", "",
            "any CPU", "both on one CPU")
    for name, words in {"computing alone": [], "in a convoy": ["napping"],
                        "with 1,000 threads": ["napping", "crowd"]}.items():
        row(name, rig.judge(slowing_by_top(rig, words, None), least=0.98),
            "%.2f" % slowing_by_top(rig, words, [min(os.sched_getaffinity(0))]))
