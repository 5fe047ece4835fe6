"""Load and faults. `make soak` sets CONVOY_SOAK=full; without it, the counts
are a tenth as large."""
import contextlib
import os
import pathlib
import random
import re
import resource
import shutil
import signal
import socket
import subprocess
import time
import unittest

from support import (BUILD, PATIENCE, POLICIES, Case, echoes, eventually,
                     free_port, limit, load, need_program, reset, strict_json,
                     unsanitized)

FULL = os.environ.get("CONVOY_SOAK") == "full"
SCALE = 10 if FULL else 1
MIB = 1 << 20


def usage(server):
    """Its resident bytes, threads and descriptors."""
    folder = pathlib.Path("/proc", str(server.process.pid))
    status = (folder / "status").read_text()
    return (int(re.search(r"VmRSS:\s*(\d+)", status)[1]) * 1024,
            len(os.listdir(folder / "task")), len(os.listdir(folder / "fd")))


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


class Load(Case):
    def assert_back_to(self, server, before):
        eventually(lambda: usage(server)[1:] == before[1:])
        eventually(lambda: usage(server)[0] < before[0] + 6 * MIB)
        print(f"\n{before[0] / MIB:.1f} MiB before,",
              f"{usage(server)[0] / MIB:.1f} MiB after")

    def memory_at(self, connections, flag):
        server = self.server(flag)
        before = usage(server)
        load = self.start("convoy-loadgen", server.address, "-s64", "-d5m",
                          "-c", connections, "--json")
        eventually(lambda: usage(server)[1] == before[1] + connections)
        time.sleep(1)
        peak = usage(server)[0]
        load.send_signal(signal.SIGINT)
        self.assertEqual(strict_json(self.finish(load, 130).stdout)["errors"],
                         0)
        self.assert_back_to(server, before)
        return peak

    def runnable_among(self, connections):
        """What nine tenths of the counts of its runnable threads stay in."""
        server = self.server()
        threads = usage(server)[1] + connections
        self.start("convoy-loadgen", server.address, "-d1m", "-c", connections)
        eventually(lambda: usage(server)[1] == threads)
        counts = []
        for _ in range(300):
            time.sleep(0.01)
            fields = pathlib.Path("/proc/loadavg").read_text().split()
            counts.append(int(fields[3].split("/")[0]))
        start = time.monotonic()
        server.stop()
        bound = sorted(counts)[270]
        print(f"\n{connections} connections: {bound} runnable,",
              f"stopped in {time.monotonic() - start:.2f} s")
        return bound

    @unsanitized
    def test_many_connections_at_once(self):
        # A run queue of thousands can hang the machine, so go up by steps,
        # and only while it stays short. That takes a quiet machine.
        for connections in (2000, 5000, 10000) if FULL else ():
            self.assertLessEqual(self.runnable_among(connections), 150)
        for flag in "--policy=cpython", "--policy=lend":
            few = self.memory_at(100 * SCALE, flag)
            many = self.memory_at(1000 * SCALE, flag)
            print(f"{flag}: {few / MIB:.1f} MiB, then {many / MIB:.1f} MiB")
            self.assertLessEqual(many, 11 * few)

    @unsanitized
    def test_many_short_connections_in_a_row(self):
        server = self.server()
        before = usage(server)
        for number in range(10000 * SCALE):
            message = b"%d" % number
            peer = socket.create_connection((server.host, server.port))
            peer.sendall(message)
            self.assertEqual(peer.recv(len(message), socket.MSG_WAITALL),
                             message)
            reset(peer)  # or the ports would run out
        self.assert_back_to(server, before)
        self.assertEqual(len(server.ask()["threads"]), 2)

    def test_bad_peers_stall_neither_another_connection_nor_shutdown(self):
        for policy in POLICIES if FULL else ["cpython", "lend"]:
            server = self.server("--policy", policy, "--spinners=1",
                                 "--interval=10us")
            deaf, slow, rude, half = (server.connect() for _ in range(4))
            for peer in deaf, rude:
                peer.settimeout(0.2)
                with contextlib.suppress(TimeoutError):
                    peer.sendall(bytes(64 * MIB))
            reset(rude)
            half.sendall(bytes(10000))
            half.shutdown(socket.SHUT_WR)
            load = self.start("convoy-loadgen", server.address, "-s64M",
                              "-d1s")
            while load.poll() is None:
                self.assertTrue(echoes(slow))
            self.finish(load)
            self.assertEqual(server.stop(), "")

    def test_the_largest_message_comes_back_whole(self):
        self.assert_echoes_whole(self.server(), 64 << 20)

    def test_starts_and_stops_under_load(self):
        dice = random.Random(1)
        for number in range(20 * SCALE):
            server = self.server(
                "--policy", POLICIES[number % len(POLICIES)],
                "--spinners", dice.choice([0, 1, 4]), "--interval",
                dice.choice(["1us", "5ms", "60s"]), "--spinner-mode",
                dice.choice(["thread", "thread", "interpreter", "process"]),
                "--stats=stats.json")
            client = self.start("convoy-loadgen", server.address, "-c8")
            time.sleep(dice.uniform(0.01, 0.1))
            server.stop(dice.choice([signal.SIGINT, signal.SIGTERM]))
            client.communicate(timeout=PATIENCE)
            self.assertEqual(client.returncode, 1)
            self.assertEqual(load("stats.json")["format_version"], 1)
            os.remove("stats.json")
            self.assertEqual(self.processes(), [])


class Shortages(Case):
    def assert_sheds_and_recovers(self, server, cause):
        peers = []
        while len(peers) < 2000 and echoes(peer := server.connect()):
            peers.append(peer)
        self.assertTrue(peers and all(map(echoes, peers)))
        for peer in peers:
            peer.close()
        eventually(lambda: echoes(server.connect()))
        self.assertRegex(server.stop(), cause)
        self.assertGreater(load("stats.json")["connections"]["refused"], 0)

    def limited_server(self, kind, value, **options):
        return self.server("--stats=stats.json",
                           preexec_fn=limit(kind, value), **options)

    def test_descriptors(self):
        self.assert_sheds_and_recovers(
            self.limited_server(resource.RLIMIT_NOFILE, 40), "descriptors")
        self.refused("descriptors", "convoy-server", "--port=0", status=1,
                     preexec_fn=limit(resource.RLIMIT_NOFILE, 12))

    @unsanitized
    def test_memory(self):
        self.assert_sheds_and_recovers(
            self.limited_server(resource.RLIMIT_AS, 40 * MIB), "a thread")
        self.refused("cannot start spinner", "convoy-server", "--port=0",
                     "--spinners=1000", status=1,
                     preexec_fn=limit(resource.RLIMIT_AS, 40 * MIB))

    @unsanitized
    def test_the_stats_are_whole_even_when_memory_is_full(self):
        server, peers = self.limited_server(resource.RLIMIT_AS, 40 * MIB), []
        while len(peers) < 2000 and echoes(peer := server.connect()):
            peers.append(peer)
        server.stop()
        stats = load("stats.json")
        self.assertEqual(stats["connections"]["refused"], 1)
        self.assertEqual(stats["requests"], len(peers))
        self.assertTrue(stats["threads"])

    @unsanitized
    @unittest.skipUnless(os.geteuid() == 0, "needs root")
    def test_threads(self):
        self.folder.chmod(0o777)
        program = shutil.copy(BUILD / "convoy-server", self.folder)
        self.assert_sheds_and_recovers(
            self.limited_server(resource.RLIMIT_NPROC, 30, user=64999,
                                program=program), "a thread")

    def test_stats_that_do_not_fit_on_the_disk_go_to_stderr(self):
        server = self.server("--stats=/dev/full")
        self.assertTrue(echoes(server.connect()))
        server.process.terminate()
        message, stats = self.finish(server.process, 1).stderr.splitlines()
        self.assertIn("No space left", message)
        self.assertEqual(strict_json(stats)["bytes_echoed"], 1)

    def test_a_closed_stdout_is_told_and_the_file_is_still_saved(self):
        address = self.server().address
        for command in (f"convoy-loadgen {address} -d50ms --warmup=0",
                        f"convoy-client {address} -d50ms",
                        "convoy sweep --spinners=0 --runs=1 -d50ms -o run"):
            self.refused("standard output", *command.split(), status=1,
                         preexec_fn=lambda: os.close(1))
        self.assertFalse(load("run")["partial"])

    def test_a_server_stopped_or_killed_in_mid_run(self):
        for signo, status in (signal.SIGSTOP, 0), (signal.SIGKILL, 1):
            server = self.server()
            client = self.start("convoy-loadgen", server.address, "--json",
                                "--warmup=0", "-d4s")
            eventually(lambda: server.ask()["requests"] > 10)
            server.process.send_signal(signo)
            result = strict_json(self.finish(client, status).stdout)
            self.assertGreaterEqual(result["requests"], 10)
            self.assertEqual((result["unanswered"], result["errors"]),
                             (1, status))


class OtherPeoples(Case):
    def exchange(self, host, family):
        need_program("socat")
        server = self.server("--host", host)
        self.assertTrue(echoes(server.connect()))
        data = os.urandom(MIB)
        socat = self.start("socat", "-t60", "-", f"{family}:{server.address}",
                           stdin=subprocess.PIPE, text=False)
        self.assertEqual(socat.communicate(data)[0], data)

        port = free_port(self)
        echo = self.serve("socat", "-d", "-d", f"{family}-LISTEN:{port},"
                          f"bind={host},reuseaddr,fork,nodelay", "PIPE")
        eventually(lambda: "listening" in echo.stderr.readline())
        result = self.loadgen(f"{host}:{port}", "-c3", "-s1K", "-d1s")
        self.assertGreater(result["requests"], 0)

    def test_over_ipv4(self):
        self.exchange("127.0.0.1", "TCP4")

    @unittest.skipUnless(has_ipv6(), "needs IPv6 on loopback")
    def test_over_ipv6(self):
        self.exchange("[::1]", "TCP6")
