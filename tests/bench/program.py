"""program.py SECONDS INTERVAL SHAPE [ARG...]: one run, printed as JSON.

rate is steps a second, and p50 their median time. work is the computing
thread's speed. cpu is how many CPUs the process kept busy.
"""
import concurrent.futures
import json
import os
import queue
import statistics
import sys
import threading
import time

import steps

SECONDS = float(sys.argv[1])
SETTLING = 0.05
work = 0
null = open(os.devnull, "wb", buffering=0)


def compute(amount=1):
    global work
    for _ in range(amount):
        sum(n * n for n in range(200))
        work += 1


def in_background(step):
    def loop():
        while True:
            step()
    threading.Thread(target=loop, daemon=True).start()


def repeat(step, times, end):
    while (start := time.monotonic()) < end:
        step()
        times.append(time.monotonic() - start)


def measure(run):
    """run(times, end) is to fill the list until that time."""
    times, work_before, cpu_before = [], work, time.process_time()
    start = time.monotonic()
    run(times, start + SECONDS)
    length = time.monotonic() - start
    print(json.dumps({"rate": len(times) / length,
                      "work": (work - work_before) / length,
                      "cpu": (time.process_time() - cpu_before) / length,
                      "p50": statistics.median(times[:])}), flush=True)


def beside(name, background=lambda: compute(10)):
    step = getattr(steps, name)()
    step()
    in_background(background)
    time.sleep(SETTLING)
    measure(lambda times, end: repeat(step, times, end))


def alone(name):
    """A second thread sleeps, since glibc's mutexes cost less without one."""
    beside(name, lambda: time.sleep(60))


def computing():
    in_background(lambda: compute(10))
    measure(lambda times, end: repeat(lambda: time.sleep(SECONDS), times, end))


def pool(name, size):
    getattr(steps, name)()()

    def run(times, end):
        with concurrent.futures.ThreadPoolExecutor(int(size)) as threads:
            list(threads.map(
                lambda _: repeat(getattr(steps, name)(), times, end),
                range(int(size))))
    measure(run)


def dispatcher():
    """Hands each item to a pool, and computes until that has dealt with it."""
    threads = concurrent.futures.ThreadPoolExecutor(4)

    def step():
        future = threads.submit(null.write, b"item")
        while not future.done():
            compute()
    step()
    measure(lambda times, end: repeat(step, times, end))


def writer():
    """Computes, and now and then queues a record for another thread to write.
    A step lasts from queued to written."""
    records = queue.Queue()

    def run(times, end):
        def write():
            queued_at = records.get()
            for part in b"head", b"body":
                null.write(part)
            times.append(time.monotonic() - queued_at)
        in_background(write)
        while time.monotonic() < end:
            compute(100)
            records.put(time.monotonic())
    measure(run)


def pollers(name):
    """Two threads pass a token back and forth, and poll for it."""
    token = []

    def partner(wait_until=getattr(steps, name)()):
        wait_until(lambda: token)
        token.clear()

    def step(wait_until=getattr(steps, name)()):
        token.append(None)
        wait_until(lambda: not token)
    in_background(partner)
    measure(lambda times, end: repeat(step, times, end))


if os.environ.get("IMPORT_LEND"):
    assert __import__("convoy").lend()
sys.setswitchinterval(float(sys.argv[2]))
globals()[sys.argv[3]](*sys.argv[4:])
os._exit(0)  # some libraries would wait for their own threads
