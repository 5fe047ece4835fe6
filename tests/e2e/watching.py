"""What the tests of `convoy run` share."""
import pathlib
import signal
import sys

from pythons import OLDEST, chosen
from support import BUILD, SOURCE, Case, load, need

PROBE = BUILD / "libconvoy-probe.so"
PACKAGE = BUILD / "package"
CHECKED = BUILD / "checked"  # has both, with their assertions
PROGRAMS = SOURCE / "tests/probe/programs.py"
PYTHON = sys.executable


def line_of(comment, path=PROGRAMS):
    lines = path.read_text().splitlines()
    return next(n for n, line in enumerate(lines, 1) if line.endswith(comment))


class Watching(Case):
    def setUp(self):
        super().setUp()
        self.env["PYTHON_GIL"] = "1"  # a free-threaded build is then as others

    def each_python(self, check, least=OLDEST, below=(4,),
                    suits=lambda python: True, name=None):
        able = chosen(lambda python: least <= python.version < below
                      and suits(python))
        span = " to before ".join(".".join(map(str, version))
                                  for version in (least, below)
                                  if version != (4,))
        for python in need(able, name or "a CPython from " + span):
            signal.alarm(self.timeout)  # however many the machine has
            with self.subTest(python.path):
                check(python)

    def compile(self, source, *flags):
        self.call("cc", "-D_GNU_SOURCE", "-pthread",
                  SOURCE / "tests/probe" / source, *flags)

    def watch(self, *command, flags=(), **options):
        """Returns the result. The streams are left in self.done."""
        pathlib.Path("run.json").unlink(missing_ok=True)
        self.done = self.call("convoy", "run", "-o", "run.json", *flags, "--",
                              *command, **options)
        return load("run.json")

    def program(self, *words, python=PYTHON, **options):
        return self.watch(python, "-B", PROGRAMS, *words, **options)

    def assert_verdict(self, result, verdict):
        self.assertEqual(result["verdict"], verdict, self.done.stderr)
        self.assertIn("Verdict: " + verdict, self.done.stderr)
