"""programs.py NAME [ARG...]: small programs to watch, for CPython 3.6 on.

Those with a known verdict use a long interval, so that a busy machine, which
delays a holder's answer, does not change it.
"""
import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time

INTERVAL = 0.04


def start(target, *args, name=None):
    thread = threading.Thread(target=target, args=args, name=name, daemon=True)
    thread.start()
    return thread


def compute(done):
    while not done: pass  # noqa: E701  the line that computes


def nap(times, slow=0):
    """Only those naps count that take `slow` seconds or more."""
    while times > 0:
        before = time.monotonic()
        time.sleep(0.001)  # the line that waits
        times -= time.monotonic() - before >= slow


def beside(work, name, *naps):
    done = []
    thread = start(work, done, name=name)
    nap(*naps)
    done.append(True)
    thread.join()


def convoy(name="cruncher", interval=INTERVAL):
    sys.setswitchinterval(float(interval))
    beside(compute, name, 12, INTERVAL / 2 if interval == INTERVAL else 0)


def hold(done):
    usleep = ctypes.PyDLL(None).usleep
    while not done:
        usleep(100000)  # the line that holds


def long_holds():
    beside(hold, "holder", 4, 0.05)


def contention():
    sys.setswitchinterval(INTERVAL)
    done = []
    threads = [start(compute, done) for _ in range(3)]
    time.sleep(0.6)
    done.append(True)
    for thread in threads:
        thread.join()


def none():
    thread = start(time.sleep, 0.2)
    nap(20)
    thread.join()


def releases(count):
    def run():
        for _ in range(int(count)):
            os.fstat(0)
        ctypes.PyDLL(None).usleep(30000)
        time.sleep(0.05)
    start(run).join()


def short_threads(count):
    for _ in range(int(count)):
        start(int).join()


def short_processes(count):
    start(int).join()
    for _ in range(int(count)):
        if os.fork() == 0:
            os._exit(0)
        os.wait()


def convoy_then(how):
    convoy()
    {"_exit": lambda: os._exit(3),
     "crash": lambda: ctypes.string_at(0),
     "kill": lambda: os.kill(os.getpid(), signal.SIGKILL),
     "exec": lambda: os.execvp("sleep", ["sleep", "0.5"])}[how]()


def in_a_worker(method):
    worker = multiprocessing.get_context(method).Process(target=convoy)
    worker.start()
    print(worker.pid)
    worker.join()


def in_a_bare_fork():
    """As uWSGI does: Python is not told of the fork."""
    if ctypes.PyDLL(None).fork() == 0:
        convoy()
        os._exit(0)
    os.wait()


def in_a_namespace():
    assert ctypes.CDLL(None).unshare(0x30000000) == 0  # of users and of pids
    if os.fork() == 0:
        in_a_worker("fork")
        os._exit(0)
    os.wait()


def keep_a_thread_waiting():
    start(nap, 10**6)
    nap(3)
    ctypes.PyDLL(None).usleep(50000)


def exec_beside_a_waiter():
    sys.setswitchinterval(0.2)
    keep_a_thread_waiting()
    os.execve("/bin/sleep", ["sleep", "1.5"], {})


def stop_beside_a_waiter():
    print(os.getpid(), flush=True)
    sys.setswitchinterval(0.08)
    keep_a_thread_waiting()
    ctypes.PyDLL(None).kill(os.getpid(), signal.SIGSTOP)
    nap(3)


def under_tracemalloc():
    import tracemalloc
    tracemalloc.start()
    convoy()


def audited():
    """Prints the events that came from any thread but this one."""
    main, foreign = threading.get_ident(), []
    sys.addaudithook(lambda event, _: threading.get_ident() == main
                     or event.startswith("cpython.") or foreign.append(event))
    convoy()
    print(foreign)


def subinterpreters():
    try:
        import _interpreters as interpreters
    except ImportError:
        import _xxsubinterpreters as interpreters
    return interpreters


def short_subinterpreters(count):
    """Never more than three live at once, each at an address of its own."""
    interpreters, living, ballast = subinterpreters(), [], []
    for _ in range(int(count)):
        living.append(interpreters.create())
        if len(living) == 2:
            interpreters.destroy(living.pop(0))
        ballast.append(bytearray(400000))
    interpreters.destroy(living.pop())
    in_a_subinterpreter()


def beside_a_shared_gil(who):
    """Pure Python computes in a subinterpreter, or C does in the main one."""
    interpreters = subinterpreters()
    if sys.version_info >= (3, 13):
        other = interpreters.create("legacy")
    else:
        other = interpreters.create(isolated=False)
    if who == "main":
        long_holds()
        return
    thread = start(interpreters.run_string, other, """if True:
        import time
        end = time.monotonic() + 0.7
        while time.monotonic() < end: pass""")
    while thread.is_alive():
        time.sleep(0.001)


def beside_a_blocked_loader(library):
    """Makes what could be a GIL, and then a real one, in a fork."""
    library = ctypes.PyDLL(library)
    library.block_the_loader()
    library.make_pool(None)
    if os.fork() == 0:
        signal.alarm(60)
        library.make_pool(None)
        convoy()
        os._exit(0)
    os._exit(os.wait()[1] != 0)


def after_importing(module):
    start(__import__, module).join()
    convoy()


def imports_among_threads():
    """A free-threaded build turns its GIL on and off for each import."""
    done = []
    threads = [start(compute, done), start(nap, 100), start(compute, done)]
    for _ in range(30):
        sys.modules.pop("_csv", None)
        __import__("_csv")
    done.append(True)
    for thread in threads:
        thread.join()
    print(sys._is_gil_enabled())


def in_a_subinterpreter():
    interpreters = subinterpreters()
    start(int).join()
    own = interpreters.create()
    failure = interpreters.run_string(own, f"""if True:
        import sys, threading, time
        sys.setswitchinterval({INTERVAL})
        done = []
        def compute():
            while not done: pass
        thread = threading.Thread(target=compute)
        thread.start()
        slow = 0
        while slow < 12:
            before = time.monotonic()
            time.sleep(0.001)
            slow += time.monotonic() - before > {INTERVAL / 2}
        done.append(True)
        thread.join()""")
    assert not failure, failure
    interpreters.destroy(own)


def exit_beside_daemons():
    start(compute, [])
    start(nap, 10**6)
    nap(3)


def count_signals():
    """Reports each SIGUSR1, and ends on SIGUSR2."""
    wanted = [signal.SIGUSR1, signal.SIGUSR2]
    signal.pthread_sigmask(signal.SIG_BLOCK, wanted)
    print("ready", flush=True)
    while signal.sigwait(wanted) == signal.SIGUSR1:
        print("got one", flush=True)


def describe_self():
    start(int).join()
    time.sleep(0.1)
    with open("/proc/self/status") as status:
        print([line for line in status
               if line.startswith(("SigBlk", "Threads", "Umask"))])
    print(sorted(os.listdir("/proc/self/fd")), os.getpgrp(), sys.stdin.read())


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
