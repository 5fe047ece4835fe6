"""Tails: the longest waits, their causes and their lines."""
import pathlib
import re
import signal
import time

from support import SOURCE, load, majority, slow
from watching import PYTHON, Watching, line_of

STALLED = SOURCE / "tests/probe/stalled.py"
STALLS_AT = line_of("that stalls", STALLED)


class Stalling(Watching):
    def stalled(self, *words, python=PYTHON, flags=("--where",), **options):
        """Returns the first process. The summary is left in self.text."""
        result = self.watch(python, "-B", STALLED, *words, flags=flags,
                            **options)
        self.text = " ".join(self.done.stderr.split())
        return result["processes"][0]


class Stalls(Stalling):
    def test_one_stall_is_a_verdict_with_its_time_and_line(self):
        process = self.stalled("once", flags=["--where", "--stall=60ms"])
        stall = process["stalls"][0]
        self.assertEqual(process["verdict"], "long-holds", self.text)
        self.assertEqual(
            [stall[key] for key in ("waiter", "holder", "holder_tid", "cause",
                                    "file", "line", "function")],
            ["pulse", "MainThread", process["pid"], "long-holds",
             str(STALLED), STALLS_AT, "flush"])
        self.assertGreater(stall["wait_s"], 0.1)
        self.assertGreater(stall["at_s"], 1.5)
        self.assertIn('(long-holds): "pulse" waited behind "MainThread", at '
                      f"stalled.py:{STALLS_AT} in flush", self.text)
        self.call("convoy", "report", "run.json", "-o", "run.html")
        self.assertRegex(pathlib.Path("run.html").read_text(),
                         r'class="mark[^>]*><title>[^<]*pulse[^<]* in flush')

    def test_one_under_the_bound_is_only_shown(self):
        def passes():
            process = self.stalled("once", flags=["--where", "--stall=1s"])
            self.assertRegex(self.text, "Code that made others wait .* in "
                                        "flush .*The longest waits")
            return process["verdict"] == "none", self.text
        majority(passes)
        self.refused("--stall", "convoy", "run", "--stall=0", "true")

    def test_a_second_cause_is_named_and_fails_the_gate(self):
        def check():
            process = self.stalled("convoy_and_stall", status=90,
                                   flags=["--fail-on=long-holds"])
            self.assertIsNone(process["stalls"][0]["line"])
            return ([cause["cause"] for cause in process["causes"]]
                    == ["convoy", "long-holds"], self.text)
        majority(check)
        self.assertRegex(self.text, "--policy lend.*A further cause: long-"
                                    "holds.*not even lend.*further cause is")

    def test_the_ten_longest_and_the_percentiles(self):
        process = self.stalled("convoy_and_stall", flags=[])
        waits = [stall["wait_s"] for stall in process["stalls"]]
        self.assertEqual(waits, sorted(waits, reverse=True))
        self.assertEqual(len(waits), 10)
        self.assertGreaterEqual(waits[-1], 0.03)
        pulse = process["threads"][1]
        self.assertAlmostEqual(waits[0], pulse["longest_wait_s"], delta=0.001)
        self.assertEqual(pulse["p99_wait_s"], pulse["longest_wait_s"])
        self.assertTrue(0.028 < pulse["p50_wait_s"] <= 1.07 * waits[-1])

    def test_a_holder_without_a_cpu_is_named_and_fails_no_gate(self):
        def check():
            process = self.stalled("starved", flags=[])
            return (process["stalls"][0]["cause"] == "no-cpu"
                    and "long-holds" not in str(process["causes"])
                    and "had no CPU, as on a busy" in self.text,
                    self.text)
        majority(check)

    @slow
    def test_nor_does_a_pause_of_the_whole_process(self):
        def check(policy):
            process = self.stalled("paused", flags=["--policy", policy])
            return "long-holds" not in str(process["causes"]), self.text
        for policy in "cpython", "lend":
            majority(lambda: check(policy))

    @slow
    def test_calls_a_little_over_the_interval_are_not_advised_lend(self):
        def check():
            process = self.stalled("calls_of_8_ms")
            return process["verdict"] == "long-holds", self.text
        majority(check)
        self.assertNotIn("--policy lend", self.text)


class Names(Stalling):
    def test_a_long_operator_is_not_blamed_on_what_follows(self):
        def check(python):
            process = self.stalled("long_operator", python=python)
            lines = [(holder["function"], holder["line"])
                     for holder in process["holders"]]
            self.assertIn(("contains", line_of("that searches", STALLED)),
                          lines[:2])
            # The holder does give way there, so it may be listed as waiting.
            self.assertNotIn("passes_on", re.sub(
                r"% interrupted \S+ in passes_on", "", self.text))
        self.each_python(check)

    def test_a_hold_that_never_ends(self):
        run = self.start("convoy", "run", "--where", "-o", "run.json", PYTHON,
                         STALLED, "wedge")
        run.stdout.readline()
        time.sleep(1)
        run.terminate()
        self.assertIn("flush() made the others wait",
                      self.finish(run, -signal.SIGTERM).stderr)
        process = load("run.json")["processes"][0]
        self.assertGreater(process["holders"][0]["wait_s"], 0.5)
        self.assertEqual(process["stalls"][0]["line"], STALLS_AT)

    def test_namesakes_have_a_row_each(self):
        def check(python):
            holders = self.stalled("namesakes", python=python)["holders"]
            rows = re.findall(r"% stalled.py:\d+ in (\S*save)", self.text)
            self.assertEqual(sorted(rows), ["save"] * 2 if python.version
                             < (3, 11) else ["Jpeg.save", "Tiff.save"])
            self.assertEqual(holders[0]["function"], "save")
            self.assertIn(holders[0]["qualname"], rows)
        self.each_python(check)

    def test_a_small_part_makes_no_headline(self):
        self.stalled("many_functions")
        self.assertIn("No one function caused much", self.text)
        self.assertNotIn("made the others wait", self.text)
