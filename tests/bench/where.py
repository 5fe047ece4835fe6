"""What `convoy run --where` costs a program, with its reader running too.

The machine's speed changes by more than that, so the three variants are all
started, and take turns of a moment each."""
import contextlib
import random
import socket
import statistics
import subprocess
import sys
import threading
import time
from functools import partial

from rig import HERE, heading, row

LEAST = 0.97
STARTS = 4  # for each round, since one process is faster than the next
TURNS = 4  # for each start
VARIANTS = {"where": ["--where"], "plain": None, "watched": ["--"]}


def watcher(rig, flags):
    return [rig.build / "convoy", "run", *flags] if flags else []


def compute_on_demand(napping):
    """The program: for each line of input, the work done in that time."""
    awake, ballast = threading.Event(), []

    def nap():
        while awake.wait():
            time.sleep(0.0001)
    threading.Thread(target=nap, daemon=True).start()
    for line in sys.stdin:
        # Where the allocator's pools happen to end is worth a few percent.
        if "steady" not in sys.argv:
            ballast[:] = [(bytes(random.randrange(500)), 1000 + number)
                          for number in range(random.randrange(500, 3000))]
        if napping:
            awake.set()
        work, start = 0, time.monotonic()
        while time.monotonic() < start + float(line):
            work += sum(n * n for n in range(200)) > 0
        awake.clear()
        print(work / (time.monotonic() - start), flush=True)


@contextlib.contextmanager
def program(rig, words, flags):
    with rig.child(*watcher(rig, flags), rig.python, __file__, *words,
                   stdin=subprocess.PIPE) as child:
        def turn(seconds=rig.seconds / 4):
            print(seconds, file=child.stdin, flush=True)
            return float(child.stdout.readline())
        turn.pid = child.pid
        yield turn


@contextlib.contextmanager
def site(rig, path, clients, flags):
    with socket.create_server(("127.0.0.1", 0)) as listener, rig.child(
            *watcher(rig, flags), rig.python, "-m", "gunicorn", "--threads=8",
            "--log-level=error", f"--chdir={HERE}", "django_site",
            f"--bind=fd://{listener.fileno()}", pass_fds=[listener.fileno()],
            env=rig.environment(FREEZE="1")):
        url = "http://127.0.0.1:%d/" % listener.getsockname()[1]
        rig.load(url + "fast", 0.6, "--connections=8")
        yield lambda: 1 / rig.load(url + path, rig.seconds / 2, f"-c{clients}",
                                   "--warmup=20ms")["latency_us"]["mean"]


def take_turns(start):
    with contextlib.ExitStack() as stack:
        turns = [(name, stack.enter_context(start(flags)))
                 for name, flags in VARIANTS.items()]
        return [{name: turn() for name, turn in random.sample(turns, 3)}
                for _ in range(TURNS)]


def where(rig):
    heading("Speed when watched, over that when not", "", "--where",
            "no --where")
    cases = {"computing alone": partial(program, rig, []),
             "computing, in a convoy": partial(program, rig, ["napping"]),
             "Django, 1 slow client": partial(site, rig, "slow", 1),
             "Django, 8 fast clients": partial(site, rig, "fast", 8)}
    for name, start in cases.items():
        rounds = [one for _ in range(STARTS * rig.rounds)
                  for one in take_turns(start)]
        sampled, counted = (
            statistics.median(one[key] / one["plain"] for one in rounds)
            for key in ("where", "watched"))
        row(name, rig.judge(sampled, least=LEAST), f"{counted:.2f}")


def below(depth, work):
    """Each frame is of a function of its own."""
    for _ in range(depth):
        work = eval("lambda work: lambda: work()")(work)
    work()


if __name__ == "__main__":
    for _ in range(1000 * ("crowd" in sys.argv)):
        threading.Thread(target=threading.Event().wait, daemon=True).start()
    below(100 * ("deep" in sys.argv),
          partial(compute_on_demand, napping="napping" in sys.argv))
