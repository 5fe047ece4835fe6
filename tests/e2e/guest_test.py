"""The probe as a guest in unusual programs: it harms none, and says when it
cannot see."""
import os
import signal
import subprocess

from support import SOURCE, eventually, load, state_of
from watching import PROGRAMS, PYTHON, Watching, pythons

CONVOY = f"""import sys
sys.argv = ["", "convoy"]
exec(open("{PROGRAMS}").read())"""
BRIEF = """import sys, threading, time
sys.setswitchinterval(0.1)
thread = threading.Thread(target=int); thread.start(); thread.join()
end = time.time() + 0.05
while time.time() < end: pass"""


class Hosts(Watching):
    def setUp(self):
        super().setUp()
        self.call("cc", SOURCE / "tests/probe/host.c", "-o", "host")
        self.libraries = []
        for python in (p for p, v in pythons().items() if v >= (3, 8)):
            library = self.call(
                python, "-c", "from sysconfig import get_config_var as v\n"
                "print(v('LIBDIR'), v('INSTSONAME'), sep='/', end='')").stdout
            if ".so" in library and os.path.exists(library):
                self.libraries.append(library)
        if not self.libraries:
            self.skipTest("no shared libpython here")

    def test_an_interpreter_that_is_loaded_later(self):
        result = self.watch("./host", self.libraries[0], CONVOY,
                            flags=["--where"])
        self.assert_verdict(result, "convoy")
        self.assertIn('"cruncher" computes at', self.done.stderr)

    def test_the_sampler_does_not_outlive_its_interpreter(self):
        for library in self.libraries:
            with self.subTest(library):
                self.watch("./host", *[library, BRIEF] * 3, flags=["--where"])
                self.assertIn("Verdict", self.done.stderr)

    def test_a_second_interpreter_is_never_none(self):
        if len(self.libraries) < 2:
            self.skipTest("needs two interpreters")
        result = self.watch("./host", self.libraries[0], "pass",
                            self.libraries[-1], CONVOY)
        self.assertIn(result["verdict"], ["convoy", "unobserved"])


class Programs(Watching):
    def test_a_library_that_waits_for_a_thread_as_it_loads(self):
        self.call("cc", "-shared", "-fPIC", "-o", "busy.so",
                  SOURCE / "tests/probe/busy_constructor.c")
        self.assert_verdict(self.watch(
            PYTHON, "-c", "import ctypes; ctypes.CDLL('./busy.so')"), "none")

    def test_a_fork_that_keeps_the_old_gil(self):
        def check(python):
            self.assert_verdict(self.program("in_a_bare_fork", python=python),
                                "convoy")
        self.each_python(check, least=(3, 7))

    def test_a_fork_into_another_pid_namespace(self):
        if subprocess.run(["unshare", "-Upf", "true"]).returncode != 0:
            self.skipTest("no namespaces here")
        self.assert_verdict(self.program("in_a_namespace"), "convoy")

    def test_an_exec_that_leaves_the_probe_behind(self):
        result = self.program("exec_beside_a_waiter")
        waiter = result["processes"][0]["threads"][1]
        self.assertLess(waiter["wait_s"], result["processes"][0]["elapsed_s"]
                        - 1)

    def test_a_stop_is_no_wait(self):
        process = self.start("convoy", "run", "-o", "run.json", PYTHON,
                             PROGRAMS, "stop_beside_a_waiter")
        pid = int(process.stdout.readline())
        eventually(lambda: state_of(pid) == state_of(process.pid) == "T")
        self.call("sleep", 1.5)
        os.kill(pid, signal.SIGCONT)  # and convoy follows
        self.finish(process)
        waiter = load("run.json")["processes"][0]["threads"][1]
        self.assertGreater(waiter["released_s"], 1.4)

    def test_tracemalloc_and_audit_hooks_never_meet_the_sampler(self):
        def check(python):
            self.program("stop_tracemalloc", python=python, flags=["--where"])
            self.assertIn("No line was sampled", self.done.stderr)
            self.program("audited", python=python, flags=["--where"])
            self.assertEqual(self.done.stdout, "[]\n")
            self.assertIn('"cruncher" computes at', self.done.stderr)
        self.each_python(check, least=(3, 9))
