"""stalled.py NAME: programs with a tail, beside a thread that beats every
2 ms. Each has one right diagnosis."""
import ctypes
import gc
import os
import subprocess
import sys
import threading
import time
import zlib

clock = time.monotonic
keeping_the_gil = ctypes.PyDLL(None)


def beat():
    while True:
        time.sleep(0.002)


def compute(seconds=1):
    end = clock() + seconds
    while clock() < end:
        pass


def flush(seconds=0.3):
    keeping_the_gil.usleep(int(seconds * 1e6))  # the line that stalls


def once():
    """Too little of its life to be a verdict by its share."""
    time.sleep(1.5)
    flush(0.15)
    time.sleep(0.5)


def convoy_and_stall():
    sys.setswitchinterval(0.03)
    compute(0.8)
    flush()
    compute(0.8)


def contains(items):
    return None in items  # the line that searches


def passes_on(answer):
    return answer


def long_operator():
    items = [0.5] * 6000000
    for _ in range(15):
        time.sleep(0.005)
        passes_on(contains(items))


def wedge():
    compute(0.1)
    print(os.getpid(), flush=True)
    flush(600)


class Tiff:
    def save(self):
        end = clock() + 0.06
        while clock() < end:
            pass


class Jpeg:
    def save(self):
        end = clock() + 0.04
        while clock() < end:
            pass


def namesakes():
    for _ in range(10):
        Tiff().save()
        Jpeg().save()


def many_functions():
    sys.setswitchinterval(0.03)
    for number in range(10):
        exec(compile("end = clock() + 0.1\nwhile clock() < end: pass",
                     "/part%d.py" % number, "exec"))


def calls_of_8_ms():
    for _ in range(120):
        flush(0.008)


def in_threads(count, work):
    threads = [threading.Thread(target=work) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


def turns():
    in_threads(3, compute)


def tiny_tasks(threads="16"):
    from concurrent.futures import ThreadPoolExecutor

    def task(data):
        for _ in range(10):
            zlib.crc32(data)
            sum(range(100))
    with ThreadPoolExecutor(int(threads)) as pool:
        for _ in range(3):
            list(pool.map(task, [bytes(6000)] * 1000))


def rows(threads="4"):
    import sqlite3

    def query():
        connection = sqlite3.connect(":memory:")
        for _ in connection.execute(
                "with recursive n(i) as (select 1 union all select i + 1 "
                "from n limit ?) select i from n", [200000 // int(threads)]):
            pass
    in_threads(int(threads), query)


def collections(freeze=""):
    gc.disable()
    heap = list(map(list, [()] * 1000000))
    if freeze:
        gc.freeze()
    for _ in range(20):
        time.sleep(0.03)
        gc.collect()
    return heap


def starved():
    """The main thread runs only Python, on a CPU where it hardly gets a turn.
    """
    cpu = {max(os.sched_getaffinity(0))}
    with subprocess.Popen(["timeout", "20", "sh", "-c", "while :; do :; done"],
                          preexec_fn=lambda: os.sched_setaffinity(0, cpu)
                          ) as rival:
        os.sched_setaffinity(0, cpu)
        os.nice(19)
        compute(1.5)
        rival.terminate()


def paused():
    """The whole process is stopped, mostly while a request stands."""
    subprocess.Popen(["sh", "-c", "for _ in 1 2 3; do sleep .2; kill -STOP $0;"
                      " sleep .25; kill -CONT $0; done", str(os.getpid())])
    sys.setswitchinterval(0.03)
    end = clock() + 1.5
    while clock() < end:
        flush(0.0005)


if __name__ == "__main__":
    threading.Thread(target=beat, name="pulse", daemon=True).start()
    kept = globals()[sys.argv[1]](*sys.argv[2:])
    os._exit(0)
