"""A sweep of one path beside another, and requests with a body."""
import csv
import json
import pathlib
import shlex
import sys

from support import QUICK, SOURCE, Case, load, slow, two_cpus

PYTHON = shlex.quote(sys.executable)
HERE = shlex.quote(str(SOURCE))
SITE = ["--server-cmd", f"{PYTHON} {HERE}/examples/two_paths.py {{port}}",
        "--http=/fast", "--beside=/slow"]
RECORDER = ["--server-cmd",
            f"{PYTHON} {HERE}/tests/e2e/mock_service.py {{port}} records"]


def recorded():
    """The distinct requests that the mock has had since it was last asked."""
    log = pathlib.Path("requests.log")
    lines = set(log.read_text().splitlines())
    log.unlink()
    return lines


class Plan(Case):
    def cells(self, *flags):
        return self.call("convoy", "sweep", "--dry-run", *SITE,
                         *flags).stdout.splitlines()

    def test_by_default_each_remedy_is_tried_where_there_is_a_load(self):
        cells = self.cells("--probe")
        self.assertEqual(len(cells), 8)
        self.assertEqual(sum("0 clients on /slow" in c for c in cells), 1)
        self.assertEqual(sum("lend" in cell for cell in cells), 4)
        self.assertEqual(len(self.cells()), 2)

    def test_lists_are_crossed_with_the_second_paths_clients(self):
        self.assertEqual(len(self.cells("--probe", "--interval=1ms,5ms")), 4)
        self.assertEqual(len(self.cells("--placement=free,all-one-cpu",
                                        "--beside-connections=0,1,3")), 6)

    def test_bad_usage_is_refused_by_name(self):
        for words, complaint in (
                (RECORDER + ["--beside=/b"], "--beside needs --http"),
                (RECORDER + ["--method=PUT"], "--method needs --http"),
                (SITE + ["--beside=slow"], "--beside.*not a path"),
                (SITE + ["--body=gone.json"], "--body.*gone.json.*No such"),
                (SITE + ["--beside-body=."], "--beside-body.*plain file"),
                (SITE + ["--method=A B"], "--method.*not a method"),
                (SITE + ["--beside-method="], "--beside-method"),
                (SITE[:3] + ["--beside-method=PUT"], "needs --beside"),
                (["--beside-connections=1"], "needs --beside")):
            self.refused(complaint, "convoy", "sweep", *words)


class Runs(Case):
    def test_a_bad_path_costs_no_run(self):
        for flag in "--beside", "--http":
            done = self.call("convoy", "sweep", *SITE, f"{flag}=/nowhere",
                             "--duration=1h", "-o-", status=1)
            self.assertEqual(done.stderr.count("404 (GET /nowhere)"), 1)
            self.assertEqual({(cell["status"], len(cell["runs"])) for cell
                              in json.loads(done.stdout)["cells"]},
                             {("failed", 0)})

    def test_the_second_path_is_an_axis_with_a_figure_in_every_format(self):
        self.call("convoy", "sweep", *QUICK, *SITE, "--probe", "-d1s",
                  "--rate=20", "--interval=5ms,1ms", "-o", "run.json")
        cells = load("run.json")["cells"]
        self.assertEqual([cell["beside_connections"] for cell in cells],
                         [0, 1, 0, 1])
        self.assertIsNone(cells[0]["beside_rps"])
        self.assertGreater(cells[1]["beside_rps"], 0)
        self.assertGreater(cells[1]["waits_per_request"], 0)
        rows = list(csv.DictReader(self.call(
            "convoy", "report", "run.json", "-fcsv").stdout.splitlines()))
        self.assertAlmostEqual(float(rows[1]["beside_rps"]),
                               cells[1]["beside_rps"])
        page = self.call("convoy", "report", "run.json", "-fhtml").stdout
        self.assertIn("Mean latency against the switch interval", page)
        self.assertIn("Mean latency against the second path", page)

    def test_each_path_gets_its_method_and_body(self):
        pathlib.Path("a.json").write_text("[1]")
        pathlib.Path("b").write_text("two")
        first = "PUT /a application/json [1]"
        for flags, second in (
                ([], "PUT /b application/json [1]"),
                (["--beside-method=GET"], "GET /b None "),
                (["--beside-body=b"], "POST /b application/octet-stream two")):
            self.sweep(*RECORDER, "--http=/a", "--beside=/b", "--method=put",
                       "--body=a.json", *flags)
            self.assertEqual(recorded(), {first, second})

    def test_a_resumed_sweep_sends_the_same_or_refuses(self):
        pathlib.Path("body").write_text("one")
        flags = [*RECORDER, "--http=/a", "--beside=/b", "--body=body"]
        resume = ["convoy", "sweep", "--resume", "run.json"]
        self.call("convoy", "sweep", *QUICK, *flags, "-o", "run.json")
        before = recorded()
        self.call(*resume, "--runs=2")
        self.assertEqual(recorded(), before)
        self.call(*resume, "--runs=3", *flags)
        self.assertEqual([len(cell["runs"]) for cell
                          in load("run.json")["cells"]], [3, 3])
        self.refused("other servers", *resume, *flags, "--beside=/c")
        self.refused("other servers", *resume, *flags, "--method=PUT")
        pathlib.Path("body").write_text("two")
        self.refused("body has changed", *resume)
        pathlib.Path("body").unlink()
        self.refused("cannot read body", *resume)

    @slow
    @two_cpus
    def test_it_finds_the_slowdown_and_weighs_the_cure(self):
        text = " ".join(self.call(
            "convoy", "sweep", *SITE, "--probe", "--interval=20ms", "-d0.5s",
            "--policy=cpython,lend", "--keep-work=1%").stdout.split())
        self.assertRegex(text, r"(x|far) slower with 1 client on /slow")
        self.assertRegex(text, r"1 client on /slow: choose lend, .* with "
                               r"\d+% of the RPS of /slow")
