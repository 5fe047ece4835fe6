"""unharmed.py NAME [ARG...]: programs that a careless probe would kill, hang
or slow down. Each ends with status 0 in stock CPython, from 3.6 on."""
import contextlib
import ctypes
import os
import resource
import select
import signal
import sys
import threading
import time

import cured

KILL, ALLOW = 0x80000000, 0x7fff0000
ctypes.CDLL("libgcc_s.so.1")  # which glibc would open as a thread ends
MODULE = os.environ.get("CONVOY_TEST_IMPORTS") and __import__("convoy")


def confine(usually, names):
    """A seccomp filter that does the opposite for the calls with these names.
    """
    library = ctypes.CDLL("libseccomp.so.2")
    library.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(library.seccomp_init(ctypes.c_uint32(usually)))
    for name in names:
        number = library.seccomp_syscall_resolve_name(name.encode())
        assert library.seccomp_rule_add_array(
            rules, ctypes.c_uint32(usually ^ KILL ^ ALLOW), number, 0,
            None) == 0, name
    assert library.seccomp_load(rules) == 0


def in_a_child(action):
    pid = os.fork()
    if pid == 0:
        action()
        os._exit(0)
    status = os.waitpid(pid, 0)[1]
    assert status == 0, status


def beside_spinners():
    """For a false clock. It reads none itself."""
    done = []
    spinners = [cured.start(cured.compute, done, [0], 0) for _ in range(2)]
    for _ in range(30):
        select.select([], [], [], 0.001)
    done.append(True)
    for spinner in spinners:
        spinner.join()


def side_by_side(count, step, repeats):
    for thread in [cured.start(lambda: [step() for _ in range(repeats)])
                   for _ in range(count)]:
        thread.join()


def give_lend_work():
    """Loans, turns, keeps, a shared lock, a consumer and brief threads."""
    def share_a_lock():
        with lock:
            os.lseek(nothing, 0, os.SEEK_CUR)
    lock = threading.Lock()
    beside_spinners()
    side_by_side(3, lambda: os.lseek(nothing, 0, os.SEEK_CUR), 3000)
    side_by_side(3, share_a_lock, 300)
    side_by_side(2, lambda: select.select([nothing], [], [], 0), 100)
    side_by_side(70, int, 1)


def use_everything():
    give_lend_work()
    if MODULE:
        MODULE.restore()
        with MODULE.watch() as watched:
            beside_spinners()
            assert MODULE.lend(0.3)
            give_lend_work()
        assert MODULE.totals().wait_s >= watched.wait_s > 0
        MODULE.thread_wait_s()


def allowing_only(*calls):
    """Prints its pid, and goes on until its input ends. With no calls it sets
    no filter, and umask shows strace where it would have."""
    global nothing
    nothing = os.open(os.devnull, os.O_RDONLY)
    pid = os.getpid()
    sys.setswitchinterval(0.001)
    if calls:
        confine(KILL, calls)
    os.umask(0o22)
    print(pid, flush=True)
    while True:
        use_everything()
        in_a_child(lambda: (use_everything(), in_a_child(int)))
        if select.select([0], [], [], 0)[0]:
            break


def with_no_descriptor_left():
    confine(ALLOW, ["shmget"])
    resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))
    with contextlib.suppress(OSError):
        while True:
            os.dup(0)
    in_a_child(beside_spinners)


def in_an_empty_root():
    confine(ALLOW, ["shmget"])
    os.chroot(".")
    in_a_child(beside_spinners)


def killing_its_children():
    """Each dies at another moment of its first half millisecond."""
    children = set()
    for step in range(500):
        pid = os.fork()
        if pid == 0:
            time.sleep(60)
            os._exit(0)
        children.add(str(pid))
        end = time.monotonic() + step * 1e-6
        while time.monotonic() < end:
            pass
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
    with open("/proc/sysvipc/shm") as segments:
        assert not children & {line.split()[4] for line in segments}


def outliving_many_workers():
    """More of them die unnoticed than their family has room for."""
    for _ in range(1100):
        if os.fork() == 0:
            with MODULE.watch() as watched:
                time.sleep(0.0001)
            os._exit(watched.hold_s == 0)
        assert os.wait()[1] == 0


def beside_a_bare_child():
    """_Fork runs no handlers, and exit runs the probe's destructor."""
    libc = ctypes.PyDLL(None)
    before = MODULE.totals().hold_s
    os.waitpid(libc._Fork() or libc.exit(0), 0)
    time.sleep(0.01)
    with MODULE.watch() as watched:
        time.sleep(0.01)
    assert watched.elapsed_s >= 0.01 and MODULE.totals().hold_s > before


def confining_itself():
    """For a first process. Its first call of the module comes after that."""
    confine(ALLOW, ["clone", "clone3", "wait4"])
    assert __import__("convoy").lend()


def without_children():
    """The probe's helper is none that the program can find."""
    try:
        os.waitpid(-1, os.WNOHANG | 0x40000000)  # __WALL
    except ChildProcessError:
        assert not signal.sigpending()
    else:
        raise AssertionError("it has a child")


def first_child_is_first():
    """For unshare --pid."""
    def check():
        assert os.getpid() == 1
    in_a_child(check)


if __name__ == "__main__":
    assert not MODULE or MODULE.lend()
    globals()[sys.argv[1]](*sys.argv[2:])
