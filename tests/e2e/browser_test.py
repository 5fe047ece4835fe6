"""The HTML report, laid out by Chromium."""
import html
import json
import os
import pathlib
import re
import shutil
import sys

from support import FIXTURES, SOURCE, Case, load, need, unsanitized

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@unsanitized
class Browser(Case):
    def inspect(self, width, dark=False):
        """What browser_probe.html finds in report.html."""
        shutil.copy(SOURCE / "tests/e2e/browser_probe.html", "probe.html")
        done = self.call(
            need(CHROMIUM, "chromium"), "--headless", "--disable-gpu",
            "--disable-quic",
            "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync",
            f"--user-data-dir={self.folder}/profile",
            *["--no-sandbox"] * (os.geteuid() == 0),
            "--allow-file-access-from-files",
            f"--blink-settings=preferredColorScheme={int(not dark)}",
            "--dump-dom", f"file://{self.folder}/probe.html#{width}")
        return json.loads(html.unescape(
            re.search("<output>(.*)</output>", done.stdout)[1]))

    def test_it_reads_on_a_phone_and_a_projector_light_and_dark(self):
        self.call("convoy", "report", FIXTURES / "result-v1.json",
                  "-o", "report.html")
        for width, dark in (375, False), (375, True), (1920, True):
            page = self.inspect(width, dark)
            self.assertEqual(set(page["charts"]),
                             {"interval", "bars", "heat", "work", "latency"})
            self.assertEqual(page["dark"], dark)
            self.assertGreater(page["contrast"], 7)
            self.assertGreater(page["smallestText"], 9 if width < 400 else 18)
            self.assertEqual(page["clipped"], [])
            self.assertEqual(page["crowded"], [])
            self.assertEqual(page["heatColumns"], ["100 µs", "5 ms"])
            self.assertFalse(page["scrollsSideways"])
            self.assertEqual(page["foreign"], 0)

    def test_a_label_stays_text(self):
        label = "<img src=x><script>1</script>"
        result = load(FIXTURES / "result-v1.json")
        result["cells"][0]["server"] = label
        pathlib.Path("run.json").write_text(json.dumps(result))
        self.call("convoy", "report", "run.json", "-o", "report.html")
        page = self.inspect(1000)
        self.assertEqual(page["foreign"], 0)
        self.assertIn(label, page["text"])

    def test_the_flame_graphs_answer_to_hover_zoom_and_search(self):
        name = "</script><img src=x>"
        self.call("convoy", "run", "--where", "-o", "report.html",
                  sys.executable, SOURCE / "tests/probe/blamed.py", "named",
                  '"&.py', name)
        for width in 375, 1400:
            page = self.inspect(width)
            self.assertEqual(page["charts"][:3], ["history", "flame", "flame"])
            self.assertEqual(page["foreign"], 1)  # our own script
            self.assertFalse(page["scrollsSideways"])
            self.assertEqual(page["clipped"], [])
            caused, suffered = page["flames"]
            self.assertIn(name + ' ("&.py:2): ', caused["hover"])
            self.assertRegex(suffered["hover"], r"^ticker .* m?s, [\d.]+%$")
            for flame in caused, suffered:
                self.assertAlmostEqual(flame["zoomed"], 1, delta=0.02)
                self.assertEqual(flame["callers"], [flame["depth"], 0])
                self.assertGreater(flame["matches"], 0)
                self.assertRegex(flame["found"], r"^Matched: .*%$")
