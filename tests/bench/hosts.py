"""The hosts that a program may find itself on.

Each is a context that gives a function, which a child calls before it starts.
One that cannot be made here raises OSError.
"""
import contextlib
import os
import pathlib
import subprocess
import time

PERIOD_US = 100_000


@contextlib.contextmanager
def idle():
    yield None


@contextlib.contextmanager
def busy():
    """Another process computes on each CPU, for as long as we live."""
    loop = f"while kill -0 {os.getpid()}; do :; done"
    others = [subprocess.Popen(["taskset", "-c", str(cpu), "sh", "-c", loop])
              for cpu in os.sched_getaffinity(0)]
    try:
        yield None
    finally:
        for other in others:
            other.kill()
            other.wait()


@contextlib.contextmanager
def quota():
    """One CPU's worth of time, as under docker run --cpus=1."""
    root = pathlib.Path("/sys/fs/cgroup")
    is_v1 = (root / "cpu/cpu.cfs_quota_us").exists()
    group = (root / "cpu" if is_v1 else root) / f"convoy-{os.getpid()}"
    group.mkdir()
    try:
        if is_v1:
            (group / "cpu.cfs_period_us").write_text(f"{PERIOD_US}")
            (group / "cpu.cfs_quota_us").write_text(f"{PERIOD_US}")
        else:
            (group / "cpu.max").write_text(f"{PERIOD_US} {PERIOD_US}")
        yield lambda: (group / "cgroup.procs").write_text(str(os.getpid()))
    finally:
        while (group / "cgroup.procs").read_text():  # killed, but not gone
            time.sleep(0.01)
        group.rmdir()


@contextlib.contextmanager
def one_cpu():
    cpu = min(os.sched_getaffinity(0))
    yield lambda: os.sched_setaffinity(0, [cpu])


HOSTS = {"idle": idle, "busy": busy, "quota": quota, "one-cpu": one_cpu}
