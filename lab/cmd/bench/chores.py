"""What the benchmarks have an interpreter do: chores.py NAME AMOUNT [INTERVAL]

Each prints one figure. Most run for AMOUNT seconds, and give their speed.
"""
import importlib.util
import os
import queue
import resource
import socket
import sys
import threading
import time
from typing import Callable, List

Step = Callable[[], object]

TEAM = 4
BACKLOG = 1000


def count_down(left: int = 1000) -> None:
    while left > 0:
        left -= 1


def race(seconds: str, steps: List[Step], helpers: List[Step]) -> float:
    """Steps a second, with a thread for each. Helpers run to their end."""
    counts = []
    over = threading.Event()

    def repeat(step: Step) -> None:
        count = 0
        while not over.is_set():
            step()
            count += 1
        counts.append(count)

    for helper in helpers:
        threading.Thread(target=helper, daemon=True).start()
    team = [threading.Thread(target=repeat, args=[step]) for step in steps]
    start = time.perf_counter()
    for thread in team:
        thread.start()
    time.sleep(float(seconds))
    over.set()
    for thread in team:
        thread.join()
    return sum(counts) / (time.perf_counter() - start)


def alone(seconds: str, step: Step) -> float:
    count = 0
    start = time.perf_counter()
    while time.perf_counter() - start < float(seconds):
        for _ in range(1000):
            step()
        count += 1000
    return count / (time.perf_counter() - start)


def single(seconds: str) -> float:
    return alone(seconds, lambda: count_down(10))


def fstat(seconds: str) -> float:
    """Each call releases the GIL and takes it again."""
    return alone(seconds, lambda: os.fstat(0))


def computing(seconds: str) -> float:
    return race(seconds, [count_down] * TEAM, [])


def pool(seconds: str) -> float:
    """Pairs of threads that pass a byte to and fro, and do nothing else."""
    def client(peer: socket.socket) -> Step:
        return lambda: (peer.send(b"x"), peer.recv(1))

    def server(peer: socket.socket) -> Step:
        def echo() -> None:
            while peer.recv(1):
                peer.send(b"x")
        return echo

    pairs = [socket.socketpair() for _ in range(TEAM)]
    return race(seconds, [client(pair[0]) for pair in pairs],
                [server(pair[1]) for pair in pairs])


def pipeline(seconds: str) -> float:
    """Items a second, from a producer that computes to a quick consumer."""
    items: "queue.Queue[None]" = queue.Queue(BACKLOG)

    def produce() -> None:
        count_down(100)
        items.put(None)

    def consume() -> None:
        while True:
            items.get()

    return race(seconds, [produce], [consume])


def threads(count: str) -> float:
    """The peak resident size, in bytes, after so many short threads."""
    for _ in range(int(count)):
        thread = threading.Thread(target=int)
        thread.start()
        thread.join()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024


def has(module: str) -> float:
    return float(importlib.util.find_spec(module) is not None)


if len(sys.argv) > 3:
    sys.setswitchinterval(float(sys.argv[3]))
print(globals()[sys.argv[1]](sys.argv[2]), flush=True)
os._exit(0)  # or the helpers would complain as their sockets close
