"""Hosts that are easily harmed, with the cure preloaded and imported.

CONVOY_SOAK=full runs each fifty times.
"""
import glob
import os
import pathlib
import signal

from pythons import describe
from support import (SOURCE, eventually, majority, need, need_program,
                     need_root)
from watching import CHECKED, PACKAGE, PROBE, PYTHON, Watching

CURED = SOURCE / "tests/probe/cured.py"
UNHARMED = SOURCE / "tests/probe/unharmed.py"
LONG_AGO = "2020-01-01 00:00:00"  # libfaketime runs on from it after an @
RUNS = 50 if os.environ.get("CONVOY_SOAK") == "full" else 1


class Harming(Watching):
    timeout = 60 + 6 * RUNS

    def each_way(self, check, behind=""):
        """`check` gets the start of a command that ends in an interpreter.
        `behind` is preloaded in either way."""
        def check_both(python):
            for way in (
                    [f"LD_PRELOAD={PROBE}:{behind}", "CONVOY_POLICY=lend"],
                    [f"LD_PRELOAD={behind}", "CONVOY_TEST_IMPORTS=1"]):
                with self.subTest(way[1]):
                    check(["env", *way, python, "-BWignore"])
        self.env["PYTHONPATH"] = str(PACKAGE)
        self.each_python(check_both, least=(3, 8))

    def each_run(self, name, before=(), behind="", **options):
        self.each_way(lambda way: [
            self.call(*before, *way, UNHARMED, name, **options)
            for _ in range(RUNS)], behind)


class Assertions(Harming):
    def test_only_the_test_builds_have_any(self):
        for name in PROBE.name, "libconvoy-module.so":
            self.assertEqual(["__assert_fail" in self.call(
                "nm", "-Du", package / "convoy/lib/convoy" / name).stdout
                for package in (PACKAGE, CHECKED)], [False, True])


class Clocks(Harming):
    def setUp(self):
        super().setUp()
        self.faketime = need(glob.glob("/usr/lib/*/faketime/libfaketime.so.1"),
                             "libfaketime")[0]

    def test_one_that_is_wrong_or_stands_still_hangs_nobody(self):
        for clock in "@" + LONG_AGO, LONG_AGO:
            self.each_run("beside_spinners", ["env", "FAKETIME=" + clock],
                          self.faketime)

    def test_the_module_counts_in_real_time(self):
        self.each_way(lambda way: self.assertGreaterEqual(float(self.call(
            "env", "FAKETIME=" + LONG_AGO, *way, "-c",
            "import convoy, select\n"
            "with convoy.watch() as block: select.select([], [], [], 0.05)\n"
            "print(block.elapsed_s)").stdout), 0.05), self.faketime)


class Forks(Harming):
    def test_with_a_filter_and_no_descriptor_left(self):
        self.each_run("with_no_descriptor_left")

    def test_with_a_filter_and_no_proc(self):
        need_root()
        self.each_run("in_an_empty_root")

    def test_children_that_are_killed_leave_nothing_behind(self):
        self.each_run("killing_its_children")

    def test_nor_do_they_keep_later_ones_from_counting(self):
        self.call("env", f"PYTHONPATH={PACKAGE}", "CONVOY_TEST_IMPORTS=1",
                  PYTHON, "-B", UNHARMED, "outliving_many_workers")

    def test_a_child_without_handlers_does_not_end_its_parents_record(self):
        self.call("env", f"PYTHONPATH={PACKAGE}", "CONVOY_TEST_IMPORTS=1",
                  f"LD_PRELOAD={PROBE}", PYTHON, "-B", UNHARMED,
                  "beside_a_bare_child")

    def test_the_helper_is_no_child_of_the_programs(self):
        self.each_run("without_children", preexec_fn=lambda: (
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])))

    def test_nor_the_first_of_a_new_pid_namespace(self):
        need_root()
        self.each_run("first_child_is_first", before=["unshare", "--pid"])

    def test_a_kill_just_as_the_segment_is_made_leaves_nothing(self):
        def segments():
            lines = pathlib.Path("/proc/sysvipc/shm").read_text().splitlines()
            return {row[1]: int(row[4]) for row in map(str.split, lines[1:])}
        tracer = self.start(
            need_program("strace"), "-f", "-ocalls", "-eshmget",
            "-einject=shmget:delay_exit=2s", "setsid", "env",
            f"LD_PRELOAD={PROBE}", PYTHON, "-c", "import time; time.sleep(60)")
        [made] = eventually(lambda: [name for name, maker in segments().items()
                                     if maker in self.processes()])
        os.killpg(int(pathlib.Path(
            f"/proc/{tracer.pid}/task/{tracer.pid}/children").read_text()),
            signal.SIGKILL)
        self.finish(tracer, -signal.SIGKILL)
        self.assertNotIn(made, segments())


class Yields(Harming):
    def test_each_kind_lets_a_waiting_thread_in(self):
        def measure(way):
            kinds = ["sleep", "select", "poll", "epoll"]
            version = way[-2].version
            if version >= (3, 10, 8) and version != (3, 11, 0):
                # In the others it does not release the GIL.
                kinds.append("sched_yield")
            slow = self.call(*way, CURED, "pollers", *kinds).stdout.split()
            return slow == ["0"] * len(kinds), dict(zip(kinds, slow))
        self.each_way(lambda way: majority(lambda: measure(way)))


class NewerPython(Harming):
    """There is none yet, so a real one is made to say that it is."""

    def setUp(self):
        super().setUp()
        python = describe("/usr/bin/python3")
        version = b"%d.%d.%d\0" % python.version
        pathlib.Path("python").write_bytes(
            pathlib.Path(python.path).read_bytes().replace(
                version, b"3.99" + version[4:]))
        os.chmod("python", 0o755)
        self.env["PYTHONPATH"] = str(PACKAGE)

    def slow_naps(self, *settings):
        self.result = self.watch("./python", "-B", CURED, "naps", 0.04,
                                 flags=["--policy=lend", *settings])
        return int(self.done.stdout)

    def test_it_is_counted_but_not_cured_and_is_told_so(self):
        self.assertEqual(self.slow_naps("--interval=1ms"), 10)
        self.assertEqual(self.result["processes"][0]["lend"], "off")
        self.assertGreater(sum(thread["wait_s"] for thread in
                               self.result["processes"][0]["threads"]), 0.3)
        self.assertRegex(self.done.stderr,
                         r"^convoy: no cure: .*CONVOY_CURE_UNTESTED=on.*\n\n")

    def test_the_module_warns_once(self):
        done = self.call("./python", "-Bc", "import convoy\n"
                         "print(convoy.lend(), convoy.lend())\n"
                         "with convoy.watch() as block: pass\n"
                         "print(block.verdict)")
        self.assertEqual(done.stdout, "False False\nnone\n")
        self.assertRegex(done.stderr, r"^.*does not cure.*UNTESTED=on.*\n$")

    def test_a_variable_overrides_that(self):
        self.env["CONVOY_CURE_UNTESTED"] = "on"
        done = self.call("env", "CONVOY_TEST_IMPORTS=1", "./python", "-B",
                         CURED, "naps")
        self.assertLess(int(done.stdout), 10)
        self.assertEqual(done.stderr, "")
