"""`convoy run --where`: which code is to blame, and how it is told."""
import json
import pathlib
import re

from support import SOURCE, majority, slow
from watching import PYTHON, Watching, line_of

BLAMED = SOURCE / "tests/probe/blamed.py"


def wait_in(entries, function):
    return sum(entry["wait_s"] for entry in entries
               if entry["function"].startswith(function))


class Blaming(Watching):
    def blame(self, *words, python=PYTHON, flags=()):
        """Returns the first process. The summary is left in self.text."""
        self.result = self.watch(python, "-B", BLAMED, *words,
                                 flags=["--where", *flags])
        self.text = " ".join(self.done.stderr.split())
        return self.result["processes"][0]

    def report(self, *flags):
        return self.call("convoy", "report", "run.json", *flags).stdout


class Answers(Blaming):
    def assert_three_to_one(self, *words):
        """Samples are a matter of chance, and so is a busy machine."""
        def is_close():
            holders = self.blame(*words)["holders"]
            truth = float(self.done.stdout) * wait_in(holders, "minor")
            return (0.8 * truth < wait_in(holders, "major") < 1.25 * truth,
                    self.done.stdout + self.done.stderr)
        majority(is_close, runs=5)

    def test_two_culprits_in_one_thread(self):
        self.assert_three_to_one("one_thread")

    def test_two_culprits_in_two_threads(self):
        self.assert_three_to_one("two_threads")

    @slow
    def test_two_long_calls(self):
        self.assert_three_to_one("long_calls")

    @slow
    def test_three_waiters_weigh_three_times_as_much_as_one(self):
        self.assert_three_to_one("by_waiters")

    def test_computing_while_nobody_waits_gets_no_blame(self):
        def check():  # a thread that is slow to start does wait for it
            holders = self.blame("innocent")["holders"]
            self.assertEqual(holders[0]["function"], "major")
            return (wait_in(holders, "bystander")
                    < wait_in(holders, "major") / 10, self.done.stderr)
        majority(check)

    def test_holders_and_waiters_in_every_python(self):
        def check(python):
            process = self.blame("rivals", python=python)
            holders, waiters = process["holders"], process["waiters"]
            waited = sum(thread["wait_s"] for thread in process["threads"])
            for entries in holders, waiters:
                times = [entry["wait_s"] for entry in entries]
                self.assertEqual(times, sorted(times, reverse=True))
                self.assertLess(sum(times), waited + 0.001)
                self.assertGreater(sum(times), waited / 4)
            self.assertIn(holders[0]["function"], ("major", "minor"))
            self.assertEqual(holders[0]["file"], str(BLAMED))
            self.assertFalse(any(holder["gc"] for holder in holders
                                 if holder["function"] == "major"))
            chief = {entry["function"]: entry for entry in waiters[::-1]}
            self.assertTrue(chief["major"]["interrupted"])
            self.assertEqual(
                (chief["ticker"]["line"], chief["ticker"]["interrupted"]),
                (line_of("that waits", BLAMED), False))
        self.each_python(check)

    def test_the_line_is_the_users_with_the_library_call_beside_it(self):
        holder = self.blame("in_a_library")["holders"][0]
        self.assertEqual((holder["line"], holder["call"]["path"]),
                         (line_of("a library", BLAMED), "fractions.py"))
        self.assertRegex(self.text, r"in add_up, calling \S*__new__")

    def test_the_collector_is_named_and_gets_advice_of_its_own(self):
        def check(python):
            holder = self.blame("collects", python=python)["holders"][0]
            line = line_of("that collects", BLAMED)
            self.assertEqual((holder["gc"], holder["line"]), (True, line))
            self.assertIn(f"The garbage collector, at blamed.py:{line}, made",
                          self.text)
            self.assertIn("What would help: call gc.freeze()", self.text)
            self.assertNotIn("release the GIL", self.text)
        self.each_python(check, least=(3, 7))

    def test_so_is_one_that_nobody_asked_for(self):
        holders = self.blame("collects", "unasked")["holders"]
        self.assertTrue(any(holder["gc"] for holder in holders[:3]))

    def test_and_one_that_calls_back(self):
        holders = self.blame("collects", "with_a_callback")["holders"]
        self.assertTrue(holders[0]["gc"])

    def test_a_long_call_is_not_taken_for_the_collector(self):
        self.blame("long_calls", 1, 0.05)
        self.assertIn("major_in_c() made the others wait", self.text)
        self.assertNotIn("gc.freeze", self.text)

    def test_an_episode_shows_in_the_history(self):
        process = self.blame("episode")
        steps = self.result["history"]["wait_s"]
        self.assertAlmostEqual(sum(steps), sum(
            thread["wait_s"] for thread in process["threads"]), delta=0.05)
        worst = steps.index(max(steps)) * self.result["history"]["step_s"]
        self.assertGreater(worst, 0.6)


class Guest(Blaming):
    def test_reading_a_name_runs_none_of_the_programs_code(self):
        self.blame("odd_name")
        self.assertEqual(self.done.stdout, "0\n")

    def test_it_adds_no_thread_and_no_switch(self):
        self.blame("sections")
        self.assertEqual(self.done.stdout, "0 2\n")


class Summary(Blaming):
    def test_a_pool_is_one_row_unless_all_is_asked_for(self):
        self.assertEqual(len(self.blame("pool")["threads"]), 5)
        self.assertIn("clerk_* (4)", self.text)
        self.assertNotIn("clerk_0", self.text.partition("Holding")[2])
        self.assertRegex(self.text, r"major\(\) made the others wait .*"
                                    r"ticker\(\) did most of that waiting")
        self.assertIn("a process of its own for major()", self.text)
        self.assertIn("clerk_3", self.report("--all"))
        self.assertRegex(self.report("--format=csv"), "(?s)^thread,.*clerk_3")
        self.blame("pool", flags=["--all"])
        self.assertIn("clerk_3", self.text)

    def test_workers_are_summed_and_their_idle_parent_is_left_out(self):
        self.blame("workers")
        *workers, parent = self.result["processes"]
        self.assertEqual(self.text.count("Code that made others wait"), 1)
        shown = re.search(r"over 2 processes .*? ([\d.]+) (m?)s", self.text)
        self.assertAlmostEqual(
            float(shown[1]) / (1000 if shown[2] else 1),
            sum(wait_in(one["holders"], "major") for one in workers),
            delta=0.011)
        self.assertNotIn(f"Process {parent['pid']} ", self.text)
        self.assertIn("1 process that lost nothing", self.text)
        self.assertIn(f"Process {parent['pid']} ", self.report("--all"))


class Stacks(Blaming):
    def folded(self, *words):
        self.call("convoy", "run", "-o", "run.folded", PYTHON, BLAMED, *words)
        lines = pathlib.Path("run.folded").read_text().splitlines()
        stacks = [line.rsplit(" ", 1) for line in lines]
        return sorted((int(us), names.split(";")) for names, us in stacks)

    def heaviest(self, *words):
        return [names for _, names in self.folded(*words)
                if names[0] == "Waiting caused"][-1]

    def test_stacks_are_whole(self):
        names = self.heaviest("deep", 300)
        self.assertEqual(sum(n.startswith("descend ") for n in names), 301)
        self.assertRegex(names[1], r"^<module> \(blamed.py:\d+\)$")
        self.assertTrue(names[-1].startswith("major "))

    def test_one_past_the_limit_keeps_its_inner_end(self):
        names = self.heaviest("deep", 1500)
        self.assertEqual(names[1], "[outer frames left out]")
        self.assertTrue(names[-1].startswith("major "))

    def test_names_stay_text(self):
        self.assertEqual(self.heaviest("named", "a;b\n.py", "c;d\033")[-1],
                         "c,d  (a,b .py:2)")
        holder = self.blame("named", "caf\udce9 \u00e9.py", "f")["holders"][0]
        self.assertEqual(holder["file"], "caf? \u00e9.py")

    def test_a_result_without_stacks_says_how_to_get_them(self):
        self.program("none")
        self.refused("convoy run --where", "convoy", "report", "run.json",
                     "-o", "run.folded", status=1)

    def test_a_damaged_result_is_still_shown(self):
        self.blame("rivals")
        process = self.result["processes"][0]
        process["holders"] += [None, {"wait_s": -1, "path": "x" * 9}]
        process["stacks"]["holders"] += [
            7, {"frames": "-1 99999 x", "wait_s": 1e300}]
        self.result["frames"][0] = {}
        self.result["history"] |= {"step_s": 0, "convoy_wait_s": 1}
        pathlib.Path("run.json").write_text(json.dumps(self.result))
        for kind in "table", "html", "folded":
            self.assertIn("major", self.report("--all", "-f", kind))
