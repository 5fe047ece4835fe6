"""convoy report, on a saved result of format version 1."""
import csv
import io
import json
import os
import pathlib
import xml.etree.ElementTree as ElementTree

from support import FIXTURES, Case, load

FIXTURE = FIXTURES / "result-v1.json"
LABEL = '=1+1,"<script>alert(1)</script>|*a* [b](c)\n\033[31m'


class Report(Case):
    def report(self, *arguments):
        return self.call("convoy", "report", *arguments).stdout

    def save(self, result, name="edited.json"):
        pathlib.Path(name).write_text(json.dumps(result))
        return name

    def rows(self, *files):
        return list(csv.DictReader(io.StringIO(self.report("-fcsv", *files))))

    def test_an_extension_that_is_no_format_gets_a_warning(self):
        for name, warns in ("a.pdf", True), ("a.txt", False), ("./a", False):
            done = self.call("convoy", "report", FIXTURE, "-o", name)
            self.assertEqual("plain text" in done.stderr, warns)

    def test_a_version_1_file_opens_whole(self):
        cells = load(FIXTURE)["cells"]
        rows = self.rows(FIXTURE)
        self.assertEqual(len(rows), len(cells))
        for row, cell in zip(rows, cells):
            for key in "server", "policy", "placement", "spinners":
                self.assertEqual(row[key], str(cell[key]))
            self.assertEqual(float(row["rps_median"]), cell["rps"]["median"])
            self.assertEqual(float(row["latency_us_p99"]),
                             cell["latency_us"]["p99"])
        details = self.report("-fmarkdown", FIXTURE).split("## Details")[1]
        self.assertEqual(details.count("\n| "), len(cells) + 2)
        self.assertIn("Model is a prediction", self.report(FIXTURE))
        svg = ElementTree.fromstring(self.report("-fsvg", FIXTURE))
        self.assertTrue(svg.tag.endswith("svg"))

    def test_a_file_saved_by_an_editor_reads_the_same(self):
        result = json.loads(FIXTURE.read_text(), parse_int=float)
        text = json.dumps(result, indent="\t", sort_keys=True)
        for encoding in "utf-8-sig", "utf-16", "utf-16-be":
            pathlib.Path("again.json").write_bytes(
                text.replace("\n", "\r\n").encode(encoding))
            for option in "-ftable", "-fcsv", "-fhtml":
                self.assertEqual(self.report(option, "again.json"),
                                 self.report(option, FIXTURE))

    def test_a_bad_file_is_refused_with_the_reason(self):
        text = FIXTURE.read_text()
        for cause, content in {
            "truncated": text[:len(text) // 2], "empty": "",
            "not a Convoy": '{"results": []}', "not valid JSON": "a,b\n1,2\n",
            "not valid JSON: line 1": '{"format_version": 1,}',
            "newer": json.dumps(load(FIXTURE) | {"format_version": 2}),
            "cell 1 is damaged": json.dumps(load(FIXTURE) | {"cells": [1]}),
        }.items():
            pathlib.Path("bad.json").write_text(content)
            self.refused("bad.json: .*" + cause, "convoy", "report",
                         "bad.json")
        self.refused("none.json: No such", "convoy", "report", "none.json")

    def test_an_input_is_never_overwritten(self):
        name = self.save(load(FIXTURE))
        self.refused("also an input", "convoy", "report", name, "-o", name)
        self.assertEqual(load(name), load(FIXTURE))

    def test_labels_stay_text(self):
        result = load(FIXTURE)
        result["cells"][0]["server"] = result["machine"]["cpu"] = LABEL
        name = self.save(result)
        for option in "-fhtml", "-fmarkdown", "-fsvg":
            self.assertNotIn("<script", self.report(option, name))
        self.assertIn(r"\|\*a\* \[b\]", self.report("-fmarkdown", name))
        self.assertNotIn("\033", self.report(name))
        self.assertEqual(self.rows(name)[0]["server"],
                         "'" + LABEL.replace("\n\033", "  "))

    def test_files_are_compared_cell_by_cell(self):
        faster = load(FIXTURE)
        faster["cells"].reverse()
        for cell in faster["cells"]:
            cell["rps"] = {k: 1000 * v for k, v in cell["rps"].items()}
        name = self.save(faster)
        self.assertEqual({round(float(row["ratio_to_first"]))
                          for row in self.rows(FIXTURE, name)
                          if row["file"] == name}, {1000})

    def test_a_version_1_file_gets_todays_marks(self):
        for row in self.rows(FIXTURE):
            if row["placement"] == "all-one-cpu":
                self.assertEqual(row["model_rps"], "")
            self.assertEqual("p99" in row["rough_percentiles"].split(),
                             float(row["rps_median"]) < 1500)
        self.assertRegex(self.report(FIXTURE), r"ms +~\d+\.?\d* ms")

    def test_a_reader_that_leaves_ends_it_quietly(self):
        reader, writer = os.pipe()
        os.close(reader)
        for command in (["report", FIXTURE], ["report", FIXTURE, "-fhtml"],
                        ["sweep", "--dry-run"]):
            done = self.call("convoy", *command, stdout=writer, status=141)
            self.assertEqual(done.stderr, "")
        os.close(writer)
