"""The two clients, and the faults that load generators are known for."""
import collections
import os
import pathlib
import re
import resource
import signal

from support import (CPUS, Case, eventually, limit, majority, on_cpus,
                     strict_json, unsanitized)


class Loadgen(Case):
    def test_the_count_agrees_with_the_servers(self):
        server = self.server()
        result = self.loadgen(server.address, "-c5", "-s100", "--pipeline=3")
        # A thread counts a reply after it has sent it.
        eventually(lambda: server.ask()["connections"]["open"] == 0)
        self.assertGreater(result["requests"], 0)
        self.assertLessEqual(result["requests"],
                             server.ask()["bytes_echoed"] / 100)
        self.assertEqual((result["errors"], result["partial"]), (0, False))
        self.assertEqual(result["unanswered"], 15)
        ranks = [result["latency_us"][key]
                 for key in "min p50 p90 p99 p999 max".split()]
        self.assertEqual(ranks, sorted(ranks))
        self.assertEqual(sum(bin["count"] for bin in result["histogram"]),
                         result["requests"])

    def test_the_summary_is_plain_text_off_a_terminal(self):
        done = self.call("convoy-loadgen", self.server().address, "-d1s",
                         "--busy-poll", "--warmup=0")
        self.assertRegex(done.stdout, r"(?s)Throughput .* RPS.*p99.*under")
        self.assertNotIn("\033", done.stdout + done.stderr)

    def test_a_wrong_stale_or_extra_byte_fails_the_run(self):
        for behaviour in "corrupt", "stale", "double":
            done = self.call("convoy-loadgen", self.mock(behaviour).address,
                             "--json", "-d60s", status=1)
            self.assertRegex(done.stderr, r"^convoy-loadgen: .*wrong byte")
            self.assertEqual(strict_json(done.stdout)["errors_by_cause"],
                             {"wrong_byte": 1, "closed": 0, "reset": 0})

    def test_a_lost_connection_keeps_what_was_measured(self):
        result = self.loadgen(self.mock("close").address, "-d60s", status=1)
        self.assertEqual((result["requests"], result["errors"],
                          result["partial"]), (4, 1, True))

    def test_pacing_is_finer_than_a_millisecond_and_reports_its_lag(self):
        result = self.loadgen(self.server().address, "--rate=10k", "-d1s")
        self.assertLessEqual(result["requests"],
                             10000 * result["elapsed_s"] + 1)
        lag = result["generator_lag_us"]
        self.assertTrue(0 <= lag["min"] <= lag["p50"] <= lag["max"])

    def test_a_stall_counts_from_the_schedule_and_invents_nothing(self):
        result = self.loadgen(self.mock("stall").address, "--rate=100", "-d2s")
        # Half a second holds up 50 requests; a closed loop would see one.
        late = sum(bin["count"] for bin in result["histogram"]
                   if bin["below_us"] > 100000)
        self.assertGreaterEqual(late, 35)
        self.assertGreaterEqual(result["latency_us"]["max"], 500000)
        self.assertLessEqual(result["requests"] + result["unanswered"],
                             100 * result["elapsed_s"] + 1)

    def test_no_reply_gives_zero_and_nulls(self):
        address = self.mock("silent").address
        result = self.loadgen(address, "-d1s")
        self.assertEqual((result["rps"], result["unanswered"],
                          result["connections_never_answered"]), (0, 1, 1))
        self.assertEqual(set(result["latency_us"].values()), {None})
        self.assertGreater(result["longest_wait_us"], 100000)
        text = self.call("convoy-loadgen", address, "-d100ms").stdout
        self.assertIn("no reply", text)
        self.assertNotRegex(text, r"(?i)\b(nan|inf)\b")

    def test_threads_share_one_window(self):
        result = self.loadgen(self.server().address, "-c7", "-t3")
        self.assertEqual(result["threads"], 3)
        self.assertEqual(sum(p["requests"] for p in result["series"]),
                         result["requests"])
        self.assertEqual(result["series"][-1]["time_s"], result["elapsed_s"])
        self.assertAlmostEqual(result["rps"] * result["elapsed_s"],
                               result["requests"], 3)

    def test_the_soft_limit_is_raised_and_a_low_hard_one_is_told(self):
        server = self.server()
        self.refused("200 connections need .* hard limit is 100",
                     "convoy-loadgen", server.address, "-c200", status=1,
                     preexec_fn=limit(resource.RLIMIT_NOFILE, 100))
        self.assertEqual(server.ask()["connections"]["accepted"], 0)
        self.loadgen(server.address, "-c200",
                     preexec_fn=limit(resource.RLIMIT_NOFILE, 50, 400))

    def test_localhost_finds_the_family_that_listens(self):
        result = self.loadgen(f"localhost:{self.server().port}")
        self.assertEqual(result["errors"], 0)

    def test_ctrl_c_prints_what_was_measured(self):
        server = self.server()
        load = self.start("convoy-loadgen", server.address, "--json", "-d5m",
                          "--warmup=0")
        eventually(lambda: server.ask()["requests"] > 1000)
        load.send_signal(signal.SIGINT)
        result = strict_json(self.finish(load, 130).stdout)
        self.assertTrue(result["partial"])
        self.assertGreaterEqual(result["requests"], 1000)

    def test_it_pins_within_a_sparse_allowed_set(self):
        server = self.server()
        load = self.start("convoy-loadgen", server.address, "-d5m", "--cpus",
                          CPUS[-1], preexec_fn=on_cpus(CPUS[0], CPUS[-1]))
        eventually(lambda: server.ask()["requests"])
        pins = [os.sched_getaffinity(int(task.name)) for task
                in pathlib.Path(f"/proc/{load.pid}/task").iterdir()
                if (task / "comm").read_text() == "load\n"]
        self.assertEqual(pins, [{CPUS[-1]}])

    def test_large_messages_and_short_reads(self):
        self.assert_echoes_whole(self.server(), 16 << 20)
        address = self.mock("dribble").address
        majority(lambda: ((result := self.loadgen(address, "-s100", "-d1s"))[
            "requests"], result))

    @unsanitized
    def test_a_round_trip_is_three_system_calls_at_most(self):
        self.assert_calls_a_trip(2.1, "-s1")
        self.assert_calls_a_trip(3, "-s2K")

    def assert_calls_a_trip(self, most, flag):
        result = self.call_json(
            "strace", "-f", "-o", "calls", "convoy-loadgen", "--json", "-d1s",
            "--warmup=0", flag, self.server().address)
        calls = re.findall(r"^(\d+) +(\w+)\(",
                           pathlib.Path("calls").read_text(), re.M)
        names = [name for thread, name in calls if thread != calls[0][0]
                 and name not in ("futex", "clock_gettime")]
        trips = names.count("sendto")
        self.assertGreaterEqual(trips, result["requests"])
        # libuv yields for as long as the thread that tells it to stop is slow.
        ending = " ".join(names).rpartition("sendto")[2]
        self.assertLessEqual(len(names) - ending.count("sched_yield"),
                             most * trips + 40,
                             collections.Counter(names))


class Client(Case):
    def test_a_line_a_second_zero_included(self):
        done = self.call("convoy-client", self.mock("silent").address, "-d2s")
        self.assertRegex(done.stdout, r"^(0 reqs/sec\n){1,2}$")

    def test_it_reconnects_when_the_server_restarts(self):
        first = self.server()
        client = self.start("convoy-client", first.address, "-d5m")
        eventually(lambda: client.stdout.readline() != "0 reqs/sec\n")
        first.stop()
        eventually(lambda: client.stdout.readline() == "0 reqs/sec\n")
        second = self.server("--port", first.port)
        eventually(lambda: second.ask()["requests"])
        client.send_signal(signal.SIGINT)
        self.assertIn("reconnecting", self.finish(client, 130).stderr)

    def test_a_wrong_byte_ends_it(self):
        done = self.call("convoy-client", self.mock("corrupt").address,
                         "-d60s", status=1)
        self.assertIn("wrong byte", done.stderr)
