"""convoy-server's twin in Python, for CPython 2.7 and later.

A thread per connection echoes; spinners compute. The lab starts it with the
source on standard input. Types are in comments, for 2.7's sake.
"""
import sys

# A script on standard input has the user's folder first on its path.
sys.path[:] = [folder for folder in sys.path if folder]

import argparse  # noqa: E402
import json  # noqa: E402
import mmap  # noqa: E402
import os  # noqa: E402
import platform  # noqa: E402
import socket  # noqa: E402
import struct  # noqa: E402
import threading  # noqa: E402

MYPY = False
if MYPY:
    from typing import Any, Callable  # noqa: F401

COUNTER_STRIDE = 64  # a cache line for each spinner
BATCH = 1000
PR_SET_NAME = 15
PR_SET_TIMERSLACK = 29


def libc_call(name, *args):
    # type: (str, *Any) -> None
    import ctypes
    libc = ctypes.CDLL(None, use_errno=True)
    values = [a if isinstance(a, bytes) else ctypes.c_ulong(a) for a in args]
    if getattr(libc, name)(*values) != 0:
        raise OSError(ctypes.get_errno(), name + " failed")


def pin(cpus):
    # type: (str) -> None
    """Pins the calling thread, and those that it starts from now on."""
    mask = 0
    for part in cpus.split(",") if cpus else []:
        ends = [int(end) for end in part.split("-")]
        for cpu in range(ends[0], ends[-1] + 1):
            mask |= 1 << cpu
    if mask:
        bits = 8 * struct.calcsize("L")
        words = [(mask >> at) % (1 << bits) for at in range(0, 1024, bits)]
        packed = struct.pack("%dL" % len(words), *words)
        libc_call("sched_setaffinity", 0, len(packed), packed)


def name_thread(name):
    # type: (str) -> None
    """Names the calling thread, and those that it starts from now on."""
    libc_call("prctl", PR_SET_NAME, name.encode("ascii"), 0, 0, 0)


def start_thread(name, target, *args):
    # type: (str, Callable[..., None], *Any) -> None
    """From 3.14 the kernel gets `name`; before, the starter's is inherited."""
    thread = threading.Thread(name=name, target=target, args=args)
    thread.daemon = True
    thread.start()


def spin(counters, index):
    # type: (mmap.mmap, int) -> None
    work = 0
    offset = index * COUNTER_STRIDE
    while True:
        left = BATCH
        while left > 0:
            left -= 1
        work += BATCH
        counters[offset:offset + 8] = struct.pack("q", work)


def spin_when_told(gate, counters, index):
    # type: (threading.Event, mmap.mmap, int) -> None
    gate.wait()
    spin(counters, index)


def echo(peer):
    # type: (socket.socket) -> None
    while True:
        data = peer.recv(4096)
        if not data:
            return
        peer.sendall(data)


def echo_with_releases(peer, releases):
    # type: (socket.socket, int) -> None
    fd = peer.fileno()
    while True:
        data = peer.recv(4096)
        if not data:
            return
        for _ in range(releases):
            os.fstat(fd)
        peer.sendall(data)


def serve(peer, releases):
    # type: (socket.socket, int) -> None
    try:
        if releases:
            echo_with_releases(peer, releases)
        else:
            echo(peer)
    except socket.error:
        pass  # a reset or a time-out ends this connection only
    finally:
        peer.close()


def start_spinners(options, gate):
    # type: (argparse.Namespace, threading.Event) -> None
    counters = mmap.mmap(options.counters_fd, 0)
    pin(options.spinner_cpus)
    for index in range(options.spinners):
        name = "spin-%d" % (index + 1)
        name_thread(name)
        if options.spinner_mode == "thread":
            start_thread(name, spin_when_told, gate, counters, index)
        elif os.fork() == 0:
            spin(counters, index)


def describe():
    # type: () -> None
    policy = None
    if platform.python_implementation() == "CPython":
        policy = "cpython"
    if not hasattr(sys, "setswitchinterval"):
        policy = "tick"
    if not getattr(sys, "_is_gil_enabled", lambda: True)():
        policy = "none"
    name = platform.python_implementation() + " " + platform.python_version()
    if policy == "none":
        name += " free-threaded"
    print(json.dumps({"name": name, "policy": policy}))


def parse_options():
    # type: () -> argparse.Namespace
    parser = argparse.ArgumentParser()
    parser.add_argument("--describe", action="store_true")
    for name in ("counters-fd", "ticks", "spinners", "timer-slack-ns",
                 "request-releases"):
        parser.add_argument("--" + name, type=int)
    for name in ("interval", "socket-timeout"):
        parser.add_argument("--" + name, type=float)
    for name in ("spinner-mode", "io-cpus", "spinner-cpus"):
        parser.add_argument("--" + name, default="")
    return parser.parse_args()


def run(options):
    # type: (argparse.Namespace) -> None
    if hasattr(sys, "setswitchinterval"):
        # It truncates to microseconds, and 0.000001 is a hair under one.
        sys.setswitchinterval(options.interval + 1e-10)
    else:
        getattr(sys, "setcheckinterval")(options.ticks)
    if options.timer_slack_ns:
        libc_call("prctl", PR_SET_TIMERSLACK, options.timer_slack_ns, 0, 0, 0)

    gate = threading.Event()  # starting threads is slow once one spins
    start_spinners(options, gate)
    pin(options.io_cpus)
    name_thread("io-0")
    listener = socket.socket()
    listener.bind(("127.0.0.1", 0))
    listener.listen(65535)
    os.write(1, ("listening on %s:%d\n" % listener.getsockname()).encode())
    gate.set()

    while True:
        peer = listener.accept()[0]
        peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if options.socket_timeout:
            peer.settimeout(options.socket_timeout)
        start_thread("io-peer", serve, peer, options.request_releases)


if __name__ == "__main__":
    OPTIONS = parse_options()
    if OPTIONS.describe:
        describe()
    else:
        run(OPTIONS)
