"""convoy lend, and what convoy top makes of a switch."""
import os
import pathlib
import re
import signal
import time

from looking import PRELOAD, Looking
from support import eventually, load, majority, state_of


class Switching(Looking):
    def lend(self, *words, status=0):
        """Each process's row, by its id."""
        self.done = self.call("convoy", "lend", *words, status=status)
        return {int(pid): (lend, share, state) for pid, lend, share, state, *_
                in map(str.split, self.done.stdout.splitlines()[1:])}

    def test_on_and_off_in_a_process_and_its_workers(self):
        pid = self.endless("workers", before=PRELOAD)
        worker = int(self.subject.stdout.readline())
        self.assertEqual(self.lend(pid)[worker], ("off", "default", "obeyed"))
        self.assertEqual(self.lend(pid, "on", "--io-share=20%")[pid],
                         ("on", "20%", "idle"))
        eventually(lambda: self.lend(pid)[worker] == ("on", "20%", "obeyed"))
        os.kill(worker, signal.SIGKILL)
        second = int(self.subject.stdout.readline())
        self.assertEqual(self.lend(pid), dict.fromkeys(
            [pid, second], ("on", "20%", "obeyed")))
        self.assertEqual([row[:2] for row in self.lend(pid, "off").values()],
                         [("off", "20%")] * 2)
        self.expect(pid, "convoy", False)

    def test_it_starts_no_counting(self):
        pid = self.endless("convoy", before=PRELOAD)
        self.lend(pid, "on")
        self.assertLessEqual(self.segment_kilobytes(pid), 16)

    def test_a_stopped_process_obeys_when_it_goes_on(self):
        pid = self.endless("convoy", before=[*PRELOAD, "CONVOY_IO_SHARE=0.3"])
        os.kill(pid, signal.SIGSTOP)
        eventually(lambda: all(state_of(tid) == "T" for tid
                               in os.listdir(f"/proc/{pid}/task")))
        self.assertEqual(self.lend(pid, "on"), {pid: ("on", "30%", "idle")})
        os.kill(pid, signal.SIGCONT)
        eventually(lambda: self.lend(pid)[pid][2] == "obeyed")

    def test_under_convoy_run(self):
        pid = self.endless("convoy", before=["convoy", "run", "--"])
        self.assertEqual(list(self.lend(self.subject.pid, "on")), [pid])
        eventually(lambda: self.lend(pid)[pid][2] == "obeyed")
        summary = self.finish(self.subject).stderr
        self.assertIn("lend was on for a part of the time", summary)
        self.assertNotIn("--policy lend", summary)

    def test_it_names_what_it_cannot_reach_and_switches_the_rest(self):
        pid = self.endless("convoy", "with_a_plain_child", before=PRELOAD)
        for words in ["on"], []:
            self.assertEqual(self.lend(pid, *words, status=1)[pid][0], "on")
            self.assertRegex(self.done.stderr, r"\Aconvoy lend: cannot reach "
                             r"process \d+ \(python.*has no probe.*\n\Z")

    def test_a_closed_probe_says_why(self):
        pid = self.endless("none", before=[*PRELOAD, "CONVOY_TOP=off"])
        self.refused(f"{pid}.*CONVOY_TOP=off", "convoy", "lend", pid, "on",
                     status=1)

    def test_bad_input(self):
        sleeper = self.start("sleep", "1000")
        pid = sleeper.pid
        self.refused("not CPython", "convoy", "lend", pid, "on", status=1)
        self.refused("'yes' is neither", "convoy", "lend", pid, "yes")
        self.refused("'on' is no process id", "convoy", "lend", "on", pid)
        self.refused("convoy lend 1234", "convoy", "lend")
        for words in ["on", "--io-share=100%"], ["off", "--io-share=20%"]:
            self.refused("--io-share", "convoy", "lend", pid, *words)
        sleeper.kill()
        sleeper.wait()
        self.refused("no process", "convoy", "lend", pid, "off", status=1)


class BeforeAndAfter(Looking):
    def switched(self, pid, word):
        pathlib.Path("top.json").unlink(missing_ok=True)
        top = self.start("convoy", "top", "-d1h", "-otop.json", pid)
        self.await_counting(pid)
        time.sleep(2)
        self.call("convoy", "lend", pid, word)
        time.sleep(2)
        top.send_signal(signal.SIGINT)
        text = self.finish(top, 128 + signal.SIGINT).stdout
        return load("top.json")["periods"], " ".join(text.split())

    def test_the_summary_compares_the_two_periods(self):
        def measure():
            pid = self.endless("convoy", before=PRELOAD)
            (off, on), text = self.switched(pid, "on")
            self.subject.kill()
            self.assertEqual((off["lend"], on["lend"]), ("off", "on"))
            self.assertGreater(min(off["mean_wait_s"], off["p99_wait_s"]), .05)
            self.assertRegex(text, r"Mean wait p99 wait Computing off .* on "
                                   r".*Under lend, computing lost")
            self.assertNotRegex(text, r"would help\w*: lend")
            self.assertIn("Before and after",
                          self.call("convoy", "report", "top.json").stdout)
            return (off["verdict"] == "convoy" != on["verdict"]
                    and on["mean_wait_s"] < off["mean_wait_s"] / 4
                    and all(period["computing_s"] > period["elapsed_s"] / 4
                            for period in (off, on))), text
        self.env["CONVOY_TEST_INTERVAL"] = "0.1"
        majority(measure)

    def test_once_it_is_off_it_is_advised_again(self):
        def measure():
            pid = self.endless("convoy", "lending")
            periods, text = self.switched(pid, "off")
            self.subject.kill()
            self.assertEqual([row["lend"] for row in periods], ["on", "off"])
            return re.search("would help: lend", text), text
        majority(measure)

    def test_without_a_switch_there_are_none(self):
        self.assertNotIn("periods", self.top(
            self.endless("convoy", "lending"), "0.6s"))
