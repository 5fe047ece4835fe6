"""convoy bench and reproduce, at small sizes."""
import os
import sys

from support import (CPUS, POLICIES, QUICK, Case, load, majority, need,
                     need_program, slow)


def rows_of(result, name):
    return next(t["rows"] for t in result["tables"] if t["name"] == name)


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
                                    "--count=500k", "--interval=10us",
                                    "--runs=1", "--policy", policy)
            bare, guarded = rows_of(result, "race")
            self.assertEqual(guarded["lost"]["high"], 0)
            return bare["lost"]["high"], bare
        majority(lambda: lost("cpython"))
        majority(lambda: lost("none"))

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

    @slow
    def test_python_shows_the_rival_beside_stock_and_lend(self):
        result = self.bench("python", "--duration=20ms", "--part=echo")
        self.assertEqual([row["contender"]
                          for row in rows_of(result, "echo")[:4]],
                         ["no spinner", "stock", "100 \u00b5s", "lend"])
        result = self.bench("python", "--duration=20ms", "--part=harm")
        self.assertTrue(all(row["lend"]["median"] > 0
                            for row in rows_of(result, "harm")))

    @slow
    def test_python_measures_the_web_servers_that_it_finds(self):
        need(os.path.exists("/usr/bin/gunicorn"), "gunicorn")
        result = self.bench("python", "--duration=20ms", "--part=web",
                            "--python=/usr/bin/python3")
        rows = rows_of(result, "web")
        left_out = "".join(result["tables"][0]["notes"]).count("Left out")
        self.assertEqual(len(rows), (3 - left_out) * 2 * 7)
        self.assertIn("gunicorn", rows[0]["case"])

    def assert_all_were_measured(self, rows, count):
        self.assertEqual(len(rows), count)
        for row in rows:
            if len(CPUS) > 1 or row["pairs"]:
                # On a busy machine, the lock's holder can be off the CPU for
                # the whole of a short run, which then answers no request.
                ratios = sorted(pair["first"] / pair["second"]
                                for pair in row["pairs"] if pair["second"])
                self.assertGreater(ratios[-1], 0, row)
                self.assertTrue(ratios[0] * 0.999 <= row["value"]
                                <= ratios[-1] * 1.001, row)

    @slow
    def test_http_is_measured_beside_wrk(self):
        need(os.path.exists("/usr/bin/uvicorn"), "uvicorn")
        need(os.path.exists("/usr/bin/gunicorn"), "gunicorn")
        need_program("wrk")
        rows = rows_of(self.bench("http", "--python=/usr/bin/python3"),
                       "targets")
        self.assert_all_were_measured(rows, 4)
        self.assertEqual({row["target"] for row in rows}, {">= 0.9"})

    @slow
    def test_path(self):
        need_program("sockperf")
        self.assert_all_were_measured(
            rows_of(self.bench("path", "--duration=20ms"), "targets"), 11)

    @slow
    def test_watching(self):
        rows = rows_of(self.bench("watching", "-d50ms", "--count=1000",
                                  "--python", sys.executable), "targets")
        self.assert_all_were_measured(rows[:3] + rows[-1:], 4)
        self.assertLess(rows[-1]["value"], 2)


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
        rows = rows_of(result, "hash")
        self.assertEqual(
            [(row["threads"], round(row["published"], 2)) for row in rows],
            [(1, 1), (2, 0.51), (4, 0.45), (8, 0.48)])
        here = [row["here"] for row in rows]
        self.assertEqual((here[0], len(set(here))), (1, 4))
        self.assertGreater(min(here), 0)
