"""convoy sweep with --http and --rate."""
import csv
import json
import pathlib
import re
import shlex
import sys

from support import QUICK, SOURCE, Case, load, two_cpus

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
             for interval in (5000, 1000, 100)])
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

    @two_cpus
    def test_it_weighs_the_price_and_ends_with_a_line_that_runs(self):
        awkward = "A=it's <b> $(touch x)"
        text = self.call(
            "convoy", "sweep", "--http=/", "--probe", "--interval=20ms",
            "--server-cmd", f"env {shlex.quote(awkward)} {EXAMPLE}",
            "--policy=cpython,lend", "-d0.4s", "--warmup=0.3s",
            "--keep-work=1%", "-o", "run.json").stdout
        self.assertRegex(" ".join(text.split()),
                         r"choose lend, .* with \d+% of the work")
        line = re.search(r"To apply lend:\n +(.*)\n\n", text)[1]
        self.assertEqual(
            self.call("sh", "-c", "printf '%s\\n' " + line).stdout.split("\n"),
            "convoy run --policy lend --interval 20ms -- env".split()
            + [awkward] + shlex.split(EXAMPLE.format(port=8000)) + [""])
        self.call(*shlex.split(line)[:7], "true")

        def report(*flags):
            return self.call("convoy", "report", "run.json", *flags).stdout
        self.assertIn(f"\n    {line}\n", report("--format=markdown"))
        self.assertRegex(report("--format=html"), "<pre>convoy .*&#60;b&#62;")

        result = load("run.json")
        for cell, share in zip(result["cells"], (0.8, 0.4)):
            for part in cell, *cell["runs"]:
                part["spinner_hold_share"] = share
        pathlib.Path("run.json").write_text(json.dumps(result))
        self.assertRegex(" ".join(report("--keep-work=90%").split()),
                         "no setting is both.*--keep-work 50% would allow it"
                         ".*if it is worth that price: convoy run")

        def edited(**fields):
            lend = result["cells"][1] | fields
            place = {"placement": lend["placement"]}
            pathlib.Path("run.json").write_text(json.dumps(
                result | {"cells": [result["cells"][0] | place, lend]}))
            return " ".join(report().split())
        self.assertRegex(edited(placement="server-one-cpu"),
                         r"taskset -c \d+ convoy run")
        self.assertIn("request handlers",
                      edited(spinner_releases_per_request=3))
        self.assertNotIn("convoy run", edited(policy="future"))
        self.assertNotIn("choose", edited(status="failed"))
        self.assertIn("lend failed", edited(status="failed"))


class Rate(Case):
    @two_cpus
    def test_cells_at_a_rate_are_judged_by_latency(self):
        text = self.call("convoy", "sweep", "--spinners=1", "--rate=10,5000",
                         "--interval=20ms,100us", "--placement=server-one-cpu",
                         "--keep-work=0%", "--runs=10", "-d0.4s",
                         "-o", "run.json").stdout
        self.assertRegex(" ".join(text.split()),
                         "10 requests a second: choose 100 .s, for a mean")
        slow, flooded = load("run.json")["cells"][:2]
        self.assertLess(slow["rps"]["median"], 20)
        self.assertNotIn("behind", slow["flags"])
        self.assertIn("behind", flooded["flags"])
        self.assertIsNone(slow["model_rps"])

        result = load("run.json")
        for cell in result["cells"]:
            cell["flags"] = ["behind"]
        pathlib.Path("run.json").write_text(json.dumps(result))
        text = self.call("convoy", "report", "run.json").stdout
        self.assertRegex(" ".join(text.split()),
                         "10 requests a second: no faster setting keeps up "
                         "with the rate.*lower --rate")
        self.assertNotIn("choose", text)

        def working(cell, rate, **fields):
            work = {"spinner_work_per_s": rate}
            runs = [run | work for run in cell["runs"]]
            return cell | work | fields | {"runs": runs}
        base, _, fast, _ = result["cells"]
        result["cells"] = [working(base, 100), working(fast, 100),
                           working(fast, 50, interval_us=10, flags=[])]
        pathlib.Path("run.json").write_text(json.dumps(result))
        text = self.call("convoy", "report", "run.json",
                         "--keep-work=90%").stdout
        self.assertRegex(" ".join(text.split()),
                         "no faster setting that keeps up with the rate is "
                         "sure.* 10 .s gives.*--keep-work 50% would allow it")
        self.assertNotIn("lower --rate", " ".join(text.split()))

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
