"""inside.py NAME [ARG...]: programs that use the module. Each asserts."""
import ctypes
import os
import sys
import threading
import time
import warnings

import cured
import programs


def spin():
    cured.start(cured.compute, [], [0], 0)


def importing():
    def state():
        with open("/proc/self/maps") as maps:
            ours = [line for line in maps
                    if "libconvoy" in line or "SYSV" in line]
        return (ours, sys.getswitchinterval(), dict(os.environ),
                os.listdir("/proc/self/fd"), os.listdir("/proc/self/task"))
    before = state()
    import convoy
    assert state() == before
    convoy.lend()
    assert state()[1:] == before[1:]


def lend_and_restore():
    """Threads are waiting for the GIL as the probe comes in."""
    import convoy
    done = []
    early = [cured.start(cured.compute, done, [0], 0) for _ in range(2)]
    time.sleep(0.05)
    assert convoy.lend() and convoy.lend(io_share=0.6)
    done.append(True)
    for thread in early:
        thread.join()
    assert cured.count_slow_naps(cured.INTERVAL) < 10
    convoy.restore()
    convoy.restore()
    assert cured.count_slow_naps(0.04) == 10
    cured.start(convoy.lend).join()
    assert cured.count_slow_naps(cured.INTERVAL) < 10


def verdicts():
    import convoy
    for verdict in "long-holds", "convoy", "contention", "none":
        with convoy.watch() as watched:
            getattr(programs, verdict.replace("-", "_"))()
        assert watched.verdict == verdict, watched
        assert "Verdict: " + verdict in str(watched)


def counts():
    import convoy
    sys.setswitchinterval(0.02)
    spin()
    with convoy.watch() as outer:
        programs.nap(5, 0.02)
        with convoy.watch() as inner:
            before = convoy.thread_wait_s()
            began = time.monotonic()
            programs.nap(5, 0.02)
            waited = convoy.thread_wait_s() - before
            took = time.monotonic() - began
        assert 0 < inner.wait_s < outer.wait_s
    assert 0.02 <= waited <= min(took, inner.wait_s + 1e-9), (waited, took)
    assert inner.convoy_s <= inner.wait_s and inner.hold_s <= inner.elapsed_s
    at_end = outer.wait_s
    programs.nap(2)
    assert outer.wait_s == at_end <= convoy.totals().wait_s


def records():
    import convoy
    sys.setswitchinterval(0.02)
    convoy.thread_wait_s()
    for _ in range(100):  # as earlier tests would
        cured.start(int).join()
    spin()
    napper = type("Empty", (threading.Thread,), {"__len__": lambda _: 0})(
        target=programs.nap, args=[5, 0.02], name="napper")
    with convoy.watch() as watched:
        napper.start()
        napper.join()
    record = watched.thread(napper)
    assert record == watched.thread("napper") and record in watched.threads
    assert record.waits > 0 and record.convoy_s <= record.wait_s, record
    assert 0.018 < record.p99_wait_s <= record.longest_wait_s, record
    assert record.longest_wait_s <= watched.longest_wait_s <= watched.wait_s
    assert 0.018 < watched.p99_wait_s <= watched.longest_wait_s
    assert watched.thread().name == "MainThread" and len(watched.threads) == 3
    assert abs(sum(each.wait_s for each in watched.threads)
               - watched.wait_s) < 1e-6
    for unseen in "nobody", threading.Thread():
        try:
            raise AssertionError(watched.thread(unseen))
        except LookupError as error:
            assert "'napper'" in str(error)


def saves(*names):
    import convoy
    threading.current_thread().name = "<main> \udcff"
    with convoy.watch() as watched:
        programs.convoy()
    for name in names:
        watched.save(name)
    try:
        watched.save("no/such/folder.html")
    except OSError as error:
        print(error)


def all_at_once():
    import convoy

    def use():
        ready.wait()
        for _ in range(100):
            with convoy.watch() as watched:
                convoy.lend()
                time.sleep(0)
            convoy.restore()
            seen.add(watched.verdict)
    ready, seen = threading.Barrier(6), set()
    sys.setswitchinterval(0.0005)
    spin()
    for thread in [cured.start(use) for _ in range(6)]:
        thread.join()
    assert seen and "unobserved" not in seen


def across_a_fork():
    import convoy
    convoy.thread_wait_s()
    programs.convoy()
    parents = convoy.totals().wait_s
    convoy.lend()
    with convoy.watch() as watched:
        pid = os.fork()
        if pid == 0:
            assert convoy.totals().wait_s < parents
            assert cured.count_slow_naps(cured.INTERVAL) < 10
            convoy.restore()
            programs.convoy()
    if pid == 0:
        assert watched.wait_s >= convoy.thread_wait_s() > 0.2
        os._exit(0)
    assert os.wait()[1] == 0 and watched.verdict == "none"
    assert cured.count_slow_naps(cured.INTERVAL) < 10


def orders_after_a_fork():
    """What the parent does next is no business of the child's."""
    import convoy
    for _ in range(5):
        convoy.lend()
        if os.fork() == 0:
            os._exit(cured.count_slow_naps(0.04) == 10)
        convoy.restore()
        assert os.wait()[1] == 0


def first_calls_together():
    import convoy

    def begin():
        ready.wait()
        with convoy.watch() as watched:
            convoy.thread_wait_s()
        seen.append(watched.verdict)
    ready, seen = threading.Barrier(4), []
    for thread in [cured.start(begin) for _ in range(4)]:
        thread.join()
    assert len(seen) == 4 and "unobserved" not in seen, seen


def longest_holds():
    """Prints that of an outer block, after a longer one and a later block."""
    import convoy
    usleep = ctypes.PyDLL(None).usleep
    with convoy.watch():
        usleep(600000)
        time.sleep(0.001)
        with convoy.watch() as watched:
            usleep(50000)
            time.sleep(0.001)
            with convoy.watch():
                pass
    watched.save("block.json")


def after_libraries(*names):
    for name in names:
        __import__(name)
    lend_and_restore()


def with_no_room_left():
    """Other libraries have all the static thread-local storage and keys."""
    for name in sorted(os.listdir(), reverse=True):
        try:
            ctypes.CDLL("./" + name)
        except OSError as error:
            refused = error
    assert "static TLS" in str(refused)
    for _ in range(40):
        ctypes.CDLL(None).pthread_key_create(ctypes.byref(ctypes.c_uint()), 0)
    lend_and_restore()
    __import__("convoy").restore()
    counts()


def before_the_gil_is_on():
    import convoy
    with convoy.watch() as watched:
        assert convoy.lend()
    assert watched.verdict == "none" and "stayed off" in watched.reason
    __import__("unmarked")
    assert sys._is_gil_enabled()
    assert cured.count_slow_naps(cured.INTERVAL) < 10


def cannot():
    import convoy
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert not convoy.lend()
        convoy.restore()
        with convoy.watch() as watched:
            assert convoy.thread_wait_s() == 0 == convoy.totals().wait_s
    [warning] = caught
    assert (warning.category, warning.filename) == (convoy.ProbeWarning,
                                                    __file__)
    assert watched.verdict == "unobserved" and "unobserved" in str(watched)
    print(warning.message)


def bad_shares():
    import convoy
    for share in 0, 1, 20, float("nan"):
        try:
            convoy.lend(share)
        except ValueError as error:
            print(error)


def metrics():
    import prometheus_client
    from convoy.prometheus import GILCollector

    def read():
        return [prometheus_client.REGISTRY.get_sample_value(
            f"convoy_gil_{name}_seconds_total")
            for name in ("convoy", "wait", "hold")]
    prometheus_client.REGISTRY.unregister(GILCollector())
    assert read() == [None] * 3
    GILCollector()
    GILCollector()
    before = read()
    programs.convoy()
    convoy_s, wait_s, hold_s = (new - old for new, old in zip(read(), before))
    assert 0.05 < convoy_s <= wait_s and hold_s > 0.2, (convoy_s, wait_s)
    programs.long_holds()
    assert prometheus_client.REGISTRY.get_sample_value(
        "convoy_gil_long_hold_wait_seconds_total") > 0.05
    print(prometheus_client.generate_latest().decode())


def forks_with_metrics():
    """A new child has one thread, ends with its own, and is counted."""
    from convoy.prometheus import GILCollector

    def fork(then):
        pid = os.fork()
        if pid == 0:
            return then()
        statuses.append(os.waitpid(pid, 0)[1])

    def hold():
        until = time.monotonic() + 1
        while time.monotonic() < until:
            sum(range(100000))
            time.sleep(0)
        sys.exit()

    def count_threads():
        count = len(os.listdir("/proc/self/task"))
        os._exit(count if time.monotonic() - began < 0.5 else 1)
    collector, statuses, began = GILCollector(), [], time.monotonic()
    fork(count_threads)
    cured.start(fork, programs.convoy).join()
    assert statuses == [1 << 8, 0], statuses
    wait_s, hold_s = (each.samples[0].value
                      for each in collector.collect()[:2])
    assert wait_s > 0.05, wait_s
    fork(hold)
    assert collector.collect()[1].samples[0].value > hold_s + 0.1


def no_metrics():
    from convoy.prometheus import GILCollector
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert GILCollector().collect() == GILCollector().collect() == []
    for warning in caught:
        print(warning.message)


def spoilt_metrics():
    import shutil
    from convoy.prometheus import GILCollector

    def held():
        return collector.collect()[1].samples[0].value
    descriptors = os.listdir("/proc/self/fd")
    collector, folder = GILCollector(), os.path.abspath("shared")
    os.chdir("/")
    before = held()
    [name] = os.listdir(folder)
    os.truncate(f"{folder}/{name}", 0)
    os.mkfifo(f"{folder}/convoy_gil_pipe")
    os.mkdir(f"{folder}/convoy_gil_folder")
    with open(f"{folder}/convoy_gil_junk", "wb") as junk:
        junk.write(b"\xff" * 1000)
    assert before < held() < 1000
    shutil.rmtree(folder, ignore_errors=True)
    os.makedirs(folder, exist_ok=True)
    assert before < held() < 1000
    assert os.listdir("/proc/self/fd") == descriptors


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
