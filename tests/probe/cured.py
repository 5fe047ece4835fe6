"""cured.py NAME [ARG...]: programs for lend, for CPython 3.6 on.

Those that show the cure use a very long interval. Without it they would take
minutes, so they pass or fail by their own count, however busy the machine is.
"""
import os
import queue
import sys
import threading
import time

INTERVAL = 0.4
NAPS = 200


def start(target, *args, daemon=True):
    thread = threading.Thread(target=target, args=args, daemon=daemon)
    thread.start()
    return thread


def compute(done, counts, index):
    while not done:
        counts[index] += 1


def count_slow_naps(interval):
    """How many naps beside a spinner sat out an interval, up to ten."""
    sys.setswitchinterval(interval)
    done, counts, slow = [], [0], 0
    spinner = start(compute, done, counts, 0, daemon=False)
    for _ in range(NAPS):
        before, count = time.monotonic(), counts[0]
        while counts[0] == count:  # or the spinner may not have had the GIL
            time.sleep(0.001)
        slow += time.monotonic() - before > interval * 0.9
        if slow == 10:
            break
    done.append(True)
    spinner.join()
    return slow


def put_lend_to_work():
    """For a few seconds. It may not notice short releases on a slow host."""
    done = []
    spinner = start(compute, done, [0], 0)
    for _ in range(4):
        time.sleep(0.02)
    done.append(True)
    spinner.join()


def naps(interval=INTERVAL):
    print(count_slow_naps(float(interval)), flush=True)


def naps_in_a_fork():
    naps()
    if os.fork() == 0:
        naps()
        os._exit(0)
    os.wait()


def naps_in_a_subinterpreter():
    try:
        import _interpreters as interpreters
    except ImportError:
        import _xxsubinterpreters as interpreters
    own = interpreters.create()
    with open(__file__) as source:
        failure = interpreters.run_string(
            own, "__name__ = 'cured'\n" + source.read() + "naps()")
    assert not failure, failure
    interpreters.destroy(own)


def uninterrupted():
    """A very long interval guards a stretch. Prints how often another thread
    got into one, and then shows that the usual interval is back."""
    def watch():
        while not done:
            time.sleep(0.0001)
            inside.append(guarded)

    def busy(seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            pass
    done, inside, guarded = [], [], False
    watcher = start(watch)
    for _ in range(5):
        busy(0.03)
        sys.setswitchinterval(1000)
        seen = len(inside)
        while len(inside) < seen + 2:  # so that no wait from before remains
            time.sleep(0.001)
        guarded = True
        busy(0.03)
        guarded = False
        time.sleep(0.001)
        sys.setswitchinterval(0.005)
        seen = len(inside)
        while len(inside) < seen + 2:
            time.sleep(0.001)
        while len(inside) < seen + 5:
            pass
    done.append(True)
    watcher.join()
    print(sum(inside))


def crowd():
    """Ends once every thread has made headway beside all the others."""
    def release(index):
        while not done:
            os.fstat(0)
            counts[index] += 1
    done, counts = [], [0] * 8
    threads = [start(compute, done, counts, n) for n in range(3)]
    threads += [start(release, n) for n in range(3, 8)]
    for _ in range(3):
        before = list(counts)
        while any(now < then + 100 for now, then in zip(counts, before)):
            time.sleep(0.01)
    done.append(True)
    for thread in threads:
        thread.join()


def idles():
    """Waits for half a second in which its threads use no CPU time at all,
    and prints how many others there are. It needs CPython 3.7."""
    def rest_after(action):
        while not done:
            action()
        threading.Event().wait()

    def cpu_times():
        return [time.clock_gettime(time.pthread_getcpuclockid(thread.ident))
                for thread in threads]
    done = []
    threads = [start(rest_after, action)
               for action in (lambda: None, lambda: time.sleep(0.001)) * 2]
    time.sleep(0.2)
    done.append(True)
    before = None
    while before != cpu_times():
        before = cpu_times()
        time.sleep(0.5)
    print(len(os.listdir("/proc/self/task")) - len(threads))


def pipeline(count):
    """Prints whether every item came through, in order."""
    items = queue.Queue(1000)
    numbers = range(int(count))
    start(lambda: [items.put(number) for number in numbers])
    print([items.get() for _ in numbers] == list(numbers))


def together(count, step, repeats):
    """On all the CPUs that there are, or the kernel may run them in turn."""
    def loop(index):
        os.sched_setaffinity(0, [cpus[index % len(cpus)]])
        ready.wait()
        for _ in range(int(repeats)):
            step()
    cpus = sorted(os.sched_getaffinity(0))
    ready = threading.Barrier(count)
    for thread in [start(loop, index) for index in range(count)]:
        thread.join()


def release_briefly(nothing=os.open(os.devnull, os.O_RDONLY)):
    """On a slow machine fstat takes as long as a loan, and is rightly lent."""
    os.lseek(nothing, 0, os.SEEK_CUR)


def short_releases(repeats):
    """Prints how often a second its threads went to sleep, by the kernel."""
    import resource
    began = time.monotonic()
    together(4, release_briefly, repeats)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw
          / (time.monotonic() - began))


def short_releases_after_a_spinner(repeats):
    put_lend_to_work()
    together(4, release_briefly, repeats)


def short_releases_beside_a_spinner(repeats):
    start(compute, [], [0], 0)
    for _ in range(int(repeats)):
        release_briefly()


def shared_lock(repeats):
    def step():
        sum(range(1000))
        with lock:
            release_briefly()
    lock = threading.Lock()
    put_lend_to_work()
    together(4, step, repeats)


def wrong_guesses():
    """One call is mostly short, and now and then waits for another thread."""
    def feed():
        while True:
            asked.get()
            os.write(writer, b"!")
    reader, writer = os.pipe()
    asked = queue.Queue()
    start(compute, [], [0], 0)
    start(feed)
    for _ in range(20):
        os.write(writer, bytes(1000))
        for _ in range(1000):
            os.read(reader, 1)
        asked.put(None)
        print(os.read(reader, 1).decode())


def slow_items():
    """Prints how many items from a computing thread sat out an interval."""
    def write():
        while True:
            queued_at = items.get()
            waits.append(time.monotonic() - queued_at)
    naps()
    items, waits = queue.Queue(), []
    start(write)
    while len(waits) < 50:
        count = len(waits)
        sum(n for n in range(20000))
        items.put(time.monotonic())
        while len(waits) == count:
            pass
    print(sum(wait > INTERVAL * 0.9 for wait in waits))


def pollers(*ways):
    """For each way to yield, two threads pass a token back and forth. Prints
    how many of the passes sat out an interval."""
    def pause_by(way):
        poller, epoller = select.poll(), select.epoll()
        poller.register(reader)
        return {"sched_yield": os.sched_yield,
                "sleep": lambda: time.sleep(0),
                "select": lambda: select.select([reader], [], [], 0),
                "poll": lambda: poller.poll(0),
                "epoll": lambda: epoller.poll(0)}[way]

    def play(turn, pause):
        while time.monotonic() < end:
            before = time.monotonic()
            while len(passes) % 2 != turn and not left:
                pause()
            passes.append(time.monotonic() - before > INTERVAL * 0.9)
        left.append(turn)
    import select
    reader, _ = os.pipe()
    for way in ways:
        sys.setswitchinterval(0.005)
        put_lend_to_work()
        sys.setswitchinterval(INTERVAL)
        passes, left, end = [], [], time.monotonic() + 0.1
        for thread in [start(play, turn, pause_by(way)) for turn in (0, 1)]:
            thread.join()
        print(sum(passes), flush=True)


def event_loop_beside_a_spinner(turns):
    import asyncio

    async def take_turns():
        for _ in range(int(turns)):
            await asyncio.sleep(0)
    start(compute, [], [0], 0)
    asyncio.new_event_loop().run_until_complete(take_turns())


def nap():
    while True:
        time.sleep(0.0001)


def stir():
    """Leaves daemons behind that compute, lend, borrow and wait."""
    sys.setswitchinterval(0.001)
    for _ in range(2):
        start(nap)
        start(compute, [], [0], 0)
    for _ in range(5):
        time.sleep(0.0005)


def forks(count):
    stir()
    for _ in range(int(count)):
        if os.fork() == 0:
            stir()
            os._exit(0)
        assert os.wait()[1] == 0


if __name__ == "__main__":
    if os.environ.get("CONVOY_TEST_IMPORTS"):
        assert __import__("convoy").lend()
    globals()[sys.argv[1]](*sys.argv[2:])
