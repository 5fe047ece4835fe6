"""What it costs to leave the counting on, and to look at idle workers."""
import os
import resource
import statistics
import subprocess
import sys
import threading
import time

import steps
from rig import HERE, heading, row

TURN_S = 0.03
TURNS = 10  # for each round

# A step, how many threads repeat it, and the naps of another beside them.
SHAPES = {"sqlite3 alone": ("sqlite", 1, 0),
          "sqlite3, a sleeper": ("sqlite", 1, 1e-3),
          "sqlite3, a poller": ("sqlite", 1, 1e-6),
          "sqlite3, two threads": ("sqlite", 2, 0),
          "sqlite3, four threads": ("sqlite", 4, 0),
          "os.stat alone": ("stat", 1, 0),
          "os.stat, four threads": ("stat", 4, 0)}


def counted_over_plain(name, count, naps, lends, turns):
    """The program. A lone step runs in its only thread, where glibc's mutexes
    are cheapest and the probe's part shows most."""
    import convoy

    def repeat(until):
        step, done = getattr(steps, name)(), 0
        start = time.monotonic()
        while time.monotonic() < until:
            step()
            done += 1
        speeds.append(done / (time.monotonic() - start))

    def speed():
        speeds.clear()
        until = time.monotonic() + TURN_S
        others = [threading.Thread(target=repeat, args=[until])
                  for _ in range(count - 1)]
        for thread in others:
            thread.start()
        repeat(until)
        for thread in others:
            thread.join()
        return sum(speeds)

    def ratio():
        plain = speed()
        with convoy.watch():
            return speed() / plain

    def nap():
        while True:
            time.sleep(naps)
    speeds = []
    (convoy.lend if lends else convoy.restore)()
    if naps:
        threading.Thread(target=nap, daemon=True).start()
    return statistics.median(ratio() for _ in range(turns))


def counting(rig):
    heading("Speed while counted, over that without", "", "stock", "lend")
    for name, shape in SHAPES.items():
        row(name, *(rig.judge(float(subprocess.check_output(
            [rig.python, __file__, repr((*shape, lends, TURNS * rig.rounds))],
            env=rig.environment(PYTHONPATH=str(rig.build / "package")))),
            least=0.85 * ("alone" in name)) for lends in (False, True)))


def share_of_top(rig, workers, has_probe):
    def cpu_seconds():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with rig.child(rig.python, HERE / "../probe/endless.py", "idle_workers",
                   stdin=subprocess.PIPE, env=rig.environment(
                       has_probe, CONVOY_TEST_WORKERS=str(workers))) as master:
        pid = master.stdout.readline().strip()
        before, start = cpu_seconds(), time.monotonic()
        subprocess.run([rig.build / "convoy", "top", "-d10s", pid], check=True,
                       stdout=subprocess.DEVNULL)
        return (cpu_seconds() - before) / (time.monotonic() - start)


def idle_workers(rig):
    heading("The share of a CPU that convoy top takes", "", "sampled", "exact")
    row("300 idle workers", *(rig.judge(share_of_top(rig, 300, has_probe),
                                        most=0.1) for has_probe in (0, 1)))


if __name__ == "__main__":
    import ast
    print(counted_over_plain(*ast.literal_eval(sys.argv[1])), flush=True)
    os._exit(0)
