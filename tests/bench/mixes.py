"""mixes.py SECONDS INTERVAL NAME [ARG]: one run of a mix of threads, as JSON.

rate is the steps a second of the threads that matter, and p50 and p99 are of
their times. work is the steps a second of the thread beside them, if any.
"""
import asyncio
import json
import logging
import os
import queue
import random
import sqlite3
import sys
import tempfile
import threading
import time

import steps

SETTLING = 0.15
ROUNDS_PER_MS = int(os.environ["ROUNDS_PER_MS"])
timed, beside = [], []
ready = threading.Event()


def compute(ms):
    """The same work in every run, so the time is only nominal."""
    for _ in range(round(ms * ROUNDS_PER_MS)):
        pass


def start(target):
    threading.Thread(target=lambda: (ready.wait(), target()),
                     daemon=True).start()


def record(log, since):
    now = time.monotonic()
    log.append((now, now - since))


def loop(*calls, threads=1, log=timed):
    def run():
        while time.monotonic() < end:
            since = time.monotonic()
            for call in calls:
                call()
            record(log, since)
    for _ in range(threads):
        start(run)


def work(ms):
    return lambda: compute(ms)


def nap(ms):
    return lambda: time.sleep(ms / 1000)


def requests(rate, *calls):
    """They arrive at random, for four threads. Each is timed from then."""
    draw, times = random.Random(7).expovariate, [-SETTLING / 2]
    while times[-1] < seconds:
        times.append(times[-1] + draw(rate))
    offsets = iter(times)

    def serve():
        for arrival in (begin + offset for offset in offsets):
            if arrival > time.monotonic():
                time.sleep(max(arrival - time.monotonic(), 0))
            for call in calls:
                call()
            record(timed, arrival)
    for _ in range(4):
        start(serve)


def query(text):
    database = sqlite3.connect(":memory:", check_same_thread=False)
    database.execute("create table numbers(n)")
    database.executemany("insert into numbers values (?)", zip(range(1000)))
    return lambda: database.execute(text).fetchall()


def spinner():
    loop(work(0.5), log=beside)


def scanner():
    loop(query("select n from numbers"), log=beside)


# ---- No convoy: there is nothing to cure, and all to lose ----


def pollers(way):
    token = []
    ours, theirs = getattr(steps, way)(), getattr(steps, way)()
    loop(lambda: theirs(lambda: token), token.clear, log=[])
    loop(lambda: token.append(None), lambda: ours(lambda: not token))


def pollers_after_a_job(way):
    """The job leaves lend at work."""
    start(work(SETTLING * 1000 / 3))
    pollers(way)


def beside_a_scan():
    scanner()
    requests(100, work(2))


def client_and_scan():
    scanner()
    loop(work(2), nap(0.2))


def loggers():
    logging.basicConfig(level="INFO", stream=tempfile.TemporaryFile("w"))
    loop(work(0.3), lambda: logging.info("a step"), threads=4)


def shared_lock():
    lock = threading.Lock()
    loop(work(0.01), lock.acquire, work(0.05), lock.release, threads=4)


def mixed_queries():
    for _ in range(4):
        loop(query("select n from numbers limit 20"),
             query("select sum(n * n) from numbers"))


def pipeline():
    raw, cooked = queue.Queue(10), queue.Queue(10)
    loop(work(0.05), lambda: raw.put(0), log=[])
    loop(raw.get, work(0.05), lambda: cooked.put(0), threads=4, log=[])
    loop(cooked.get, work(0.05))


def stream():
    """A producer that never waits, and items that take next to no time."""
    items = queue.SimpleQueue()
    start(lambda: [None for _ in iter(items.get, None)])
    loop(lambda: [items.put(compute(0.002) or 0) for _ in range(50)])


def to_thread():
    async def client():
        while True:
            since = time.monotonic()
            compute(0.05)
            await asyncio.to_thread(compute, 0.05)
            record(timed, since)

    async def main():
        await asyncio.wait([asyncio.create_task(client()) for _ in range(16)])
    start(lambda: asyncio.run(main()))


def two_sizes():
    """Large requests, among small ones that would take all the time."""
    loop(work(0.1), nap(0.1), threads=4, log=beside)
    requests(100, work(2))


def poller_beside_work():
    """It is the work that matters."""
    loop(work(0.5))
    loop(os.sched_yield, log=beside)


def locked_queries():
    """Each holds a lock of Python's through its short releases."""
    lock, fetch = threading.Lock(), query("select n from numbers limit 20")
    loop(work(0.02), lock.acquire, fetch, lock.release, threads=4)


def worker_in_a_crowd():
    """It logs a line now and then, which is a short release."""
    log = open(os.devnull, "wb", buffering=0)
    loop(work(3), lambda: log.write(b"a step"))
    loop(work(0.3), nap(0.1), threads=8, log=beside)


def spinners():
    loop(work(0.5), threads=2)


# ---- A convoy ----


def steady():
    spinner()
    requests(500, work(0.3))


def one_client():
    spinner()
    loop(work(0.3), nap(0.2))


def crowd():
    spinner()
    loop(work(1.5), nap(0.2), threads=32)


def beside_jobs():
    """No thread computes for good, but each job is far longer than a request.
    """
    loop(work(20), nap(1), threads=2, log=beside)
    requests(500, work(0.1), nap(0.1), work(0.1))


def beside_bursts():
    """No hold is as long as an interval."""
    loop(work(2), nap(0.05), log=beside)
    loop(work(0.01), nap(0.05))


def beside_both():
    spinner()
    scanner()
    requests(500, work(0.1))


def dispatcher():
    """It computes until another thread has dealt with its item."""
    items, answers = queue.SimpleQueue(), []
    start(lambda: [answers.append(0) for _ in iter(items.get, None)])

    def await_answer():
        while not answers:
            compute(0.01)
    loop(lambda: items.put(0), await_answer, answers.clear)


def report():
    ours, theirs = ([length for at, length in log if begin <= at < end]
                    for log in (timed[:], beside[:]))
    lengths = sorted(ours) or [seconds]
    print(json.dumps({"rate": len(ours) / seconds,
                      "work": len(theirs) / seconds,
                      "p50": lengths[len(lengths) // 2],
                      "p99": lengths[int(len(lengths) * 0.99)]}), flush=True)


seconds = float(sys.argv[1])
sys.setswitchinterval(float(sys.argv[2]))
globals()[sys.argv[3]](*sys.argv[4:])
begin = time.monotonic() + SETTLING
end = begin + seconds
ready.set()
time.sleep(max(end - time.monotonic(), 0))
report()
os._exit(0)
