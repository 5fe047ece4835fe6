"""What the tests of `convoy top` share."""
import os
import pathlib
import re
import subprocess

from support import SOURCE, eventually, load, majority, need
from watching import PACKAGE, PROBE, PYTHON, Watching

ENDLESS = SOURCE / "tests/probe/endless.py"
PRELOAD = ["env", f"LD_PRELOAD={PROBE}"]


class Looking(Watching):
    timeout = 240

    def setUp(self):
        super().setUp()
        self.env.update(PYTHONPATH=str(PACKAGE), CONVOY_TEST_INTERVAL="0.03")

    def endless(self, *words, before=(), python=PYTHON, script=ENDLESS):
        """Returns its pid. It ends with the test, which closes its input."""
        self.subject = self.start(*before, python, "-B", script, *words,
                                  stdin=subprocess.PIPE)
        return int(self.subject.stdout.readline())

    def top(self, pid, duration="1.5s", before=()):
        pathlib.Path("top.json").unlink(missing_ok=True)
        self.done = self.call(*before, "convoy", "top", "-d", duration,
                              "-o", "top.json", pid)
        result = load("top.json")
        self.assertIn("Verdict: " + result["verdict"], self.done.stdout)
        return result

    def expect(self, pid, verdict, sampled, duration="1.5s"):
        """On a busy machine, one window may be mostly the scheduler's."""
        def look():
            result = self.top(pid, duration)
            return result["verdict"] == verdict and result, self.done.stdout
        result = majority(look)
        self.assertEqual(result["processes"][0]["sampled"], sampled)
        self.assertEqual("sampled from outside" in self.done.stdout, sampled)
        return result["processes"][0]

    def segment_kilobytes(self, pid):
        return int(re.search(r"(?s)/SYSV.*?Rss: +(\d+)", pathlib.Path(
            f"/proc/{pid}/smaps").read_text())[1])

    def await_counting(self, pid):
        """Until then a process touches next to none of its segment."""
        eventually(lambda: self.segment_kilobytes(pid) > 16)

    def need_right_to_trace(self):
        scope = pathlib.Path("/proc/sys/kernel/yama/ptrace_scope")
        need(os.geteuid() == 0 or not scope.exists()
             or scope.read_text() == "0\n", "the right to trace")
