"""The module against the preloaded probe, and what `convoy top` costs.

The machine's speed changes by more than either, so what is compared takes
turns of a moment each."""
import contextlib
import os
import pathlib
import random
import shutil
import signal
import statistics
import subprocess
import sys
import threading
import time

import steps
from rig import heading, row
from where import program

STARTS = 2  # for each round, since one process is faster than the next
TURNS = 8  # for each start
TURN_S = 0.05
STEADY_S = 4

# A step, how many threads repeat it, and how many compute beside them.
SHAPES = {"echo, a spinner": ("echo", 1, 1),
          "sqlite3, a spinner": ("sqlite", 1, 1),
          "os.stat, a spinner": ("stat", 1, 1),
          "sqlite3, four threads": ("sqlite", 4, 0),
          "sqlite3 alone": ("sqlite", 1, 0)}
TIMING = """import convoy, timeit
print(min(timeit.repeat(convoy.thread_wait_s, number=100000)) * 10)"""


def step_on_demand(name, count, spinners):
    """The program: for each line of input, the steps and the work of a turn.
    """
    def loop(prepare, index):
        step = prepare()
        while awake.wait():
            while awake.is_set():
                step()
                done[index] += 1
    for library in "numpy", "grpc":
        __import__(library)
    if "LD_PRELOAD" not in os.environ:
        assert __import__("convoy").lend()
    awake, done = threading.Event(), [0, 0]
    for task in ([(getattr(steps, name), 0)] * int(count) + int(spinners) * [
            (lambda: lambda: sum(n * n for n in range(200)), 1)]):
        threading.Thread(target=loop, args=task, daemon=True).start()
    for _ in sys.stdin:
        done[:], start = (0, 0), time.monotonic()
        awake.set()
        time.sleep(TURN_S)
        awake.clear()
        length = time.monotonic() - start
        print(*(each / length for each in done), flush=True)


def late_over_early(rig, shape):
    def turn(child):
        print(file=child.stdin, flush=True)
        return list(map(float, child.stdout.readline().split()))
    with contextlib.ExitStack() as stack:
        pair = [stack.enter_context(rig.child(
            rig.python, __file__, *map(str, shape), stdin=subprocess.PIPE,
            env=rig.environment(lend, PYTHONPATH=str(rig.build / "package"))))
            for lend in (False, True)]
        rounds = [{child: turn(child) for child in random.sample(pair, 2)}
                  for _ in range(1 + TURNS)][1:]
    return [[late / early for late, early in zip(*map(one.get, pair)) if early]
            for one in rounds]


def module(rig):
    heading("convoy.lend(), after numpy and gRPC, over the preloaded cure", "",
            "steps", "work")
    for name, shape in SHAPES.items():
        ratios = [pair for _ in range(STARTS * rig.rounds)
                  for pair in late_over_early(rig, shape)]
        row(name, *(rig.judge(statistics.median(column), least=0.95)
                    for column in zip(*ratios)))
    row("thread_wait_s(), us", rig.judge(float(subprocess.check_output(
        [rig.python, "-c", TIMING], env=rig.environment(
            PYTHONPATH=str(rig.build / "package")))), most=1))


def slowing_by_top(rig, words, cpus, command=()):
    """One process, with top running and stopped in turns. The speeds are
    summed, since a median would miss samples that come in bursts. Also
    returns the share of a CPU that top takes when it is left to run."""
    def cpu_seconds():
        return sum(int(path.read_text().split()[0]) for path in pathlib.Path(
            f"/proc/{top.pid}/task").glob("*/schedstat")) / 1e9
    with program(rig, ["steady", *words], None) as turn:
        turn()
        for tid in os.listdir(f"/proc/{turn.pid}/task"):
            os.sched_setaffinity(int(tid), cpus)
        with rig.child(
                *(command or [rig.build / "convoy", "top", "-d1h"]),
                str(turn.pid),
                preexec_fn=lambda: os.sched_setaffinity(0, cpus)) as top:
            time.sleep(1.5)
            before = cpu_seconds()
            turn(STEADY_S)
            share = (cpu_seconds() - before) / STEADY_S

            def speed(signo):
                top.send_signal(signo)
                time.sleep(0.005)  # top catches up with its readings
                return turn(TURN_S / 2)
            orders = [signal.SIGCONT, signal.SIGSTOP]
            rounds = [{each: speed(each) for each in random.sample(orders, 2)}
                      for _ in range(6 * TURNS * rig.rounds)]
            assert top.poll() is None
    running, stopped = (sum(one[each] for one in rounds) for each in orders)
    least = 0 if "py-spy" in command else 0.98
    return rig.judge(running / stopped, least=least), f"{share:.1%}"


def top(rig):
    heading("Speed while convoy top samples, over that without", "",
            "any CPU", "top's CPU", "on one CPU", "top's CPU")
    every = os.sched_getaffinity(0)
    for name, words in {"computing alone": [], "in a convoy": ["napping"],
                        "with 1,000 threads": ["napping", "crowd"]}.items():
        row(name, *slowing_by_top(rig, words, every),
            *slowing_by_top(rig, words, [min(every)]))


def top_where(rig):
    tools = {"top --where": [rig.build / "convoy", "top", "--where", "-d1h"]}
    if shutil.which("py-spy"):
        tools["py-spy"] = ["py-spy", "record", "--gil", "--nonblocking",
                           "-fraw", "-o" + os.devnull, "--pid"]
    every = os.sched_getaffinity(0)
    for tool, command in tools.items():
        heading(f"Speed under {tool}, over that without", "", "any CPU",
                "its CPU", "on one CPU", "its CPU")
        for name, words in {"computing alone": [], "in a convoy": ["napping"],
                            "100 frames deep": ["napping", "deep"],
                            "with 1,000 threads": ["napping", "crowd"]
                            }.items():
            row(name, *slowing_by_top(rig, words, every, command),
                *slowing_by_top(rig, words, [min(every)], command))


if __name__ == "__main__":
    step_on_demand(*sys.argv[1:])
    os._exit(0)
