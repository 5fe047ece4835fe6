"""lend in real interpreters: it cures, and it does no harm.

CONVOY_SOAK=full starts an interpreter a thousand times instead of twenty.
"""
import os

from support import CPUS, SOURCE, majority, on_cpus, two_cpus
from watching import CHECKED, PROBE, PYTHON, Watching

CURED = SOURCE / "tests/probe/cured.py"
LEND = ["--policy", "lend"]
STARTS = 1000 if os.environ.get("CONVOY_SOAK") == "full" else 20


class Cure(Watching):
    timeout = 450 + STARTS // 2

    def lend(self, *words, python=PYTHON, flags=(), **options):
        """Returns the program's output, word by word."""
        self.result = self.watch(python, "-B", CURED, *words,
                                 flags=[*LEND, *flags], **options)
        return self.done.stdout.split()

    def unwatched(self, *words, policy="lend", python=PYTHON,
                  probe=CHECKED / PROBE.name):
        return self.call("env", f"LD_PRELOAD={probe}",
                         f"CONVOY_POLICY={policy}", python, "-BWignore", CURED,
                         *words)

    def assert_cured(self, counts):
        """It takes a slow nap or two to notice the spinner."""
        self.assertTrue(counts and all(int(count) < 10 for count in counts),
                        counts)

    def test_without_it_the_naps_are_slow(self):
        self.assertEqual(
            self.unwatched("naps", 0.05, policy="CPython").stdout, "10\n")

    def test_every_version_and_its_forks(self):
        self.each_python(lambda python: self.assert_cured(
            self.lend("naps_in_a_fork", python=python)))
        self.assertEqual(self.result["policy"], "lend")

    def test_a_subinterpreter(self):
        self.each_python(lambda python: self.assert_cured(self.lend(
            "naps_in_a_subinterpreter", python=python)), least=(3, 12))

    def test_on_one_cpu_and_under_where(self):
        self.assert_cured(self.lend("naps", preexec_fn=on_cpus(CPUS[-1])))
        self.assert_cured(self.lend("naps", flags=["--where"]))

    def test_the_environment_alone_switches_it_on(self):
        done = self.unwatched("naps", probe=PROBE)
        self.assert_cured(done.stdout.split())
        self.assertEqual(done.stderr, "")

    def test_convoy_run_inherits_the_policy_and_says_so(self):
        self.env["CONVOY_POLICY"] = "lend"
        self.assertEqual(self.watch(PYTHON, "-c", "")["policy"], "lend")
        self.assertIn("lend was on", self.done.stderr)

    def test_another_policy_is_refused_by_name(self):
        done = self.call("convoy", "run", "--policy=bfs", "true", status=2)
        self.assertRegex(done.stderr, "'bfs'.*cpython, lend")
        done = self.unwatched("pipeline", 1, policy="bfs")
        self.assertRegex(done.stderr, "^convoy: CONVOY_POLICY=bfs is ignored")
        self.assertEqual(done.stdout, "True\n")

    def test_a_very_long_interval_still_keeps_other_threads_out(self):
        self.each_python(lambda python: self.assertEqual(
            self.unwatched("uninterrupted", python=python).stdout, "0\n"))

    def test_nobody_starves_at_any_interval(self):
        for interval in "1us", "5ms", "50ms":
            self.lend("crowd", flags=["--interval", interval])

    def test_an_idle_program_uses_no_cpu_and_has_no_thread_of_ours(self):
        self.assertEqual(self.unwatched("idles").stdout, "1\n")

    def total(self, field):
        return sum(thread[field]
                   for thread in self.result["processes"][0]["threads"])

    def assert_seldom_waits(self, *words, **options):
        def measure():  # on a busy machine a release may not be short
            self.lend(*words, **options)
            return (self.total("waits") < self.total("acquisitions") / 10,
                    self.done.stderr)
        majority(measure)

    def test_a_consumer_does_not_preempt_its_producer_at_each_item(self):
        self.assertEqual(self.lend("pipeline", 50000), ["True"])
        self.assertLess(self.total("drop_requests"), 50000 / 10)

    def test_but_an_item_now_and_then_does_not_wait(self):
        """A consumer that keeps losing its CPU seems to have a pile."""
        def measure():
            counts = self.lend("slow_items")
            return max(map(int, counts)) < 10, counts
        majority(measure)

    def test_short_releases_are_no_hand_overs(self):
        def check(python):
            for when in "after", "beside":
                self.assert_seldom_waits(f"short_releases_{when}_a_spinner",
                                         50000, python=python)
        self.each_python(check)

    def test_nor_are_the_polls_of_a_busy_event_loop(self):
        self.assert_seldom_waits("event_loop_beside_a_spinner", 20000)

    def test_threads_do_not_queue_for_a_lock_that_they_share(self):
        def waits_a_step():  # a thread that gets no CPU cannot ask in time
            self.lend("shared_lock", 5000)
            return self.total("waits") / (4 * 5000) < 0.2, self.done.stderr
        majority(waits_a_step, runs=5)

    def test_a_release_that_is_not_short_after_all(self):
        self.each_python(lambda python: self.assertEqual(
            self.unwatched("wrong_guesses", python=python).stdout, "!\n" * 20))

    def test_convoy_run_tells_turns(self):
        self.assertEqual(self.program("contention")["processes"][0]["lost_to"],
                         "turns")

    @two_cpus
    def test_and_hand_overs(self):
        """There are none unless two of its threads get CPUs at once, so it
        goes before the other tests if it may. Under a short interval, one
        that loses its CPU would make a convoy."""
        def is_told():
            result = self.watch("nice", "-n", -10, PYTHON, "-B", CURED,
                                "short_releases", 100000,
                                flags=["--interval=2s"])
            if float(self.done.stdout) < 20000:
                self.skipTest("by the kernel's count, the threads ran in turn")
            return (result["processes"][0]["lost_to"] == "hand-overs",
                    self.done.stderr)
        majority(is_told)
        self.assertRegex(" ".join(self.done.stderr.split()),
                         "Verdict: contention.*hand-overs.*--policy lend")

    def test_exits_beside_daemon_threads(self):
        def check(python):
            for _ in range(STARTS):
                self.assertEqual(self.unwatched("stir", python=python).stderr,
                                 "")
        self.each_python(check)

    def test_forks_from_a_threaded_program(self):
        self.each_python(lambda python: [
            self.unwatched("forks", 20, python=python)
            for _ in range(STARTS // 20)])

    @two_cpus
    def test_a_sweep_gives_each_cell_its_policy(self):
        cells = self.sweep("--probe", "--policy=cpython,lend", "--spinners=1",
                           "--interval=100ms", "--warmup=0.5s", "-d0.5s",
                           "--placement=server-one-cpu",
                           "--python", PYTHON)["cells"]
        wait_us = {cell["policy"]: cell["mean_wait_us"]
                   for cell in cells if cell.get("probe")}
        self.assertGreater(wait_us["cpython"], 50000)
        self.assertLess(wait_us["lend"], 50000)
