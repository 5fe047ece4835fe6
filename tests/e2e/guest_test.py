"""The probe as a guest in unusual programs: it harms none, and says when it
cannot see."""
import glob
import os
import re
import signal
import subprocess

from pythons import chosen, describe, every_python
from support import SOURCE, eventually, load, need, need_root, slow, state_of
from watching import PROGRAMS, PYTHON, Watching

CONVOY = 'import sys; sys.argv = ["", "convoy"]\n' + PROGRAMS.read_text()
BRIEF = """import sys, threading, time
sys.setswitchinterval(0.1)
thread = threading.Thread(target=int); thread.start(); thread.join()
end = time.time() + 0.05
while time.time() < end: pass"""


class Hosts(Watching):
    def setUp(self):
        super().setUp()
        self.compile("host.c", "-o", "host")
        self.libraries = need([python.libpython for python in chosen(
            lambda python: python.version >= (3, 8) and python.libpython)],
            "a shared libpython")

    def test_an_interpreter_that_is_loaded_later(self):
        result = self.watch("./host", self.libraries[0], CONVOY,
                            flags=["--where"])
        self.assert_verdict(result, "convoy")
        self.assertIn("compute() made the others wait", self.done.stderr)

    def test_interpreters_that_come_and_go_while_they_are_read(self):
        for library in self.libraries:
            with self.subTest(library):
                self.watch("./host", *[library, BRIEF] * 3, flags=["--where"])
                self.assertIn("Verdict", self.done.stderr)

    def test_a_second_interpreter_is_never_none(self):
        libraries = [python.libpython for python in every_python()
                     if python.version >= (3, 8) and python.libpython]
        need(libraries[1:], "two shared libpythons")
        result = self.watch("./host", libraries[0], "pass",
                            libraries[-1], CONVOY)
        self.assertIn(result["verdict"], ["convoy", "unobserved"])


class Embedders(Watching):
    """These use the system's Python, which any user can read."""

    def setUp(self):
        super().setUp()
        self.python = need(os.path.exists("/usr/bin/python3")
                           and describe("/usr/bin/python3"), "python3")
        self.libpython = need(self.python.libpython, "libpython3-dev")
        self.env["PATH"] = self.env["PATH"].split(":")[0] + ":/usr/bin:/bin"

    def test_a_host_that_gives_up_root_before_it_loads_python(self):
        need_root()
        self.compile("host.c", "-o", "host")
        self.env["NOBODY"] = "1"
        result = self.watch("./host", self.libpython,
                            "import os; print(os.getuid(), flush=True)\n"
                            + CONVOY)
        self.assertEqual(self.done.stdout, "65534\n")
        self.assert_verdict(result, "convoy")

    def test_one_whose_code_is_in_two_segments(self):
        archive = need(glob.glob(f"/usr/lib/python{self.python.release}/"
                                 "config-*/libpython*[0-9].a"),
                       "libpython3-dev")[0]
        # Debian 13's archive lacks the code of a hash that we do not use.
        self.compile("embedder.c", "-no-pie", "-rdynamic", "-fno-lto", archive,
                     "-T", SOURCE / "tests/probe/far_code.ld",
                     "-Wl,--unresolved-symbols=ignore-in-object-files",
                     "-lm", "-lz", "-lexpat")
        segments = self.call("readelf", "-lW", "a.out").stdout
        self.assertEqual(len(re.findall("LOAD.* R E ", segments)), 2)
        self.assert_verdict(self.program("convoy", python="./a.out"), "convoy")

    def test_one_whose_list_of_segments_was_moved(self):
        self.compile("host.c", "-o", "host")
        self.call(PYTHON, SOURCE / "tests/probe/move_segments.py",
                  self.libpython, "moved.so")
        self.assert_verdict(self.watch("./host", "./moved.so", CONVOY),
                            "convoy")

    def test_a_library_that_starts_python_before_the_probe_has_started(self):
        self.compile("embedder.c", "-DEARLY", "-shared", "-fPIC",
                     self.libpython)
        self.env["CODE"] = CONVOY
        self.assert_verdict(self.watch(
            "sh", "-c", 'LD_PRELOAD="$LD_PRELOAD:./a.out" exec /bin/true'),
            "convoy")


class Programs(Watching):
    def test_the_probe_needs_none_of_the_loaders_locks(self):
        self.compile("loader.c", "-shared", "-fPIC", "-o", "loader.so")
        self.each_python(lambda python: self.assert_verdict(self.program(
            "beside_a_blocked_loader", "./loader.so", python=python),
            "convoy"))

    def test_every_function_behaves_and_so_do_their_older_kinds(self):
        self.compile("every_call.c")
        self.call("./a.out")
        self.watch("./a.out", flags=["--policy=lend"])

    def test_a_fork_that_keeps_the_old_gil(self):
        def check(python):
            self.assert_verdict(self.program("in_a_bare_fork", python=python),
                                "convoy")
        self.each_python(check, least=(3, 7))

    def test_a_fork_into_another_pid_namespace(self):
        if subprocess.run(["unshare", "-Upf", "true"]).returncode != 0:
            self.skipTest("needs user namespaces")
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

    def test_tracemalloc_and_audit_hooks_notice_nothing(self):
        def check(python):
            for program in "under_tracemalloc", "audited":
                self.program(program, python=python, flags=["--where"])
                self.assertIn("compute() made the others", self.done.stderr)
            self.assertEqual(self.done.stdout, "[]\n")
        self.each_python(check, least=(3, 8))


class Subinterpreters(Watching):
    def test_those_that_have_ended_leave_room_and_are_not_counted(self):
        def check(python):
            result = self.program("short_subinterpreters", 12, python=python)
            self.assert_verdict(result, "convoy")
            self.assertEqual(result["processes"][0]["gils"], 3)
        self.each_python(check, least=(3, 12))

    @slow
    def test_more_of_them_than_the_probe_has_room_for(self):
        def check(python):
            result = self.program("short_subinterpreters", 300, python=python)
            self.assertEqual(result["missed"]["gils"], 0)
            self.assertEqual(result["processes"][0]["gils"], 3)
        self.each_python(check, least=(3, 12))

    def test_a_request_that_cannot_be_heard_is_not_blamed_on_a_c_call(self):
        def check(python):
            for who, is_unheard in ("other", True), ("main", False):
                result = self.program("beside_a_shared_gil", who,
                                      python=python, flags=["--policy=lend"])
                self.assert_verdict(result, "long-holds")
                words = " ".join(self.done.stderr.split())
                self.assertEqual("another interpreter" in words, is_unheard)
                self.assertEqual("C call" in words, not is_unheard)
        self.each_python(check, least=(3, 9), below=(3, 13))

    def test_from_3_13_it_is_heard(self):
        def check(python):
            result = self.program("beside_a_shared_gil", "other",
                                  python=python)
            main = result["processes"][0]["threads"][0]
            self.assertEqual(main["unheard_wait_s"], 0)
            self.assertGreater(main["drop_requests_won"], 2)
        self.each_python(check, least=(3, 13))
