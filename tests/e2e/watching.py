"""What the tests of `convoy run` share."""
import functools
import glob
import os
import pathlib
import shutil
import signal
import subprocess
import sys

from support import SANITIZED, SOURCE, Case, load

PROGRAMS = SOURCE / "tests/probe/programs.py"
PYTHON = sys.executable


@functools.cache
def pythons():
    """Every interpreter on the machine, with its version: (3, 11)."""
    pyenv = os.environ.get("PYENV_ROOT", os.path.expanduser("~/.pyenv"))
    names = [PYTHON, "/usr/bin/python3", "python2.7",
             *(f"python3.{minor}" for minor in range(6, 14)),
             *glob.glob(pyenv + "/versions/[23]*[0-9]/bin/python")]
    found = {}
    for path in filter(None, map(shutil.which, names)):
        words = subprocess.run(
            [path, "-c", "import sys; print('%d %d ' % sys.version_info[:2]"
             " + sys.executable)"], capture_output=True,
            text=True).stdout.strip().split(" ", 2)
        if len(words) == 3:
            found[os.path.realpath(words[2])] = int(words[0]), int(words[1])
    return found


def line_of(comment):
    lines = PROGRAMS.read_text().splitlines()
    return next(n for n, line in enumerate(lines, 1) if line.endswith(comment))


class Watching(Case):
    def each_python(self, check, least=(3, 6)):
        chosen = [path for path, version in pythons().items()
                  if least <= version <= (3, 13)]
        if not chosen:
            self.skipTest("no such interpreter here")
        # The probe's library takes no sanitizer, so one is enough there.
        for python in chosen[:1] if SANITIZED else chosen:
            signal.alarm(self.timeout)  # however many the machine has
            with self.subTest(python):
                check(python)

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
