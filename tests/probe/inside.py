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
    GILCollector()
    GILCollector()
    before = read()
    programs.convoy()
    convoy_s, wait_s, hold_s = (new - old for new, old in zip(read(), before))
    assert 0.05 < convoy_s <= wait_s and hold_s > 0.2, (convoy_s, wait_s)
    print(prometheus_client.generate_latest().decode())


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
