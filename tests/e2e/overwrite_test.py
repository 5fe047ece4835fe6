"""-o FILE: an existing file stays until there is a measurement."""
import pathlib
import shutil
import signal
import sys

from support import FIXTURES, QUICK, Case, eventually, load

GOOD = FIXTURES / "result-v1.json"
FAILING_SWEEP = ["sweep", *QUICK, "--http=/", "--server-cmd=false {port}"]


class Overwrite(Case):
    def setUp(self):
        super().setUp()
        for name in "kept", "kept.html", "trace":
            shutil.copyfile(GOOD, name)

    def assert_kept(self, done, name="kept"):
        self.assertEqual(pathlib.Path(name).read_bytes(), GOOD.read_bytes())
        self.assertIn(f"so {name} stays as it was", done.stderr)
        self.assertNotIn("--resume", done.stderr)

    def test_a_sweep_whose_every_run_fails(self):
        self.assert_kept(self.call("convoy", *FAILING_SWEEP, "-okept",
                                   status=1))

    def test_a_new_file_gets_the_causes_and_a_measurement_replaces_any(self):
        self.call("convoy", *FAILING_SWEEP, "-c1,2", "-onew", status=1)
        self.assertEqual([cell["status"] for cell in load("new")["cells"]],
                         ["failed"] * 2)
        self.assert_kept(self.call("convoy", "report", "new", "-okept.html",
                                   status=1), "kept.html")
        self.call("convoy", "sweep", *QUICK, "--spinners=0", "-okept")
        self.assertEqual(len(load("kept")["cells"]), 1)

    def test_commands_whose_servers_cannot_start(self):
        shutil.copy(shutil.which("convoy", path=self.env["PATH"]), "alone")
        for name, *words in (["kept", "demo"], ["kept.html", "demo"],
                             ["kept", "reproduce", "affinity"],
                             ["kept", "bench", "path"]):
            with self.subTest(words):
                self.assert_kept(self.call("./alone", *words, "-o", name,
                                           status=1), name)

    def test_ctrl_c_before_the_first_figure(self):
        for words in (["sweep", "-d1m"],
                      ["bench", "countdown", "--count=100000M"]):
            lab = self.start("convoy", *words, "-okept")
            tasks = pathlib.Path(f"/proc/{lab.pid}/task")
            eventually(lambda: len(list(tasks.iterdir())) > 1)
            lab.send_signal(signal.SIGINT)
            self.assert_kept(self.finish(lab, 130))

    def test_a_run_that_showed_nothing(self):
        for status, *command in [0, "true"], [2, sys.executable, "typo.py"]:
            done = self.call("convoy", "run", "-okept", "--trace=trace",
                             *command, status=status)
            self.assert_kept(done)
            self.assert_kept(done, "trace")
        self.call("convoy", "run", "-okept", sys.executable, "-c", "")
        self.assertEqual(load("kept")["verdict"], "none")
