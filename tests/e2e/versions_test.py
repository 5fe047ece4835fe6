"""Each release of CPython that the manual names, so that a missing one shows;
and what only a free-threaded build does."""
import re

from pythons import chosen, every_python
from support import SOURCE, need, unsanitized
from watching import PROGRAMS, Watching

CURED = SOURCE / "tests/probe/cured.py"
RELEASES = [f"3.{minor}" for minor in range(6, 16)] + ["3.14t"]


@unsanitized
class Releases(Watching):
    def find_and_cure(self, release):
        python = need([python for python in every_python()
                       if python.release == release], "CPython " + release)[0]
        result = self.program("convoy", python=python)
        self.assert_verdict(result, "convoy")
        self.assertEqual(result["processes"][0]["python"],
                         "%d.%d.%d" % python.version)
        self.watch(python, "-B", CURED, "naps", flags=["--policy=lend"])
        self.assertLess(int(self.done.stdout), 10)

    def test_the_readme_names_those_that_are_tested(self):
        self.assertRegex((SOURCE / "README.md").read_text(), re.escape(
            f"CPython {RELEASES[0]} to {RELEASES[-2]}"))


for each in RELEASES:
    setattr(Releases, "test_cpython_" + each.replace(".", "_"),
            lambda self, release=each: self.find_and_cure(release))


class FreeThreaded(Watching):
    def setUp(self):
        super().setUp()
        del self.env["PYTHON_GIL"]
        self.python = need(chosen(lambda python: python.is_free_threaded),
                           "a free-threaded CPython")[-1]

    def test_a_gil_that_stays_off_is_good_news(self):
        for flags in [], ["--policy=lend", "--where"]:
            result = self.program("imports_among_threads", python=self.python,
                                  flags=flags)
            self.assertEqual(self.done.stdout, "False\n")
            [process] = result["processes"]
            self.assertTrue(process["free_threaded"])
            self.assertNotEqual(result["verdict"], "unobserved")
            for thread in process["threads"]:  # no wait or hold runs on
                self.assertGreater(thread["released_s"], 0)
        result = self.program("contention", python=self.python)
        self.assert_verdict(result, "none")
        self.assertIn("its GIL stayed off", result["reason"])
        self.assertIn("no convoy to cure", " ".join(self.done.stderr.split()))

    def test_an_extension_turns_it_on_late_and_from_another_thread(self):
        self.compile("unmarked.c", "-shared", "-fPIC", "-ounmarked.so",
                     "-I", self.python.headers)
        self.env["PYTHONPATH"] = f"{self.folder}:{PROGRAMS.parent}"
        result = self.program("after_importing", "unmarked",
                              python=self.python, flags=["--where"])
        self.assert_verdict(result, "convoy")
        self.assertIn("compute() made the others wait", self.done.stderr)
        self.assertIn("but its GIL was on", self.done.stderr)
        self.watch(self.python, "-Bc", "import unmarked, cured; cured.naps()",
                   flags=["--policy=lend"])
        self.assertLess(int(self.done.stdout), 10)

    def test_a_sweep_gives_it_no_interval(self):
        cells = self.sweep("--python", self.python, "--spinners=0",
                           "--interval=5ms,1ms")["cells"]
        [cell] = [cell for cell in cells if cell["server"] != "convoy"]
        self.assertEqual((cell["policy"], cell["interval_us"]), ("none", None))
        self.assertIn("free-threaded", cell["server"])
