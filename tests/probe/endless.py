"""endless.py KIND [STEP...]: a program of each kind, which runs until its
input ends. It takes the steps, starts its threads, and prints its pid.

CONVOY_TEST_INTERVAL sets the switch interval. A long one keeps the verdict
the same on a busy machine, which delays a holder's answer.
"""
import ctypes
import os
import sys
import threading
import time


def start(step, count=1):
    def loop():
        while True:
            step()
    for _ in range(count):
        threading.Thread(target=loop, daemon=True).start()


def nap():
    time.sleep(0.001)


def convoy():
    start(int)
    start(nap)


def crowded_convoy():
    start(int, 2)
    start(nap, 8)


def short_threads():
    def serve():
        thread = threading.Thread(target=nap)
        thread.start()
        thread.join()
    start(int)
    start(serve)


def few_requests():
    def serve():
        time.sleep(sys.getswitchinterval() * 60)
        for _ in range(4):
            nap()
    start(int)
    start(serve)


def sleeper():
    start(int)
    start(lambda: time.sleep(sys.getswitchinterval() * 40))


def long_holds():
    usleep = ctypes.PyDLL(None).usleep
    start(lambda: usleep(200000))
    start(nap)


def one_endless_hold():
    """It begins once the pid is out."""
    pause = ctypes.PyDLL(None).pause
    start(nap)
    threading.Timer(0.2, pause).start()


def contention():
    start(int, 3)


def none():
    start(nap, 2)


def alone():
    start(int)


def idle_threads():
    threading.stack_size(256 * 1024)
    for _ in range(1000):
        start(threading.Event().wait)


def imported():
    import convoy
    convoy.restore()


def lending():
    import convoy
    convoy.lend()


def lend_on_request():
    """The first byte of its input is the request."""
    convoy()
    print(os.getpid(), flush=True)
    os.read(0, 1)
    lending()


def exec_on_request():
    start(nap, 4)
    print(os.getpid(), flush=True)
    os.read(0, 1)
    os.execvp("cat", ["cat"])


def workers():
    """Keeps one worker going, and prints each one's pid."""
    def keep():
        while True:
            pid = os.fork()
            if pid == 0:
                convoy()
                os.read(0, 1)
                os._exit(0)
            print(pid, flush=True)
            os.waitpid(pid, 0)
    threading.Timer(0.2, keep).start()


def idle_workers():
    for _ in range(int(os.environ["CONVOY_TEST_WORKERS"])):
        if os.fork() == 0:
            os.read(0, 1)
            os._exit(0)


def late_convoy():
    """In a worker, which is idle for a second."""
    if os.fork() == 0:
        time.sleep(1)
        convoy()
        os.read(0, 1)
        os._exit(0)


def with_a_plain_child():
    """It starts a Python that has no probe, and a program that is none."""
    import subprocess
    for command in [sys.executable, __file__, "none"], ["cat"]:
        child = subprocess.Popen(command, env={}, stdout=subprocess.PIPE)
        if command != ["cat"]:
            child.stdout.readline()


def second_libpython():
    ctypes.CDLL(os.environ["CONVOY_TEST_LIBPYTHON"])


def in_a_pid_namespace():
    assert ctypes.CDLL(None).unshare(0x20000000) == 0
    if os.fork() != 0:
        os._exit(os.wait()[1] != 0)


def outlived_by_workers():
    """More have counted, and left without a word, than a family has room for.
    """
    import convoy
    convoy.restore()
    for _ in range(1100):
        os.waitpid(os.fork() or os._exit(int(convoy.thread_wait_s())), 0)
    convoy.thread_wait_s()


def daemon():
    if os.fork() != 0:
        os._exit(0)
    os.setsid()
    time.sleep(0.5)
    if os.fork() != 0:
        os._exit(0)
    nap()
    os.closerange(3, 4096)


def main():
    sys.setswitchinterval(float(os.environ.get("CONVOY_TEST_INTERVAL", 0.005)))
    for step in sys.argv[2:] + sys.argv[1:2]:
        globals()[step]()
    print(os.getpid(), flush=True)
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    main()
