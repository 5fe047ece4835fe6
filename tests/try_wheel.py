"""Tries the convoy-gil that is installed for this interpreter, from a folder
of its own. It needs nothing but Python, since that is all a bare system has.
"""
import ctypes
import os
import pty
import select
import signal
import subprocess
import sys
import sysconfig
import tempfile
import time

import convoy

PROGRAM = """import sys, threading, time
sys.setswitchinterval(0.03)
def compute():
    while True: pass
threading.Thread(target=compute, daemon=True).start()
print(flush=True)
for _ in range(%d): time.sleep(0.001)
"""


def run(*command):
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True,
                          stderr=subprocess.STDOUT, errors="replace")
    assert done.returncode == 0, done.stdout
    return done.stdout


def screen_shows(text, *command):
    ours, theirs = pty.openpty()
    with subprocess.Popen(command, stdin=theirs, stdout=theirs) as program:
        os.close(theirs)
        seen = b""
        while text not in seen:
            select.select([ours], [], [])
            seen += os.read(ours, 4096)  # it raises if the program has ended
        os.write(ours, b"q")
        while program.poll() is None:
            try:
                os.read(ours, 4096)
            except OSError:
                time.sleep(0.01)
    assert program.returncode == 0


def commands():
    assert run(sys.executable, "-m", "convoy", "-V") == run("convoy", "-V")
    demo = run("convoy", "demo", "--runs=1")
    assert "policy lend" in demo.partition("unmodified")[2], demo
    assert "SHA-256" in run("convoy", "bench", "hash", "--runs=1", "--size=1M")
    for tool in "server", "client", "loadgen":
        assert "Examples" in run("convoy-" + tool, "--help")
    assert "compute() made the others wait" in run(
        "convoy", "run", "--where", "--", sys.executable, "-c", PROGRAM % 30)


def top():
    preload = {"LD_PRELOAD": run("convoy", "--probe-path").strip()}
    with subprocess.Popen([sys.executable, "-c", PROGRAM % 10000],
                          env={**os.environ, **preload},
                          stdout=subprocess.PIPE) as program:
        try:
            program.stdout.readline()
            screen_shows(b"Press l", "convoy", "top", str(program.pid))
            assert "obeyed" in run("convoy", "lend", str(program.pid), "on")
        finally:
            program.kill()


def module():
    with convoy.watch() as before:
        exec(PROGRAM % 30, {})
    assert convoy.lend()
    time.sleep(0.2)
    with convoy.watch() as after:
        for _ in range(30):
            time.sleep(0.001)
    assert "Verdict: convoy" in str(before), before
    assert after.convoy_s < before.convoy_s / 2, after


def launcher():
    """What is meant for the user's Python reaches it, and nothing else."""
    variables = {"PYTHON_GIL": "0", "PYTHONHOME": "/nowhere", "a.b": "c",
                 "PATH": os.environ["PATH"]}
    seen = subprocess.run(["convoy", "run", "--", "env"], env=variables,
                          capture_output=True, text=True, check=True).stdout
    assert variables == dict(
        line.split("=", 1) for line in seen.splitlines()
        if not line.startswith(("CONVOY_", "LD_PRELOAD=")))


def frozen():
    with open("app.py", "w") as file:
        file.write(f"""import convoy, warnings
warnings.simplefilter("error")
with convoy.watch(where=True) as watched:
    exec({PROGRAM % 30!r})
assert convoy.lend()
print(watched)""")
    for form, path in ("--onedir", "dist/app/app"), ("--onefile", "one/app"):
        run("pyinstaller", form, "--distpath", path.split("/")[0], "app.py")
        assert "Verdict: convoy" in run(path)


def clockwait():
    """For a preloaded probe, which has that even where glibc has not."""
    libc, semaphore = ctypes.CDLL(None), (ctypes.c_long * 4)()
    libc.sem_init(semaphore, 0, 1)
    end = time.monotonic() + 0.2
    deadline = (ctypes.c_long * 2)(int(end), int(end % 1 * 1e9))
    assert [libc.sem_clockwait(semaphore, time.CLOCK_MONOTONIC, deadline)
            for _ in range(2)] == [0, -1]
    assert time.monotonic() > end - 0.01


signal.alarm(300)
os.environ.update(TERM="xterm", LINES="24", COLUMNS="100",
                  PATH=f"{sysconfig.get_path('scripts')}:{os.defpath}")
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for part in sys.argv[1:] or ["commands", "launcher", "top", "module"]:
        globals()[part]()
print("the wheel works in", sys.version.split()[0], "on",
      os.confstr("CS_GNU_LIBC_VERSION"))
