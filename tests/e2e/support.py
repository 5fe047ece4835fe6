"""What the end-to-end tests share. They run in the build folder."""
import contextlib
import ctypes
import functools
import json
import os
import pathlib
import random
import resource
import shlex
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
import unittest

BUILD = pathlib.Path.cwd()
SOURCE = pathlib.Path(__file__).resolve().parents[2]
FIXTURES = SOURCE / "tests/fixtures"
POLICIES = "cpython none tick eager fifo priority bfs lend ruby".split()
CPUS = sorted(os.sched_getaffinity(0))
QUICK = ["--runs=1", "--duration=50ms", "--warmup=10ms"]

PR_SET_PDEATHSIG = 1

# Only a broken test ever waits this long.
PATIENCE = 90

SANITIZED = b"san_init" in (BUILD / "convoy-server").read_bytes()
unsanitized = unittest.skipIf(SANITIZED, "a sanitizer would distort this")
two_cpus = unittest.skipIf(len(CPUS) < 2, "needs two CPUs")
slow = unittest.skipUnless(os.environ.get("CONVOY_TESTS") == "full",
                           "slow; CONVOY_TESTS=full runs it")


def need(thing, name):
    """Returns the thing, or skips the test. CI may not do without."""
    if not thing and os.environ.get("CONVOY_NEED_ALL"):
        raise AssertionError(f"needs {name}, and CONVOY_NEED_ALL is set")
    if not thing:
        raise unittest.SkipTest("needs " + name)
    return thing


def need_program(name):
    return need(shutil.which(name), name)


def need_root():
    if os.geteuid() != 0:
        raise unittest.SkipTest("needs root")


def limit(kind, soft, hard=None):
    """A preexec_fn that sets a resource limit."""
    return functools.partial(resource.setrlimit, kind, (soft, hard or soft))


def on_cpus(*cpus):
    return functools.partial(os.sched_setaffinity, 0, cpus)


def apart(then=None):
    """A preexec_fn for a server. A session of its own keeps it and its load
    from starving a faulty kernel. Ctrl-C misses it there, so it ends with us.
    """
    prctl = ctypes.CDLL(None).prctl

    def prepare():
        os.setsid()
        prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        if then:
            then()
    return prepare


def eventually(probe):
    """Waits until something has happened, and returns the first true value of
    probe(). That only looks: a measurement is for majority()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise AssertionError("never came true")
        time.sleep(0.02)
    return value


def majority(measure, runs=3):
    """For a claim that noise can upset. measure() makes one run, and returns
    whether the claim held and what it saw; a crash or a wrong result is for it
    to raise. Returns the last true value, once most of the runs have had one.
    """
    outcomes = []
    while len(outcomes) - sum(bool(held) for held, _ in outcomes) <= runs // 2:
        outcomes.append(measure())
        if sum(bool(held) for held, _ in outcomes) > runs // 2:
            return outcomes[-1][0]
    raise AssertionError(f"it did not hold in most of {runs} runs" + "".join(
        f"\n-- run {number} {'held' if held else 'FAILED'}: {seen}"
        for number, (held, seen) in enumerate(outcomes, 1)))


def strict_json(text):
    def refuse(word):
        raise AssertionError(word + " in JSON")
    return json.loads(text, parse_constant=refuse)


def load(path):
    return strict_json(pathlib.Path(path).read_text())


def state_of(pid):
    """R, S, or T for stopped."""
    stat = pathlib.Path(f"/proc/{pid}/stat").read_text()
    return stat.rpartition(")")[2].split()[0]


def free_port(case):
    """Reserved for the rest of the test, as common/address.c does it."""
    for port in random.sample(range(20000, 30000), 100):
        claim = socket.socket(socket.AF_UNIX)
        case.addCleanup(claim.close)
        with contextlib.suppress(OSError), socket.socket() as trial:
            claim.bind(f"\0convoy-port-{port}")
            trial.bind(("127.0.0.1", port))
            return port
    raise AssertionError("no port is free")


def reset(peer):
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                    struct.pack("ii", 1, 0))
    peer.close()


def echoes(peer):
    try:
        peer.sendall(b"x")
        return peer.recv(1) == b"x"
    except ConnectionError:
        return False


def mock_command(behaviour):
    """For --server-cmd: see mock_server.py."""
    words = [sys.executable, str(SOURCE / "tests/e2e/mock_server.py")]
    return shlex.join(words + [behaviour]) + " {port}"


class Server:
    """A program that has said where it listens."""

    def __init__(self, case, process, control=None):
        self.case, self.process, self.control = case, process, control
        line = process.stdout.readline()
        case.assertRegex(line, r"^listening on \S+:\d+\n$")
        self.address = line.split()[-1]
        host, _, port = self.address.rpartition(":")
        self.host, self.port = host.strip("[]"), int(port)

    def connect(self):
        peer = socket.create_connection((self.host, self.port), PATIENCE)
        self.case.addCleanup(peer.close)
        return peer

    def talk(self, data):
        """Sends bytes to the control socket, and returns every reply."""
        with socket.socket(socket.AF_UNIX) as control:
            control.connect(self.control)
            control.sendall(data)
            control.shutdown(socket.SHUT_WR)
            with control.makefile() as replies:
                return [strict_json(line) for line in replies]

    def ask(self, command="stats"):
        return self.talk(command.encode() + b"\n")[0]

    def stop(self, signo=signal.SIGTERM):
        """Returns what it wrote to stderr."""
        self.process.send_signal(signo)
        errors = self.process.communicate(timeout=PATIENCE)[1]
        self.case.assertEqual(self.process.returncode, 0, errors)
        return errors


class Case(unittest.TestCase):
    """Each test has a folder and a time-out, and may leave no process."""

    timeout = 5 * PATIENCE

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="convoy-test-")
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        os.chdir(self.folder)
        self.addCleanup(os.chdir, BUILD)
        self.env = dict(os.environ, CONVOY_TEST=folder.name, LC_ALL="C.UTF-8",
                        PATH=f"{BUILD}:{os.environ['PATH']}")
        self.addCleanup(eventually, lambda: not self.processes())
        signal.signal(signal.SIGALRM, lambda *_: self.fail("timed out"))
        signal.alarm(self.timeout)
        self.servers = 0

    def processes(self, name=None):
        """The ids of what this test started, and of all their children."""
        mark = f"CONVOY_TEST={self.folder}\0".encode()
        found = []
        for pid in filter(str.isdigit, os.listdir("/proc")):
            folder = pathlib.Path("/proc", pid)
            try:
                if mark in (folder / "environ").read_bytes() and name in (
                        None, (folder / "comm").read_text().strip()):
                    found.append(int(pid))
            except OSError:
                pass  # it has ended, or is not ours
        return found

    def start(self, *argv, **options):
        pipes = dict(stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                     stderr=subprocess.PIPE, text=True, env=self.env)
        process = subprocess.Popen(list(map(str, argv)), **pipes | options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0):
        out, err = process.communicate(timeout=self.timeout)
        self.assertEqual(process.returncode, status, f"{out}\n{err}")
        return subprocess.CompletedProcess(process.args, status, out, err)

    def call(self, *argv, status=0, **options):
        return self.finish(self.start(*argv, **options), status)

    def call_json(self, *argv, **options):
        return strict_json(self.call(*argv, **options).stdout)

    def refused(self, pattern, *argv, status=2, **options):
        """Expects one line on stderr, and nothing on stdout."""
        done = self.call(*argv, status=status, **options)
        self.assertRegex(done.stderr, pattern)
        self.assertEqual(done.stderr.count("\n"), 1, done.stderr)
        self.assertFalse(done.stdout)

    def serve(self, *argv, preexec_fn=None, **options):
        """Starts something that is to get load."""
        return self.start(*argv, preexec_fn=apart(preexec_fn), **options)

    def server(self, *flags, program="convoy-server", **options):
        self.servers += 1
        control = f"control-{self.servers}"
        process = self.serve(program, "--port=0", "--control", control,
                             *flags, **options)
        return Server(self, process, control)

    def throttle(self):
        """From now on the lab sees a quota of one CPU that keeps biting."""
        root = self.folder / "root"
        shutil.copytree(FIXTURES / "cgroup/container", root,
                        copy_function=shutil.copyfile)
        (root / "cgroup").chmod(0o755)
        self.env["CONVOY_FSROOT"] = str(root)
        done = threading.Event()

        def count():
            periods = 0
            while not done.wait(0.01):
                periods += 1
                (root / "cgroup/next").write_text(
                    f"nr_throttled {periods}\nthrottled_usec {periods}000\n")
                (root / "cgroup/next").replace(root / "cgroup/cpu.stat")
        thread = threading.Thread(target=count)
        thread.start()
        self.addCleanup(thread.join)
        self.addCleanup(done.set)

    def mock(self, behaviour):
        words = shlex.split(mock_command(behaviour).format(port=0))
        return Server(self, self.serve(*words))

    def loadgen(self, address, *flags, **options):
        return self.call_json("convoy-loadgen", address, "--json",
                              "--warmup=0", "-d", "300ms", *flags, **options)

    def assert_echoes_whole(self, server, size):
        """However long a message of that many bytes takes."""
        load = self.start("convoy-loadgen", server.address, "--json", "-d5m",
                          "--warmup=0", "-s", size)
        eventually(lambda: load.poll() is not None
                   or server.ask()["bytes_echoed"] > size)
        load.send_signal(signal.SIGINT)
        result = strict_json(self.finish(load, 130).stdout)
        self.assertGreater(result["requests"], 0)
        self.assertEqual(result["errors"], 0)

    def sweep(self, *flags, **options):
        return self.call_json("convoy", "sweep", "-o", "-", *QUICK, *flags,
                              **options)
