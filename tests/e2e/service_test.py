"""convoy sweep with --http and --rate."""
import csv
import json
import pathlib
import re
import shlex
import sys

from support import QUICK, SOURCE, Case, load, slow, two_cpus

PYTHON = shlex.quote(sys.executable)
EXAMPLE = f"{PYTHON} {shlex.quote(str(SOURCE))}/examples/service.py {{port}}"
MOCK = f"{PYTHON} {shlex.quote(str(SOURCE))}/tests/e2e/mock_http.py {{port}}"
SERVICE = f"{PYTHON} {shlex.quote(str(SOURCE))}/tests/e2e/mock_service.py"


def service(behaviour):
    return ["--server-cmd", f"{SERVICE} {{port}} {behaviour}", "--http=/"]


class Http(Case):
    def cells(self, *flags):
        return [(cell["policy"], cell["interval_us"], cell["spinners"])
                for cell in self.sweep("--http=/", *flags)["cells"]]

    def test_only_the_cells_that_were_asked_for_are_measured(self):
        self.assertEqual(self.cells("--server-cmd", MOCK), [(None, None, 0)])
        self.assertEqual(
            self.cells("--server-cmd", MOCK, "--probe", "--rate=100"),
            [(policy, interval, 0) for policy in ("cpython", "lend")
             for interval in (5000, 1000, 100)] + 3 * [("lend", 5000, 0)])
        self.assertEqual(
            self.cells("--server-cmd", MOCK, "--probe", "--policy=lend"),
            [("lend", 5000, 0)])

    def test_a_service_that_starts_slowly_is_waited_for(self):
        for how in "listens-late", "accepts-late", "unavailable", "hangs-up":
            with self.subTest(how):
                cell, = self.sweep(*service(how), "--rate=50",
                                   "-d0.5s")["cells"]
                self.assertEqual(cell["status"], "done")
                self.assertGreater(cell["requests"], 0)

    def test_a_service_that_fails_gives_its_cause_and_no_figure(self):
        for flags, cause in (
                (["--server-cmd", MOCK, "--http=/missing", "--timeout=9h"],
                 "status 404"),
                (["--server-cmd", MOCK, "--http=/garbage", "--timeout=9h"],
                 "not HTTP"),
                (service("raises"), "^the server.*500.*OddError: the cause$"),
                (["--server-cmd=A=1 b {port}", "--http=/"], "no shell"),
                (service("fails-under-load"), "status 500"),
                (service("never-ready") + ["--timeout=5s"],
                 r"not ready in 5 s \(--timeout\).*status 503")):
            cell, = self.sweep(*flags, "-d5s", status=1)["cells"]
            self.assertRegex(cell["reason"], cause)
            self.assertIsNone(cell["rps"]["median"])

    def test_likely_mistakes_get_a_hint(self):
        done = self.call("convoy", "sweep", *QUICK, *service("redirects"),
                         "--runs=2")
        self.assertEqual(done.stderr.count("a redirect (308)"), 1)
        done = self.call("convoy", "sweep", *QUICK, "--server-cmd", MOCK,
                         "--spinners=0", "--timeout=5s", status=1)
        self.assertIn("add --http /", done.stderr)

    def test_headers_are_sent_and_survive_a_resume(self):
        self.sweep(*service("needs-key"), status=1)
        self.call("convoy", "sweep", *QUICK, *service("needs-key"),
                  "-H", "X-Key: a b", "-o", "run.json")
        result = load("run.json")
        later = [result, result["servers"][0], result["cells"][0],
                 result["cells"][0]["runs"][0]]
        for part in later:
            part["later"] = [1]
        pathlib.Path("run.json").write_text(json.dumps(result))
        self.refused("other servers", "convoy", "sweep", "--resume",
                     "run.json", *service("needs-key"), "-HX-Key: c")
        self.call("convoy", "sweep", "--resume", "run.json", "--runs=2")
        self.assertEqual(len(load("run.json")["cells"][0]["runs"]), 2)
        self.assertEqual(pathlib.Path("run.json").read_text().count("later"),
                         len(later))

        result["servers"][0]["headers"] = ["A: 1\r\nB: 2"]
        pathlib.Path("run.json").write_text(json.dumps(result))
        self.refused("control character", "convoy", "sweep", "--resume",
                     "run.json")

    def test_bad_usage_is_refused_by_name(self):
        mock = ["--server-cmd", MOCK]
        for words, complaint in (
                (["--http=/"], "add --server-cmd"),
                (mock + ["--http=https://127.0.0.1/"], "--http.*not a path"),
                (mock + ["--http=/a b"], "--http.*%20"),
                (mock + ["-HA: 1"], "--header needs --http"),
                (mock + ["--http=/", "-HA"], "--header"),
                (mock + ["--http=/", "--python=python3"], "--python"),
                (mock + ["--http=/", "--policy=lend"], "--policy.*--probe"),
                (mock + ["--http=/", "--interval=1ms"], "--interval.*--probe"),
                (mock + ["--http=/", "--io-share=5%"], "--io-share.*--probe"),
                (mock + ["--http=/", "--spinners=1"], "no {spinners}"),
                (["--rate=0"], "--rate")):
            self.refused(complaint, "convoy", "sweep", *words)


class Advice(Case):
    def test_a_thread_has_the_role_that_it_has_in_the_window(self):
        def share(behaviour):
            cell, = self.sweep(*service(behaviour), "--probe", "-d2s",
                               "--policy=cpython", "--rate=20")["cells"]
            return cell["spinner_hold_share"]
        self.assertEqual(share("computes-first"), 0)
        self.assertGreater(share("computes-late"), 0.05)

    @slow
    @two_cpus
    def test_it_weighs_the_price_and_ends_with_a_line_that_runs(self):
        text = self.call(
            "convoy", "sweep", "--http=/", "--probe", "--interval=20ms",
            "--server-cmd", f"env A=1 {EXAMPLE}",
            "--policy=cpython,lend", "-d0.4s", "--warmup=0.3s",
            "--keep-work=1%", "-o", "run.json").stdout
        self.assertRegex(" ".join(text.split()),
                         r"choose lend, .* with \d+% of the work")
        line = re.search(r"To apply lend:\n +(.*)\n\n", text)[1]
        words = shlex.split(line)
        self.call(*words[:words.index("--") + 1], "true")


class Rate(Case):
    @two_cpus
    def test_a_cell_that_cannot_keep_up_is_flagged(self):
        easy, flooded = self.sweep(
            "--spinners=1", "--rate=10,5000", "--interval=20ms", "-d0.4s",
            "--placement=server-one-cpu")["cells"]
        self.assertLess(easy["rps"]["median"], 20)
        self.assertIn("behind", flooded["flags"])
        self.assertIsNone(easy["model_rps"])

    @slow
    @two_cpus
    def test_cells_at_a_rate_are_judged_by_latency(self):
        text = self.call("convoy", "sweep", "--spinners=1", "--rate=10,5000",
                         "--interval=20ms,100us", "--placement=server-one-cpu",
                         "--keep-work=0%", "--runs=10", "-d0.4s",
                         "-o", "run.json").stdout
        self.assertRegex(" ".join(text.split()),
                         "10 requests a second: choose 100 .s, for a mean")
        self.assertNotIn("behind", load("run.json")["cells"][0]["flags"])

    def test_the_rate_is_an_axis_in_every_format(self):
        self.call("convoy", "sweep", *QUICK, "--rate=closed,100", "-oa.json")
        rows = self.call("convoy", "report", "a.json", "--format=csv").stdout
        self.assertEqual([row["rate_per_s"]
                          for row in csv.DictReader(rows.splitlines())],
                         ["", "100"])
        cells = load("a.json")["cells"]
        self.assertEqual([cell["rate_per_s"] for cell in cells], [None, 100])
        self.assertIn("fixed rate",
                      self.call("convoy", "report", "a.json", "a.json").stdout)
