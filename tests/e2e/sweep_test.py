"""convoy sweep."""
import os
import pathlib
import resource
import signal
import sys

from pythons import chosen, every_python
from support import (CPUS, QUICK, Case, eventually, limit, load, mock_command,
                     on_cpus, two_cpus)

SLOW = ["convoy", "sweep", "--spinners=0,1", "--runs=4", "-d", "300ms",
        "-o", "run.json"]


def runs_of(result):
    return [run for cell in result["cells"] for run in cell["runs"]]


class Sweep(Case):
    def test_with_no_list_it_is_the_interval_table(self):
        lines = self.call("convoy", "sweep", "--dry-run").stdout.splitlines()
        self.assertEqual(len(set(lines)), 28)

    def test_the_product_is_measured_with_the_repeats_interleaved(self):
        result = self.sweep("--interval=1ms,100us", "--spinners=0,1",
                            "--runs=3")
        self.assertEqual((result["format_version"], result["partial"]),
                         (1, False))
        cells = result["cells"]
        self.assertEqual([(c["interval_us"], c["spinners"]) for c in cells],
                         [(1000, 0), (1000, 1), (100, 0), (100, 1)])
        for number, cell in enumerate(cells, 1):
            self.assertEqual([run["order"] for run in cell["runs"]],
                             [number, 9 - number, number + 8])
            self.assertEqual(sorted(run["rps"] for run in cell["runs"]),
                             [cell["rps"][k] for k in ("low", "median",
                                                       "high")])

    def test_by_default_there_are_runs_enough_for_an_interval(self):
        result = self.sweep("--spinners=0", "--runs=auto", "-d10ms")
        [cell] = result["cells"]
        self.assertEqual(result["settings"]["runs"], 10)
        self.assertEqual(sorted(run["rps"] for run in cell["runs"])[1::7],
                         [cell["rps"]["ci_low"], cell["rps"]["ci_high"]])

    def test_servers_have_names_that_tell_them_apart(self):
        def names(*flags):
            return [line.split(", ")[0] for line in self.call(
                "convoy", "sweep", "--dry-run", "--spinners=0",
                *flags).stdout.splitlines()[1:]]
        listen = "TCP-LISTEN:{port},bind=127.0.0.1,fork"
        commands = [f"--server-cmd={command}" for command in (
            f"socat {listen} PIPE", f"socat -v {listen} PIPE",
            "/usr/bin/ruby -w lib/echo.rb {port}",
            "/usr/bin/ruby -w lib/echo.rb {port}")]
        self.assertEqual(names(*commands), ["socat", "socat -v",
                                            "ruby echo.rb", "ruby echo.rb #2"])
        self.assertEqual(names(commands[0], "--server-name=mine"), ["mine"])
        self.refused("one for each", "convoy", "sweep", "--server-name=a")

    def test_an_option_that_changes_nothing_is_told(self):
        for flags in (["--ticks=7"], ["--interval=1ms", "--policy=tick"],
                      ["--max-duration=1s", "-d1s"], ["--chatty-period=1s"]):
            self.assertIn(flags[0].split("=")[0] + " has no effect", self.call(
                "convoy", "sweep", "--dry-run", *flags).stderr)
        self.assertEqual(self.call("convoy", "sweep", "--dry-run", "--ticks=7",
                                   "--policy=lend,tick").stderr, "")

    def test_a_slow_cell_runs_longer_up_to_the_cap(self):
        cell = self.sweep("--duration=auto", "--max-duration=700ms",
                          "--request-work=100ms")["cells"][0]
        self.assertGreaterEqual(cell["runs"][0]["elapsed_s"], 0.69)
        self.assertIn("few", cell["flags"])

    @two_cpus
    def test_it_records_the_cpus_that_the_kernel_gave(self):
        a, b = CPUS[0], CPUS[-1]
        cells = self.sweep(
            "--spinners=1", "--python", sys.executable, "--interval=100us",
            "--placement=spinners-apart,server-one-cpu,all-one-cpu",
            preexec_fn=on_cpus(a, b))["cells"]
        expected = {"spinners-apart": [a, b, a], "server-one-cpu": [a, a, b],
                    "all-one-cpu": [a, a, a]}
        for cell in cells:
            if "two cores" in (cell["reason"] or ""):
                continue  # the two are SMT siblings
            kernel = cell["runs"][0]["kernel"]
            self.assertEqual([int(kernel[role]["cpus"])
                              for role in ("io", "spinner", "load")],
                             expected[cell["placement"]])
            self.assertIn("migrations", kernel["io"])

    def test_an_impossible_placement_is_skipped_with_the_reason(self):
        done = self.call("convoy", "sweep", *QUICK,
                         "--placement=all-one-cpu,spinners-apart",
                         preexec_fn=on_cpus(CPUS[-1]))
        self.assertIn("skipped: spinners-apart needs two cores", done.stdout)

    def test_every_python_here(self):
        old = [python for python in every_python() if python.version < (3,)]
        flags = [f"--python={python}" for python in old[:1] + chosen()[:20]]
        cells = self.sweep("--spinners=1", "--interval=1ms", "-d300ms",
                           "--spinner-mode=thread,process", *flags)["cells"]
        self.assertEqual(len(cells), 2 * (1 + len(flags)))
        for cell in cells:
            self.assertEqual(cell["status"], "done")
            self.assertGreater(cell["spinner_work_per_s"], 0, cell["server"])
            if cell["server"].startswith("CPython 2"):
                self.assertEqual((cell["policy"], cell["interval_us"]),
                                 ("tick", None))

    def test_an_axis_that_a_server_cannot_honour_is_reported(self):
        cells = self.sweep("--request-work=0,1us", "--spinners=0,1",
                           "--python", sys.executable,
                           "--server-cmd", mock_command("echo"))["cells"]
        reasons = " ".join(cell["reason"] or "" for cell in cells)
        self.assertIn("cannot honour --request-work 1us", reasons)
        self.assertIn("no {spinners}", reasons)
        self.assertGreater(cells[2]["ratio_to_convoy"], 0)

    def test_a_bad_server_fails_its_cell_and_is_ended_with_its_children(self):
        causes = {"deaf": "never listened", "hang": "timed out",
                  "crash": "status 3", "corrupt": "wrong byte"}
        flags = [f"--server-cmd={mock_command(name)}" for name in causes]
        cells = self.sweep("--spinners=0", "--timeout=4s", "-d500ms", *flags,
                           f"--server-cmd={mock_command('echo')}",
                           status=1)["cells"]
        self.assertEqual([cell["status"] for cell in cells],
                         ["done"] + ["failed"] * 4 + ["done"])
        for cell, cause in zip(cells[1:], causes.values()):
            self.assertIn(cause, cell["reason"])
        self.assertEqual(self.processes(), [])


class Interruption(Case):
    def begin(self):
        sweep = self.start(*SLOW)
        eventually(lambda: os.path.exists("run.json"))
        return sweep

    def resume_after(self, signo, status):
        sweep = self.begin()
        sweep.send_signal(signo)
        self.finish(sweep, status)
        eventually(lambda: not self.processes())
        before = load("run.json")
        self.assertTrue(before["partial"] and runs_of(before))
        self.refused("other cells", *SLOW, "--resume", "--spinners=2")
        self.call("convoy", "sweep", "--resume", "run.json")
        after = load("run.json")
        self.assertEqual((after["partial"], len(runs_of(after))), (False, 8))
        for run in runs_of(before):
            self.assertIn(run, runs_of(after))

    def test_ctrl_c_then_resume(self):
        self.resume_after(signal.SIGINT, 130)

    def test_a_kill_then_resume(self):
        self.resume_after(signal.SIGKILL, -9)

    def test_each_option_beside_resume_is_applied_or_refused(self):
        self.call("convoy", "sweep", *QUICK, "--spinners=0,1", "--runs=2",
                  "-o", "run.json")
        before = load("run.json")
        resume = ["convoy", "sweep", "--resume", "run.json"]
        self.refused("another --warmup", *resume, "--warmup=0.1s")
        self.refused("another --duration", *resume, "--duration=auto")
        self.refused("2 runs of a cell already", *resume, "--runs=1")
        self.refused("other servers", *resume, "--python", sys.executable)
        self.call(*resume, "--runs=5", "--keep-work=50%", "--timeout=1m")
        after = load("run.json")
        self.assertEqual(after["settings"], before["settings"] | {
            "runs": 5, "keep_work": 0.5, "timeout_us": 60e6})
        self.assertEqual(sorted(run["order"] for run in runs_of(after)),
                         list(range(1, 11)))
        self.assertEqual([run["sitting"] for run in after["cells"][0]["runs"]],
                         [0, 0, 1, 1, 1])

    def test_a_killed_or_stopped_server_costs_one_cell(self):
        for signo, cause in (signal.SIGKILL, "9"), (signal.SIGSTOP, "timed"):
            sweep = self.start(*SLOW, "--runs=1", "-d2s", "--timeout=4s")
            os.kill(eventually(lambda: self.processes("convoy-server"))[0],
                    signo)
            self.assertIn(cause, self.finish(sweep, 1).stderr)
            self.assertEqual([c["status"] for c in load("run.json")["cells"]],
                             ["failed", "done"])

    def test_a_full_disk_keeps_the_last_whole_file_and_prints_the_rest(self):
        done = self.call(*SLOW, "-d50ms", status=1,
                         preexec_fn=limit(resource.RLIMIT_FSIZE, 7000))
        self.assertIn("cannot write run.json", done.stderr)
        self.assertIn("RPS", done.stdout)
        self.assertTrue(runs_of(load("run.json")))
        self.assertEqual(list(pathlib.Path().iterdir()),
                         [pathlib.Path("run.json")])
