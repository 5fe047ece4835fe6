"""What a report concludes, from made-up runs."""
import fcntl
import json
import os
import pathlib
import pty
import re
import shlex
import struct
import termios

from support import FIXTURES, Case, load

WOBBLE = [1, 1.02, 0.98, 1.01, 0.99, 1.03, 0.97, 1, 1.02, 0.98]


def cell(rps, work=100, spinners=1, interval=5000, placement="free"):
    """rps and work are each a figure for every run, or one to wobble."""
    def runs_of(figure):
        if isinstance(figure, list):
            return figure
        return [figure * wobble for wobble in WOBBLE]
    rps, work = runs_of(rps), runs_of(work)
    return load(FIXTURES / "result-v1.json")["cells"][0] | {
        "spinners": spinners, "interval_us": interval, "placement": placement,
        "rps": {"median": sorted(rps)[len(rps) // 2], "low": min(rps),
                "high": max(rps)},
        "spinner_work_per_s": sorted(work)[5] if spinners else None,
        "runs": [{"rps": r, "spinner_work_per_s": w if spinners else None,
                  "requests": 1000, "order": 1} for r, w in zip(rps, work)]}


def with_fields(made_up, **fields):
    """Sets figures of a cell, and of each of its runs."""
    runs = [run | fields for run in made_up["runs"]]
    return made_up | fields | {"runs": runs}


class MadeUp(Case):
    parts = {}

    def save(self, name, *cells):
        result = load(FIXTURES / "result-v1.json") | self.parts
        result["cells"] = cells
        pathlib.Path(name).write_text(json.dumps(result))
        return name

    def report(self, *arguments):
        return " ".join(self.call("convoy", "report", *arguments)
                        .stdout.split())

    def answer(self, *cells, flags=()):
        return self.report(self.save("run.json", *cells), *flags)


class Answer(MadeUp):
    def test_the_answer_comes_before_the_details(self):
        cells = [cell(rps, spinners=spinners, interval=interval)
                 for interval, slow in ((5000, 100), (1000, 500))
                 for spinners, rps in ((0, 30000), (1, slow))]
        for option in "-ftable", "-fhtml":
            self.assertRegex(
                self.answer(*cells, flags=[option]),
                "The slowdown.*300x slower with 1 spinner.*choose 1 ms.*"
                "0 spinners.*1 spinner.*5 ms.*30,000.*100.*1 ms.*30,000.*500.*"
                "Details.*95% CI")

    def test_advice_keeps_the_share_of_work_asked_for(self):
        cells = [cell(100), cell(3000, 92, interval=100),
                 cell(9000, 60, interval=10)]
        self.assertIn("choose 100 µs", self.answer(*cells))
        self.assertIn("choose 10 µs",
                      self.answer(*cells, flags=["--keep-work=50%"]))

    def test_advice_weighs_the_noise_in_the_work(self):
        text = self.answer(cell(100), cell(500, 99, interval=1000),
                           cell(3000, [80, 106] * 4 + [93] * 2, interval=100))
        self.assertRegex(text, "choose 1 ms.*100 µs gives .*more --runs")

    def test_the_most_work_is_weighed_too(self):
        text = self.answer(cell(100, [50, 150] * 4 + [95] * 2),
                           cell(500, interval=1000))
        self.assertRegex(text, "no setting is both.*1 ms gives .*more --runs")

    def test_doubts_come_first_and_questions_without_cells_are_left_out(self):
        self.assertRegex(
            self.answer(cell(100) | {"flags": ["busy"]},
                        cell(50, spinners=2) | {"flags": []}),
            "^Other processes .* 1 of the 2 cells[^.]*. Requests a second")

    def test_a_narrow_terminal_gets_a_wide_table_in_parts(self):
        name = self.save("run.json", cell(100),
                         cell(9000, interval=100, placement="server-one-cpu"))
        ours, theirs = pty.openpty()
        fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", 24, 60, 0, 0))
        self.env["NO_COLOR"] = "1"
        self.call("convoy", "report", name, stdout=theirs)
        os.write(theirs, b"THE END")
        with open(ours, "rb", 0) as screen, open(theirs):
            data = b""
            while not data.endswith(b"THE END"):
                data += screen.read(4096)
        text = data.decode()
        self.assertLessEqual(max(map(len, text.splitlines())), 60)
        self.assertRegex(text, "(?s)Cells.*Placement +RPS.*Placement .*Work/s")

    def test_advice_needs_a_clear_gain_and_enough_runs(self):
        self.assertIn("no setting is clearly", self.answer(
            cell(100), cell([50, 200] * 5, interval=100)))
        text = self.answer(cell([100] * 3), cell([900] * 3, interval=100))
        self.assertIn("needs 6 runs", text)
        self.assertNotIn("choose 100", text)

    def test_pinning_is_a_table_and_never_advises_to_move_the_client(self):
        text = self.answer(cell(100),
                           cell([50, 200] * 5, placement="server-one-cpu"),
                           cell(9000, 95, placement="all-one-cpu"))
        self.assertRegex(text, r"server-one-cpu apart \S+ \S+ 100% unclear")
        self.assertIn("all-one-cpu beside 9,000 90.0x 95% faster", text)
        self.assertIn("cannot move its clients", text)
        self.assertNotIn("choose all", text)

    def test_drift_comes_first_and_withholds_what_it_could_explain(self):
        def sweep(name, baseline, one, two):
            return self.save(name, cell(baseline, spinners=0), cell(one),
                             cell(two, spinners=2))
        first = sweep("a.json", 20000, 100, 50)
        text = self.report(first, sweep("b.json", 30000, 150, 500))
        self.assertRegex(text, "^The machine's drift .* has 1.50x the RPS")
        self.assertRegex(text, "1.50x drift .*1.50x withheld .*10.0x faster")
        self.assertRegex(self.report(first, sweep("c.json", 20000, 100, 25)),
                         "1.00x unclear .*0.50x slower")

    def test_without_a_baseline_there_is_no_verdict(self):
        text = self.report(self.save("a.json", cell(100)),
                           self.save("b.json", cell(900)))
        self.assertRegex(text, "share no cell without spinners.*9.00x withh")


class Service(MadeUp):
    AWKWARD = "A=it's <b> $(touch x)"
    parts = {"servers": [{
        "name": "app", "kind": "command", "http": "/", "probe": True,
        "command": f"env {shlex.quote(AWKWARD)} app {{port}}"}]}

    def cells(self, share=0.4, placement="free", **of_lend):
        def of(policy, rps, held):
            return with_fields(
                cell(rps, spinners=0, interval=20000, placement=placement),
                spinner_hold_share=held) | {
                    "server": "app", "policy": policy, "probe": True,
                    "own_workload": True}
        return of("cpython", 30, 0.8), of("lend", 5000, share) | of_lend

    def test_the_advice_ends_with_a_line_that_a_shell_reads_back(self):
        name = self.save("run.json", *self.cells(0.79))

        def report(*flags):
            return self.call("convoy", "report", name, *flags).stdout
        self.assertRegex(self.report(name), "choose lend, .* 99% of the work")
        line = re.search(r"To apply lend:\n +(.*)\n\n", report())[1]
        self.assertEqual(
            self.call("sh", "-c", "printf '%s\\n' " + line).stdout.split("\n"),
            "convoy run --policy lend --interval 20ms --io-share 50%".split()
            + ["--", "env", self.AWKWARD, "app", "8000", ""])
        self.assertIn(f"\n    {line}\n", report("--format=markdown"))
        self.assertRegex(report("--format=html"), "<pre>convoy .*&#60;b&#62;")

    def test_it_weighs_the_price(self):
        self.assertRegex(self.answer(*self.cells()),
                         "no setting is both.*--keep-work 50% would allow it"
                         ".*if it is worth that price: convoy run")

    def test_the_line_fits_the_cell(self):
        def answer(**fields):
            return self.answer(*self.cells(**fields), flags=["--keep-work=1%"])
        self.parts = self.parts | {"machine": {"core_a": 3}}
        self.assertIn("taskset -c 3 convoy run",
                      answer(placement="server-one-cpu"))
        self.assertIn("request handlers",
                      answer(spinner_releases_per_request=3))
        self.assertNotIn("convoy run", answer(policy="future"))
        self.assertNotIn("choose", answer(status="failed"))
        self.assertIn("lend failed", answer(status="failed"))


class Rate(MadeUp):
    def at_rate(self, interval, mean_us, work=100, flags=("behind",)):
        made_up = cell(10, work, interval=interval)
        for run, wobble in zip(made_up["runs"], WOBBLE):
            run["latency_us"] = {"mean": mean_us * wobble}
        return made_up | {"rate_per_s": 10, "flags": flags,
                          "latency_us": {"mean": mean_us}}

    def test_cells_are_judged_by_latency(self):
        self.assertRegex(self.answer(self.at_rate(20000, 20000, flags=[]),
                                     self.at_rate(100, 300, flags=[])),
                         "choose 100 .s, for a mean")

    def test_a_setting_that_falls_behind_is_never_advised(self):
        cells = [self.at_rate(20000, 20000), self.at_rate(100, 300)]
        text = self.answer(*cells)
        self.assertRegex(text, "no faster setting keeps up with the rate.*"
                               "lower --rate")
        self.assertNotIn("choose", text)
        text = self.answer(*cells, self.at_rate(10, 300, 50, flags=[]))
        self.assertRegex(text, "no faster setting that keeps up with the rate "
                               "is sure.* 10 .s gives.*--keep-work 50% would")
        self.assertNotIn("lower --rate", text)


class Run(MadeUp):
    def test_a_file_of_the_first_format_reads_as_it_did(self):
        self.assertEqual(
            self.call("convoy", "report", FIXTURES / "run-v1.json").stdout,
            (FIXTURES / "run-v1.txt").read_text())

    def test_a_signal_comes_first_and_by_name(self):
        for number, start in ((11, "SIGSEGV .* may be the probe's. Verdict"),
                              (2, "SIGINT .* until then. Verdict"),
                              (40, "signal 40 ")):
            pathlib.Path("run.json").write_text(json.dumps(
                load(FIXTURES / "run-v1.json") | {"signal": number}))
            self.assertRegex(self.report("run.json"),
                             "^The command was killed by " + start)
