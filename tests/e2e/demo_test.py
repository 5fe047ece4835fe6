"""convoy demo, bench and reproduce, at small sizes."""
import pathlib
import shutil
import signal

from support import (CPUS, POLICIES, QUICK, Case, eventually, load, on_cpus,
                     two_cpus)

BRIEF_DEMO = ["convoy", "demo", "--runs=1", "--duration=300ms"]


def rows_of(result, name):
    return next(t["rows"] for t in result["tables"] if t["name"] == name)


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


class Bench(Case):
    def bench(self, name, *flags):
        """Also checks that the saved result renders."""
        text = self.call("convoy", "bench", name, "--runs=1", *flags,
                         "-o", "bench.json").stdout
        result = load("bench.json")
        self.assertIn(result["tables"][0]["title"], text)
        self.assertNotRegex(text, r"\b(Target|Met)\b")
        self.call("convoy", "report", "bench.json", "-o", "bench.html")
        return result

    def test_countdown(self):
        rows = rows_of(self.bench("countdown", "--count=20k"), "countdown")
        self.assertEqual([row["lock"] for row in rows],
                         ["shared"] * 7 + ["one each", "none"])
        for row in rows:
            self.assertGreater(row["threads_8"]["elapsed_s"]["median"], 0)

    def test_hash_checks_every_digest(self):
        table = self.bench("hash", "--size=64K")["tables"][0]
        self.assertEqual((table["digests_checked"], table["digests_wrong"]),
                         (64, 0))

    def test_race_loses_updates_unless_guarded(self):
        def lost(policy):
            result = self.call_json("convoy", "bench", "race", "--json",
                                    "--count=200k", "--interval=10us",
                                    "--runs=1", "--policy", policy)
            bare, guarded = rows_of(result, "race")
            self.assertEqual(guarded["lost"]["high"], 0)
            return bare["lost"]["high"]
        eventually(lambda: lost("cpython"))
        eventually(lambda: lost("none"))

    def test_rlock(self):
        rows = rows_of(self.bench("rlock", "--count=2000"), "rlock")
        self.assertEqual([row["threads"] for row in rows], [1] * 4 + [10] * 4)
        self.assertTrue(all(row["speedup"] > 0 for row in rows))

    def test_lock(self):
        rows = rows_of(self.bench("lock", "--count=2000"), "lock")
        self.assertEqual([row["lock"] for row in rows],
                         POLICIES + ["pthread mutex"])
        self.assertTrue(all(row["pair_ns"]["median"] > 0 for row in rows))

    def test_policies(self):
        result = self.bench("policies", "--duration=20ms")
        for case in "one four one-cpu heavy chatty holds alone".split():
            self.assertEqual([row["policy"] for row in rows_of(result, case)],
                             POLICIES)
        self.assertGreater(len(rows_of(result, "targets")), 20)

    def test_python_shows_the_rival_beside_stock_and_lend(self):
        result = self.bench("python", "--duration=20ms", "--part=echo")
        self.assertEqual([row["contender"]
                          for row in rows_of(result, "echo")[:4]],
                         ["no spinner", "stock", "100 \u00b5s", "lend"])
        result = self.bench("python", "--duration=20ms", "--part=harm")
        self.assertTrue(all(row["lend"]["median"] > 0
                            for row in rows_of(result, "harm")))

    def test_python_measures_the_web_servers_that_it_finds(self):
        if not pathlib.Path("/usr/bin/gunicorn").exists():
            self.skipTest("needs the system's gunicorn")
        result = self.bench("python", "--duration=20ms", "--part=web",
                            "--python=/usr/bin/python3")
        rows = rows_of(result, "web")
        left_out = "".join(result["tables"][0]["notes"]).count("Left out")
        self.assertEqual(len(rows), (3 - left_out) * 2 * 7)

    def test_http_keeps_its_target_in_the_json(self):
        if not all(map(shutil.which, ("/usr/bin/gunicorn", "wrk"))):
            self.skipTest("needs wrk, and the system's gunicorn")
        row = rows_of(self.bench("http", "--python=/usr/bin/python3"),
                      "targets")[0]
        self.assertAlmostEqual(row["value"], row["first"] / row["second"], 3)
        self.assertEqual(row["met"], row["value"] >= 0.9)

    def test_path(self):
        rows = rows_of(self.bench("path", "--duration=20ms"), "targets")
        self.assertTrue(any(row["value"] for row in rows))


class Reproduce(Case):
    def test_measured_figures_stand_beside_the_published_with_credit(self):
        text = self.call("convoy", "reproduce", "interval", "affinity",
                         "processes", *QUICK, "-o", "run.json").stdout
        self.assertEqual(text.count("Skvortsov"), 3)
        result = load("run.json")
        self.assertEqual(len(rows_of(result, "interval")), 28)
        self.assertEqual(
            {row["placement"] for row in rows_of(result, "affinity")},
            {"server-one-cpu", "all-one-cpu"})
        for row in rows_of(result, "processes"):
            self.assertAlmostEqual(row["ratio"] * row["published_rps"],
                                   row["rps"]["median"], 3)

    def test_timings_are_compared_as_ratios(self):
        result = self.call_json("convoy", "reproduce", "hash", "--runs=1",
                                "--json")
        first = rows_of(result, "hash")[0]
        self.assertEqual((first["here"], first["published"]), (1, 1))
