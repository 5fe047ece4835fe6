"""What a report concludes, from made-up runs."""
import fcntl
import json
import os
import pathlib
import pty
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


class Answer(Case):
    def save(self, name, *cells):
        result = load(FIXTURES / "result-v1.json") | {"cells": cells}
        pathlib.Path(name).write_text(json.dumps(result))
        return name

    def report(self, *arguments):
        return " ".join(self.call("convoy", "report", *arguments)
                        .stdout.split())

    def answer(self, *cells, flags=()):
        return self.report(self.save("run.json", *cells), *flags)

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
