"""Hosts that are easily harmed, with the cure preloaded and imported.

CONVOY_SOAK=full runs each fifty times.
"""
import glob
import os

from support import SOURCE, need
from watching import PACKAGE, PROBE, PYTHON, Watching

UNHARMED = SOURCE / "tests/probe/unharmed.py"
LONG_AGO = "2020-01-01 00:00:00"  # libfaketime runs on from it after an @
RUNS = 50 if os.environ.get("CONVOY_SOAK") == "full" else 2


class Harming(Watching):
    timeout = 60 + 6 * RUNS

    def each_way(self, check, behind=""):
        """`check` gets words for env. `behind` is preloaded in either way."""
        self.env["PYTHONPATH"] = str(PACKAGE)
        for way in ([f"LD_PRELOAD={PROBE}:{behind}", "CONVOY_POLICY=lend"],
                    [f"LD_PRELOAD={behind}", "CONVOY_TEST_IMPORTS=1"]):
            with self.subTest(way[1]):
                check(way)

    def unharmed(self, *words, env, before=(), python=PYTHON):
        return self.call(*before, "env", *env, python, "-BWignore", UNHARMED,
                         *words)


class Clocks(Harming):
    def setUp(self):
        super().setUp()
        self.faketime = need(glob.glob("/usr/lib/*/faketime/libfaketime.so.1"),
                             "libfaketime")[0]

    def test_one_that_is_wrong_or_stands_still_hangs_nobody(self):
        def check(way):
            for clock in ["@" + LONG_AGO, LONG_AGO] * RUNS:
                self.unharmed("beside_spinners",
                              env=[*way, "FAKETIME=" + clock])
        self.each_way(check, behind=self.faketime)

    def test_the_module_counts_in_real_time(self):
        self.each_way(lambda way: self.assertGreaterEqual(float(self.call(
            "env", *way, "FAKETIME=" + LONG_AGO, PYTHON, "-Bc",
            "import convoy, select\n"
            "with convoy.watch() as block: select.select([], [], [], 0.05)\n"
            "print(block.elapsed_s)").stdout), 0.05), behind=self.faketime)
