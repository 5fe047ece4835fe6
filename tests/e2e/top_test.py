"""convoy top: through a probe, from outside, and on a screen."""
import os
import pathlib
import re
import resource
import shutil
import signal
import subprocess
import time

from looking import ENDLESS, PRELOAD, Looking
from support import (BUILD, eventually, load, majority, need, need_root,
                     state_of, unsanitized)
from terminal import InTmux
from watching import PROBE

KINDS = {"convoy": "convoy", "long_holds": "long-holds",
         "one_endless_hold": "long-holds", "contention": "contention",
         "crowded_convoy": "convoy", "short_threads": "convoy",
         "few_requests": "convoy", "sleeper": "none", "none": "none",
         "alone": "none"}


def time_for(kind):
    """The few requests come two seconds apart."""
    return "4.2s" if kind == "few_requests" else "1.5s"


class Inside(Looking):
    def test_each_kind(self):
        for kind, verdict in KINDS.items():
            with self.subTest(kind):
                self.expect(self.endless(kind, before=PRELOAD), verdict, False,
                            time_for(kind))
                self.subject.stdin.close()
                self.subject.kill()

    def test_however_the_probe_came(self):
        self.expect(self.endless("convoy", "imported"), "convoy", False)
        pid = self.endless("convoy", before=["convoy", "run", "--"])
        for either in pid, self.subject.pid:
            process = self.expect(either, "convoy", False)
            self.assertEqual(process["pid"], pid)
            self.assertLess(process["threads"][-1]["wait_s"],
                            process["elapsed_s"] + 0.1)
        self.assertIn("Verdict: convoy",
                      self.call("convoy", "report", "top.json").stdout)

    def test_ended_workers_leave_room(self):
        self.expect(self.endless("convoy", "outlived_by_workers"), "convoy",
                    False)

    def test_a_daemon_that_has_closed_its_descriptors(self):
        for before in PRELOAD, ["convoy", "run", "--"]:
            self.expect(self.endless("convoy", "daemon", before=before),
                        "convoy", False)
            self.subject.stdin.close()

    def test_a_family_has_one_segment_and_leaves_none(self):
        def segments(pid):
            maps = pathlib.Path(f"/proc/{pid}/maps").read_text()
            return re.findall(r"(\d+) +/SYSV", maps)
        pid = self.endless("workers", before=PRELOAD)
        worker = int(self.subject.stdout.readline())
        top = self.start("convoy", "top", pid)
        self.await_counting(worker)
        top.kill()
        self.expect(pid, "convoy", False)
        [segment] = segments(pid)
        self.assertEqual(segments(worker), [segment])
        self.subject.kill()
        os.kill(worker, signal.SIGKILL)
        eventually(lambda: segment not in {
            line.split()[1] for line in pathlib.Path(
                "/proc/sysvipc/shm").read_text().splitlines()})

    def test_root_reaches_into_another_ipc_namespace(self):
        apart = ["unshare", "--ipc"]
        if subprocess.run([*apart, "sh", "-c", "stat -L /proc/$$/map_files/*"
                           ], capture_output=True).returncode != 0:
            self.skipTest("needs the rights of the host's root")
        self.expect(self.endless("convoy", before=apart + PRELOAD), "convoy",
                    False)

    def test_it_can_be_shut_out(self):
        pid = self.endless("none", before=[*PRELOAD, "CONVOY_TOP=off"])
        self.refused("CONVOY_TOP=off", "convoy", "top", pid, status=1)
        self.assertNotIn("SYSV", pathlib.Path(f"/proc/{pid}/maps").read_text())

    def test_a_master_that_is_out_of_reach_does_not_hide_its_worker(self):
        pathlib.Path("master.py").write_text(f"""import os, sys
del os.environ["CONVOY_TOP"]
if os.fork() == 0:
    os.execv(sys.executable, [sys.executable, {str(ENDLESS)!r}, "none"])
os.wait()""")
        worker = self.endless(script="master.py",
                              before=[*PRELOAD, "CONVOY_TOP=off"])
        self.assertEqual(self.expect(self.subject.pid, "none", False)["pid"],
                         worker)

    def test_counting_ends_with_an_exec(self):
        pid = self.endless("exec_on_request", before=PRELOAD)
        top = self.start("convoy", "top", "-d1h", "-otop.json", pid)
        maps = pathlib.Path(f"/proc/{pid}/maps")
        self.await_counting(pid)
        time.sleep(0.6)
        print(file=self.subject.stdin, flush=True)
        eventually(lambda: "/SYSV" not in maps.read_text())
        time.sleep(1)
        top.send_signal(signal.SIGINT)
        self.finish(top, 128 + signal.SIGINT)
        [process] = load("top.json")["processes"]
        self.assertFalse(process["still_running"])
        self.assertLess(max(thread["elapsed_s"] for thread
                            in process["threads"]), process["elapsed_s"])

    def test_a_worker_that_is_replaced(self):
        pid = self.endless("workers", before=PRELOAD)
        first = int(self.subject.stdout.readline())
        top = self.start("convoy", "top", "-d1h", "-otop.json", pid)
        self.await_counting(first)
        time.sleep(1.5)
        os.kill(first, signal.SIGKILL)
        second = int(self.subject.stdout.readline())
        self.await_counting(second)
        time.sleep(1.5)
        top.send_signal(signal.SIGINT)
        self.finish(top, 128 + signal.SIGINT)
        runs = {process["pid"]: process["still_running"]
                for process in load("top.json")["processes"]
                if process["threads"]}
        self.assertEqual((runs[first], runs[second]), (False, True))


class Outside(Looking):
    def setUp(self):
        super().setUp()
        self.need_right_to_trace()

    def test_each_kind(self):
        for kind, verdict in KINDS.items():
            with self.subTest(kind):
                self.expect(self.endless(kind), verdict, True, time_for(kind))
                self.subject.kill()

    def test_it_names_the_threads_in_every_version(self):
        def check(python):
            pid = self.endless("convoy", python=python)
            _, spinner, napper = sorted(
                map(int, os.listdir(f"/proc/{pid}/task")),
                key=lambda tid: (tid - pid) % 2**32)
            process = self.expect(pid, "convoy", True)
            self.subject.kill()
            self.assertEqual(process["python"], "%d.%d.%d" % python.version)
            self.assertEqual([max(process["threads"], key=lambda t: t[field])[
                "tid"] for field in ("hold_s", "wait_s")], [spinner, napper])
        self.each_python(check, least=(3, 8))

    def test_a_thousand_threads(self):
        self.expect(self.endless("convoy", "idle_threads"), "convoy", True)

    def test_on_the_programs_cpu_it_wakes_less_and_still_covers_the_time(self):
        def wake_ups():
            return resource.getrusage(resource.RUSAGE_CHILDREN).ru_nvcsw

        def covers():
            before = wake_ups()
            [process] = self.top(pid, "3s", before=pinned)["processes"]
            woken = wake_ups() - before
            return woken < 1000 and all(
                sum(thread[field] for thread in process["threads"]) > 1.5
                for field in ("hold_s", "wait_s")), (woken, self.done.stdout)
        self.env["CONVOY_TEST_INTERVAL"] = "0.01"
        pinned = ["taskset", "-c", min(os.sched_getaffinity(0))]
        pid = self.endless("convoy", before=pinned)
        majority(covers)

    @unsanitized
    def test_it_only_reads(self):
        self.top(self.endless("convoy"), "0.3s", before=[
            need(shutil.which("strace"), "strace"), "-ocalls"])
        calls = pathlib.Path("calls").read_text()
        self.assertRegex(calls, r'/mem", O_RDONLY')
        self.assertNotRegex(calls, r'(?m)^(ptrace|\w*kill|process_vm_writev)'
                                   r'|"/proc.*O_(RDWR|WRONLY)')

    def test_a_stopped_process_has_no_long_holds(self):
        pid = self.endless("convoy")
        os.kill(pid, signal.SIGSTOP)
        eventually(lambda: state_of(pid) == "T")
        self.assertEqual(self.top(pid, "3s")["verdict"], "none")
        self.assertIn("was stopped", self.done.stderr)


class Refusals(Looking):
    def test_what_is_no_python_or_is_gone(self):
        sleeper = self.start("sleep", "1000")
        self.refused(r"\(sleep\) is not CPython", "convoy", "top", sleeper.pid,
                     status=1)
        sleeper.kill()
        eventually(lambda: state_of(sleeper.pid) == "Z")
        self.refused("no process", "convoy", "top", sleeper.pid, status=1)
        for words in [], ["python"], ["0"], ["1.5"]:
            self.refused("id", "convoy", "top", *words)

    def test_one_that_ends_meanwhile(self):
        pid = self.endless("convoy", before=PRELOAD)
        top = self.start("convoy", "top", "-d1h", pid)
        self.await_counting(pid)
        self.subject.kill()
        done = self.finish(top, 1)
        self.assertRegex(done.stderr, rf"^convoy top: process {pid} ended.*$")
        self.assertIn("Verdict", done.stdout)

    @unsanitized
    def test_the_same_user_may_look_and_no_other(self):
        def user(uid):
            return ["setpriv", f"--reuid={uid}", f"--regid={uid}",
                    "--clear-groups"]
        need_root()
        self.folder.chmod(0o777)
        for path in BUILD / "convoy", PROBE, ENDLESS:
            shutil.copy(path, ".")
        pid = self.endless(
            "convoy", python="/usr/bin/python3", script=ENDLESS.name,
            before=[*user(60001), "env", f"LD_PRELOAD=./{PROBE.name}"])
        top = ["./convoy", "top", "-d1s", pid]
        self.assertNotIn("sampled", self.call(*user(60001), *top).stdout)
        self.refused("another user's.*sudo", *user(60002), *top, status=1)
        self.assertEqual({line.split()[2] for line in pathlib.Path(
            "/proc/sysvipc/shm").read_text().splitlines()
            if line.split()[7] == "60001"}, {"1600"})  # 600, and removed


class Screen(InTmux, Looking):
    """A busy machine makes a cured program wait too, for a CPU. So the cure
    shows in the mean wait, and not always in the verdict."""

    def mean_wait(self, pattern):
        figure = r"Mean wait: ([\d.]+) (\w*)s\b"
        number, prefix = re.search(figure, self.see(
            f"(?s)(?=.*{figure}).*{pattern}")).groups()
        return float(number) * {"": 1, "m": 1e-3, "n": 1e-9}.get(prefix, 1e-6)

    def assert_mean_wait_below(self, bound, pattern):
        def measure():
            time.sleep(1)
            mean = self.mean_wait(pattern)
            return mean < bound, mean
        majority(measure)

    def test_a_key_switches_the_cure_on_and_off(self):
        self.env["CONVOY_TEST_INTERVAL"] = "0.1"
        pid = self.endless("workers", before=PRELOAD)
        worker = int(self.subject.stdout.readline())
        self.run_in_tmux(f"convoy top -o top.json {pid}")
        stock = self.mean_wait(
            rf"exact \| lend off.*Verdict: convoy.*Press l.*{worker}")
        self.press("l", "(?s)lend ON.*lend on")
        self.assert_mean_wait_below(stock / 4, "lend ON")
        os.kill(worker, signal.SIGKILL)
        heir = int(self.subject.stdout.readline())
        self.assert_mean_wait_below(stock / 4, f"lend ON.*{heir}")
        self.press("l", "(?s)lend off.*Verdict: convoy")
        self.press("q", "lend stays off")
        self.assert_terminal_is_restored(0)
        self.assertEqual(load("top.json")["source"], "top")

    def test_it_says_that_it_samples_until_a_probe_comes(self):
        self.need_right_to_trace()
        self.run_in_tmux(f"convoy top {self.endless('lend_on_request')}")
        self.see("(?s)sampled from outside.*Verdict: convoy")
        self.press("l", "lend needs the probe")
        print(file=self.subject.stdin, flush=True)
        self.see(r"(?s)exact \| lend ON.*Mean wait")
        self.subject.kill()
        self.see("ended after")
        self.assert_terminal_is_restored(0)
