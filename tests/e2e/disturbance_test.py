"""What can disturb a measurement: each is prevented, undone or told."""
import contextlib
import os
import pathlib
import signal
import sys
import time

from pythons import chosen
from support import (FIXTURES, QUICK, Case, eventually, load, mock_command,
                     need, state_of, strict_json, two_cpus, unsanitized)


def own_job():
    """As a shell starts one. An orphaned group would ignore SIGTSTP."""
    os.setpgid(0, 0)


class OtherServers(Case):
    def cell(self, behaviour, *flags, **options):
        return self.sweep("--spinners=0", "--server-cmd",
                          mock_command(behaviour), *flags,
                          **options)["cells"][1]

    def test_one_that_logs_is_not_held_up(self):
        # Through a pipe that is read every 100 ms, a reply would take 1.6 s.
        self.assertGreater(self.cell("verbose", "-d2s")["requests"], 20)

    def test_its_last_lines_are_shown_after_much_logging(self):
        cell = self.cell("complain", "--duration=auto", "--max-duration=60s",
                         status=1)
        self.assertRegex(cell["reason"], r"status 3: first \| second \| last$")

    def test_one_that_accepts_only_once(self):
        self.assertGreater(self.cell("once", "-d500ms")["requests"], 0)


class Python(Case):
    def cells(self, *flags, python=sys.executable):
        cells = self.sweep("--python", python, *flags)["cells"]
        return [cell for cell in cells if cell["server"] != "convoy"]

    def test_the_users_modules_are_not_ours(self):
        for name in "platform", "socket", "ctypes", "sitecustomize":
            pathlib.Path(name + ".py").write_text("open('ran', 'w')\n1 / 0")
        self.env["PYTHONPATH"] = str(self.folder)
        self.assertEqual(self.cells("--spinners=1")[0]["status"], "done")
        self.assertFalse(os.path.exists("ran"))

    def test_roles_survive_an_interpreter_that_names_its_threads(self):
        python = need(chosen(lambda python: python.version >= (3, 14)),
                      "a CPython from 3.14")[0]
        [cell] = self.cells("--spinners=2", "--interval=1ms", python=python)
        kernel = cell["runs"][0]["kernel"]
        self.assertEqual((kernel["io"]["threads"],
                          kernel["spinner"]["threads"]), (2, 2))


class Window(Case):
    @two_cpus
    @unsanitized
    def test_no_figure_has_more_time_than_its_window(self):
        cells = self.sweep("--spinners=0,2", "-c1,500", "-d400ms",
                           "--placement=server-one-cpu")["cells"]
        for cell in cells:
            [run] = cell["runs"]
            self.assertGreaterEqual(run["counters_span_s"], run["elapsed_s"])
            self.assertLessEqual(run["spinner_hold_share"] or 0, 1.02)
            for role in run["kernel"].values():
                self.assertGreaterEqual(role["span_s"], run["elapsed_s"])
                # Each role has one CPU. The kernel's figure for a running
                # thread is up to a tick old, and a crowd's are estimates.
                slack = 1.5 if role["threads"] > 16 else 1.05
                self.assertLessEqual(role["cpu_s"] or 0,
                                     slack * run["elapsed_s"])
        self.assertGreater(cells[0]["runs"][0]["kernel"]["load"]["cpu_s"], 0)


class Suspension(Case):
    def begin(self):
        sweep = self.start("convoy", "sweep", "--spinners=1", "--runs=1",
                           "-d3s", "--timeout=2s", "-o", "run.json",
                           preexec_fn=own_job)
        [server] = eventually(lambda: self.processes("convoy-server"))
        eventually(lambda: len(os.listdir(f"/proc/{server}/task")) >= 4)
        return sweep, server

    def assert_measured_again(self, sweep):
        self.assertIn("measured again", self.finish(sweep).stderr)
        [run] = load("run.json")["cells"][0]["runs"]
        self.assertLess(run["latency_us"]["max"], 2e6)

    def test_ctrl_z_stops_the_server_too_and_the_run_is_repeated(self):
        sweep, server = self.begin()
        sweep.send_signal(signal.SIGTSTP)
        eventually(lambda: state_of(sweep.pid) == state_of(server) == "T")
        time.sleep(4)
        sweep.send_signal(signal.SIGCONT)
        self.assert_measured_again(sweep)

    def test_a_stop_that_cannot_be_caught_is_noticed(self):
        for stop_the_server in False, True:
            sweep, server = self.begin()
            os.kill(server if stop_the_server else sweep.pid, signal.SIGSTOP)
            time.sleep(0.2)
            os.kill(server if stop_the_server else sweep.pid, signal.SIGCONT)
            self.assert_measured_again(sweep)

    def test_killed_while_stopped_it_leaves_no_process(self):
        sweep = self.start("convoy", "sweep", "--spinners=0", "--runs=1",
                           "-d10ms", "--timeout=60s", "--server-cmd",
                           mock_command("deaf"), preexec_fn=own_job)
        [grandchild] = eventually(lambda: self.processes("sleep"))
        sweep.send_signal(signal.SIGTSTP)
        eventually(lambda: state_of(sweep.pid) == state_of(grandchild) == "T")
        sweep.kill()
        eventually(lambda: not self.processes())

    def suspend(self, *argv):
        server = self.server()
        client = self.start(*argv, server.address, "-d3s")
        eventually(lambda: server.ask()["requests"] > 1000)
        time.sleep(0.2)
        client.send_signal(signal.SIGSTOP)
        eventually(lambda: state_of(client.pid) == "T")
        client.send_signal(signal.SIGCONT)
        done = self.finish(client)
        self.assertIn("suspended", done.stderr)
        return done.stdout

    def test_the_clients_say_so(self):
        output = self.suspend("convoy-loadgen", "--warmup=0", "--json")
        self.assertTrue(strict_json(output)["suspended"])
        self.assertLess(self.suspend("convoy-client").count("reqs/sec"), 3)
        self.assertFalse(self.loadgen(self.server().address)["suspended"])


class FaultyKernel(Case):
    def pretend(self, release):
        folder = self.folder / "root/proc/sys/kernel"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "osrelease").write_text(release + "\n")
        self.env["CONVOY_FSROOT"] = str(self.folder / "root")

    def has_server_apart(self):
        def is_apart(pid):
            with contextlib.suppress(ProcessLookupError):
                return [os.getsid(pid) != os.getsid(0)]
        return eventually(lambda: next(
            map(is_apart, self.processes("convoy-server")), None))[0]

    def test_on_one_cpu_server_and_load_stay_together(self):
        self.pretend("6.18.44")
        self.start("convoy", "sweep", "--placement=all-one-cpu")
        self.assertFalse(self.has_server_apart())

    @two_cpus
    def test_every_command_keeps_server_and_load_apart_and_records_it(self):
        for release, expected in ("6.18.44", True), ("6.18.45", False):
            self.pretend(release)
            for command in "demo", "sweep", "bench policies", "reproduce":
                lab = self.start("convoy", *command.split(), "-o-")
                self.assertEqual(self.has_server_apart(), expected)
                lab.send_signal(signal.SIGINT)
                machine = strict_json(self.finish(lab, 130).stdout)["machine"]
                self.assertEqual(machine["separate_sessions"], expected)

    def test_a_sweep_that_is_resumed_there_says_so(self):
        self.pretend("6.12.0")
        self.call("convoy", "sweep", *QUICK, "--spinners=0", "-o", "run.json")
        report = ["convoy", "report", "run.json"]
        self.assertNotIn("separate sessions", self.call(*report).stdout)
        self.pretend("7.0.1")
        self.call("convoy", "sweep", "--resume", "run.json", "--runs=2")
        self.assertIn("separate sessions", self.call(*report).stdout)


class Quota(Case):
    def test_one_that_is_not_reached_is_only_recorded(self):
        self.env["CONVOY_FSROOT"] = str(FIXTURES / "cgroup/container")
        self.call("convoy", "sweep", *QUICK, "--spinners=0", "-o", "run.json")
        result = load("run.json")
        self.assertEqual(result["machine"]["cpu_quota"], 1)
        self.assertNotIn("throttled", result["cells"][0]["flags"])
        self.env["CONVOY_FSROOT"] = str(FIXTURES / "cgroup/v2")
        self.refused("another CPU quota", "convoy", "sweep", "--resume",
                     "run.json")

    def test_throttled_runs_are_flagged_and_give_no_conclusion(self):
        self.throttle()
        text = self.call("convoy", "sweep", "--spinners=0,1", "--runs=6",
                         "-d200ms", "-o", "run.json").stdout
        self.assertRegex(" ".join(text.split()),
                         "^A quota of 1 CPU throttled 2 of .*No conclusion")
        for cell in load("run.json")["cells"]:
            self.assertIn("throttled", cell["flags"])
            self.assertTrue(any(run["throttled_s"] for run in cell["runs"]))

    def test_the_demo_says_so_first(self):
        self.throttle()
        self.assertRegex(self.call("convoy", "demo", "--runs=1",
                                   "-d200ms").stdout, "^A quota of 1 CPU")
