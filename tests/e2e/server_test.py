"""convoy-server, seen from outside."""
import collections
import os
import pathlib
import re
import signal
import socket
import stat
import time

from support import (CPUS, POLICIES, Case, Server, echoes, eventually, load,
                     majority, reset, strict_json, two_cpus, unsanitized)


def by_name(stats):
    return {thread["name"]: thread for thread in stats["threads"]}


class Serving(Case):
    def test_stats_at_exit_fold_ended_connections(self):
        server = self.server("--spinners=1", "--chatty-spinners=1",
                             "--interval=100us", "--stats=stats.json")
        for _ in range(20):
            with server.connect() as peer:
                self.assertTrue(echoes(peer))
        eventually(lambda: server.ask()["connections"]["open"] == 0)
        eventually(lambda: server.ask()["totals"]["spinner"]["work"])
        server.stop(signal.SIGINT)
        stats = load("stats.json")
        self.assertEqual((stats["format_version"], stats["bytes_echoed"]),
                         (1, 20))
        threads = by_name(stats)
        self.assertEqual({n: t["role"] for n, t in threads.items()},
                         {"io-0": "io", "io": "io", "spin-1": "spinner",
                          "chatty-1": "chatty"})
        self.assertEqual(threads["io"]["requests"], 20)
        for key in "acquisitions waits wait_s hold_s forced_drops".split():
            self.assertGreater(threads["spin-1"][key], 0, key)

    def test_signals_end_it_without_waiting_out_an_interval_or_a_hold(self):
        for policy in POLICIES:
            server = self.server("--policy", policy, "--interval=60s",
                                 "--spinners=2", "--spinner-hold=60s",
                                 "--stats", policy)
            server.connect().sendall(b"x")
            start = time.monotonic()
            server.stop()
            self.assertLess(time.monotonic() - start, 30)
            self.assertEqual(load(policy)["policy"], policy)

    def test_half_close_gets_every_byte_back(self):
        peer = self.server().connect()
        data = os.urandom(30000)
        peer.sendall(data)
        peer.shutdown(socket.SHUT_WR)
        with peer.makefile("rb") as reply:
            self.assertEqual(reply.read(), data)

    def test_a_reset_is_counted(self):
        server = self.server()
        peer = server.connect()
        self.assertTrue(echoes(peer))
        reset(peer)
        eventually(lambda: server.ask()["connections"]["reset"] == 1)

    def test_partial_sends_and_interrupted_calls_lose_nothing(self):
        for flags in [], ["--socket-timeout=5m"]:
            server = self.server(*flags)
            load = self.start("convoy-loadgen", server.address, "-s8M", "-d1s")
            while load.poll() is None:
                server.process.send_signal(signal.SIGSTOP)
                server.process.send_signal(signal.SIGCONT)
                time.sleep(0.01)
            self.finish(load)
            self.assertGreater(server.ask()["bytes_echoed"], 0)

    def test_an_idle_peer_is_closed_after_the_time_out(self):
        server = self.server("--socket-timeout=100ms")
        start = time.monotonic()
        self.assertEqual(server.connect().recv(1), b"")
        self.assertGreaterEqual(time.monotonic() - start, 0.1)
        self.assertEqual(server.ask()["connections"]["timed_out"], 1)

    def test_past_max_connections_a_new_one_is_closed_and_counted(self):
        server = self.server("--max-connections=2")
        peers = [server.connect() for _ in range(3)]
        self.assertEqual(list(map(echoes, peers)), [True, True, False])
        self.assertEqual(server.ask()["connections"]["refused"], 1)
        self.assertIn("--max-connections", server.stop())

    def test_request_work_is_done_under_the_lock(self):
        server = self.server("--request-work=20ms")
        self.assertTrue(echoes(server.connect()))
        totals = server.ask()["totals"]["io"]
        self.assertGreaterEqual(totals["hold_s"], 0.02)
        self.assertGreater(totals["work"], 0)

    def test_sigusr1_and_a_pending_call_print_stats_idle_or_busy(self):
        for spinners in 0, 2:
            server = self.server("--spinners", spinners)
            for poke in (lambda: server.process.send_signal(signal.SIGUSR1),
                         lambda: server.ask("print")):
                poke()
                stats = strict_json(server.process.stdout.readline())
                self.assertEqual(stats["spinners"], spinners)
            server.stop()

    def test_an_idle_server_takes_the_lock_no_more(self):
        server = self.server("--policy=lend")
        self.assertTrue(echoes(server.connect()))
        tasks = pathlib.Path(f"/proc/{server.process.pid}/task")

        def wakeups():
            return [line for task in tasks.iterdir()
                    if (task / "comm").read_text().startswith("io-")
                    for line in (task / "status").read_text().splitlines()
                    if "ctxt_switches" in line or "State" in line]

        def is_quiet():
            before = wakeups()
            time.sleep(0.3)
            return wakeups() == before, (before, wakeups())
        eventually(lambda: "running" not in str(wakeups()))
        majority(is_quiet)

    def test_other_modes_do_not_share_the_lock(self):
        for mode in "interpreter", "process":
            server = self.server("--spinner-mode", mode, "--spinners=2",
                                 "--interval=60s")
            self.assertTrue(echoes(server.connect()))
            eventually(lambda: all(by_name(server.ask())[name]["work"]
                                   for name in ("spin-1", "spin-2")))
            self.assertEqual(len(self.processes("spin-1")), mode == "process")
            server.process.kill()
            eventually(lambda: not self.processes())

    @unsanitized
    def test_tick_makes_no_system_call_for_its_counters(self):
        server = Server(self, self.serve(
            "strace", "-f", "-o", "calls", "convoy-server", "--port=0",
            "--control=control", "--policy=tick", "--spinners=2"), "control")
        [pid] = self.processes("convoy-server")
        try:
            eventually(
                lambda: server.ask()["totals"]["spinner"]["waits"] > 100)
            spinners = [task.name for task in pathlib.Path(
                f"/proc/{pid}/task").iterdir()
                if (task / "comm").read_text().startswith("spin")]
        finally:
            os.kill(pid, signal.SIGTERM)
        self.finish(server.process)
        calls = collections.Counter(re.findall(
            rf"^(?:{'|'.join(spinners)}) +(?!clock_gettime)(\w+)\(",
            pathlib.Path("calls").read_text(), re.M))
        self.assertGreater(calls.pop("futex"), 0)
        self.assertLess(max(calls.values()), 20, calls)  # starting and ending

    def test_timer_slack_is_read_back(self):
        self.assertEqual(
            self.server("--timer-slack=7us").ask()["timer_slack_us"], 7)


class Control(Case):
    def pins(self, server):
        """As the kernel has them, by thread name."""
        tasks = pathlib.Path(f"/proc/{server.process.pid}/task")
        return {(task / "comm").read_text().strip():
                os.sched_getaffinity(int(task.name))
                for task in tasks.iterdir()}

    @two_cpus
    def test_pinning_by_role_and_while_running(self):
        a, b = CPUS[:2]
        server = self.server("--spinners=1", "--io-cpus", a,
                             "--spinner-cpus", b)
        self.assertTrue(echoes(server.connect()))
        pins = self.pins(server)
        self.assertEqual((pins["io-1"], pins["spin-1"]), ({a}, {b}))
        self.assertTrue(server.ask(f"set cpus {b}")["ok"])
        self.assertEqual(self.pins(server)["io-1"], {b})
        self.assertEqual({t["cpus"] for t in server.ask()["threads"]},
                         {str(b)})

    def test_interval_and_spinners_change_while_running(self):
        server = self.server("--interval=60s")
        for command in "set spinners 3", "SET interval 1 ms", "set spinners 1":
            self.assertTrue(server.ask(command)["ok"])
        self.assertTrue(echoes(server.connect()))
        stats = server.ask()
        self.assertEqual(stats["interval_us"], 1000)
        self.assertEqual(set(by_name(stats)), {"io-0", "io-1", "spin-1"})

    def test_each_bad_line_gets_one_refusal_and_changes_nothing(self):
        server = self.server()
        lines = [b"", b"dance", b"set", b"set policy lend", b"set interval 0",
                 b"set cpus 1023", b"\xff\xfe", b"stats\0", b"x" * 10000,
                 b"lanes 1ms 80"]
        replies = server.talk(b"\n".join(lines) + b"\nstats\r\n")
        self.assertEqual([reply["ok"] for reply in replies],
                         [False] * len(lines) + [True])
        self.assertEqual(replies[-1]["interval_us"], 5000)

    def test_the_socket_is_the_owners_and_replaces_no_file(self):
        server = self.server(umask=0)
        self.assertEqual(stat.S_IMODE(os.stat(server.control).st_mode), 0o600)
        pathlib.Path("notes").write_text("mine")
        for path in "notes", server.control:
            self.refused("--control", "convoy-server", "--port=0",
                         "--control", path, status=1)
        self.assertEqual(pathlib.Path("notes").read_text(), "mine")
        server.stop()
        self.assertFalse(os.path.exists(server.control))
