"""convoy run --fail-on."""
from watching import PROGRAMS, PYTHON, Watching

GATE = ["--fail-on", "convoy, long-holds"]
VERDICT, UNSEEN = 90, 91


class Gate(Watching):
    def test_only_a_verdict_that_is_listed_fails(self):
        self.program("convoy", flags=GATE, status=VERDICT)
        self.assertRegex(self.done.stderr, "--fail-on: the verdict is convoy")
        self.program("contention", flags=GATE)
        self.program("none", flags=GATE)

    def test_a_process_that_lost_less_is_not_hidden_by_another(self):
        self.watch("sh", "-c", '"$0" "$1" contention; "$0" "$1" convoy',
                   PYTHON, PROGRAMS, flags=GATE, status=VERDICT)

    def test_the_commands_own_failure_comes_first(self):
        self.program("convoy_then", "_exit", flags=GATE, status=3)

    def test_what_could_not_be_seen_never_passes(self):
        self.watch("true", flags=GATE, status=UNSEEN)
        self.watch("env", "-u", "LD_PRELOAD", PYTHON, "-c", "",
                   flags=["--fail-on=unobserved"], status=UNSEEN)
        self.assertIn("could be seen", self.done.stderr)

    def test_a_daemon_does_not_pass_but_a_helper_may_follow(self):
        survivor = """import os, time
if os.fork() == 0:
    time.sleep(0.01)
    while %s: time.sleep(0.01)
time.sleep(0.2)"""
        self.watch(PYTHON, "-c", survivor % "not os.path.exists('run.json')",
                   flags=GATE, status=UNSEEN)
        self.watch(PYTHON, "-c", "import os; parent = os.getpid()\n"
                   + survivor % "os.getppid() == parent", flags=GATE)

    def test_a_wrong_name_lists_the_right_ones(self):
        for names in "convoy,none", "", "convoy,":
            self.refused("--fail-on.*long-holds, convoy, contention", "convoy",
                         "run", "--fail-on", names, "true")
