"""Programs whose blame is known by construction: blamed.py NAME [ARG...]

Where the machine's speed could blur the answer, a program times itself, and
prints the ratio that it really had.
"""
import gc
import os
import random
import sys
import threading
import time

clock = time.monotonic
done = threading.Event()


def ticker():
    while not done.is_set():
        time.sleep(0.00001)  # the line that waits


def beside(work, *others):
    """Returns what `work` does, with the others running meanwhile."""
    threads = [threading.Thread(target=other) for other in others]
    for thread in threads:
        thread.start()
    try:
        return work()
    finally:
        done.set()
        for thread in threads:
            thread.join()


def major(seconds):
    end = clock() + seconds
    while clock() < end:
        pass


def minor(seconds):
    end = clock() + seconds
    while clock() < end:
        pass


def bystander(seconds):
    end = clock() + seconds
    while clock() < end:
        pass


def major_in_c(seconds):
    return sum(range(int(seconds * 5e7)))


def minor_in_c(seconds):
    return sum(range(int(seconds * 5e7)))


def alternate(first, second, seconds, unit):
    spent = {first: 0, second: 0}
    end = clock() + seconds
    while clock() < end:
        for culprit, parts in (first, 3), (second, 1):
            start = clock()
            culprit(parts * unit)
            spent[culprit] += clock() - start
    print(spent[first] / spent[second])


def one_thread(seconds="3", unit="0.01"):
    beside(lambda: alternate(major, minor, float(seconds), float(unit)),
           ticker)


def long_calls(seconds="3", unit="0.02"):
    beside(lambda: alternate(major_in_c, minor_in_c, float(seconds),
                             float(unit)), ticker)


def two_threads(seconds="2"):
    """One after the other, so that neither waits for the other's GIL."""
    turn = threading.Event()
    spent = {}

    def work(culprit, share):
        start = clock()
        culprit(share * float(seconds))
        spent[culprit] = clock() - start

    def both():
        other = threading.Thread(
            target=lambda: (turn.wait(), work(minor, 0.25)))
        other.start()
        time.sleep(0.05)  # for it to fall asleep
        work(major, 0.75)
        turn.set()
        other.join()
    beside(both, ticker)
    print(spent[major] / spent[minor])


def by_waiters(seconds="1.5"):
    """Equal holds, but three threads wait behind one and one behind the other.
    """
    for culprit, waiters in (major, 3), (minor, 1):
        done.clear()
        beside(lambda: culprit(float(seconds)), *[ticker] * waiters)
    print(3)


def innocent():
    """Twice the computing of the culprit, with a second thread asleep."""
    for _ in range(3):
        done.clear()
        beside(lambda: bystander(0.3), done.wait)
        done.clear()
        beside(lambda: major(0.15), ticker)


def rivals():
    beside(lambda: major(0.6), ticker, lambda: minor(0.6))


def in_a_library():
    import fractions

    def add_up():
        end = clock() + 0.5
        while clock() < end:
            fractions.Fraction("355/113")  # the line that calls a library
    beside(add_up, ticker)


def collects(how="by_hand"):
    heap = [[number] for number in range(400000)]
    if how == "with_a_callback":
        gc.callbacks.append(lambda phase, details: None)
    gc.set_threshold(*(1000, 1, 1) if how == "unasked" else (0,))

    def work():
        end = clock() + 1
        while clock() < end:
            if how == "unasked":
                heap[:] = [[number] for number in range(400000)]
            else:
                gc.collect()  # the line that collects
    beside(work, ticker)


def odd_name():
    """Prints how often a thread's name was asked for while it ran."""
    asked = []

    class Odd(threading.Thread):
        _name = property(lambda _: asked.append(True) or "odd",
                         lambda *_: None)

        def run(self):
            asked.clear()
            major(0.3)
            print(len(asked))
    thread = Odd()
    beside(lambda: (thread.start(), thread.join()), ticker)


def sections():
    """Prints how often another thread ran inside a short piece of work, and
    how many threads there were."""
    sys.setswitchinterval(0.9)
    ticks, broken = [0], []

    def count():
        while not done.is_set():
            time.sleep(0.001)
            ticks[0] += 1

    def work():
        for _ in range(60):
            before = ticks[0]
            major(0.01)
            broken.append(ticks[0] != before)
            time.sleep(0.001)
        print(sum(broken), len(os.listdir("/proc/self/task")))
    beside(work, count)


def pool():
    from concurrent.futures import ThreadPoolExecutor
    with ThreadPoolExecutor(4, "clerk") as clerks:
        for _ in range(4):
            clerks.submit(ticker)
        major(0.6)
        done.set()


def workers():
    for _ in range(2):
        if os.fork() == 0:
            beside(lambda: major(0.6), ticker)
            os._exit(0)
    os.wait()
    os.wait()


def deep(depth):
    def descend(left):
        return descend(left - 1) if left else major(0.5)
    sys.setrecursionlimit(int(depth) + 100)
    beside(lambda: descend(int(depth)), ticker)


def named(file, function):
    scope = {"clock": clock}
    exec(compile("def f(end):\n while clock() < end: pass", file, "exec"),
         scope)
    scope["f"].__code__ = scope["f"].__code__.replace(co_name=function)
    beside(lambda: scope["f"](clock() + 0.5), ticker)


def episode():
    def work():
        time.sleep(0.7)
        major(0.5)
        time.sleep(0.7)
    beside(work, lambda: [time.sleep(0.002) for _ in iter(done.is_set, True)])


def ever_new(seconds):
    """No stack comes twice, and nor does a line."""
    def wander(left, leaf):
        if left == 0:
            return leaf()
        if random.random() < 0.5:
            return wander(left - 1, leaf)
        return wander(left - 1, leaf)

    def work():
        end = clock() + float(seconds)
        while clock() < end:
            code = compile("for _ in range(20000): pass",
                           "/%f.py" % clock(), "exec")
            wander(24, lambda: exec(code))
    beside(work, ticker)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
