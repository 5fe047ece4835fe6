"""convoy demo, at a small size."""
import pathlib
import signal

from support import CPUS, Case, eventually, load, on_cpus, two_cpus

BRIEF_DEMO = ["convoy", "demo", "--runs=1", "--duration=300ms"]


class Demo(Case):
    @two_cpus
    def test_it_tells_the_story_and_draws_both_timelines(self):
        text = self.call(*BRIEF_DEMO, "-o", "demo.html").stdout
        self.assertRegex(text, "(?s)no spinner +server-one-cpu.*1 spinner.*"
                               "2 spinners.*4 spinners.*interval.*no spinner "
                               "+spinners-apart.*policy lend.*Why.*The cure.*"
                               r"CPython 3\S+, unmodified.*policy lend")
        self.assertRegex(pathlib.Path("demo.html").read_text(),
                         '(?s)"timeline"><h3>cpython.*"timeline"><h3>lend')

    def test_on_one_cpu_it_says_what_it_could_not_show(self):
        text = self.call(*BRIEF_DEMO, "-o", "demo.json",
                         preexec_fn=on_cpus(CPUS[-1])).stdout
        self.assertIn("Not shown", text)
        self.assertEqual({cell["status"]
                          for cell in load("demo.json")["cells"]}, {"done"})

    def test_it_does_without_a_python_unless_one_was_named(self):
        pathlib.Path("python3").write_text("#!/bin/sh\nexit 1\n")
        pathlib.Path("python3").chmod(0o755)
        self.env["PATH"] = f"{self.folder}:{self.env['PATH']}"
        text = self.call(*BRIEF_DEMO, "--duration=20ms").stdout
        self.assertRegex(text, r"Real Python\s+Not shown: 'python3'")
        self.assertIn("--python", self.call(*BRIEF_DEMO, "--python=python3",
                                            status=2).stderr)

    def test_it_leaves_no_process_even_when_killed(self):
        for signo, status in (signal.SIGINT, 130), (signal.SIGKILL, -9):
            demo = self.start("convoy", "demo")
            eventually(lambda: self.processes("convoy-server"))
            demo.send_signal(signo)
            self.finish(demo, status)
            eventually(lambda: not self.processes())
