"""Help, bad usage, and each limit at its bound and past it."""
import os
import resource
import signal

from support import (CPUS, FIXTURES, POLICIES, Case, eventually, free_port,
                     on_cpus, slow, strict_json, unsanitized)

PROGRAMS = ["convoy", "convoy-server", "convoy-client", "convoy-loadgen"]
COMMANDS = ["demo", "sweep", "run", "top", "lend", "reproduce", "bench",
            "report", "live"]


class Usage(Case):
    def test_everything_has_help_with_examples_and_a_version(self):
        for words in [[p] for p in PROGRAMS] + [["convoy", c]
                                                for c in COMMANDS]:
            self.assertIn("Examples:", self.call(*words, "--help").stdout)
            self.assertRegex(self.call(*words, "--version").stdout,
                             rf"^{words[0]} \d+\.\d+\.\d+\n$")

    def test_a_sweep_groups_its_flags_and_explains_its_names(self):
        text = self.call("convoy", "sweep", "--help").stdout
        self.assertRegex(text, r"\n A web service:\n +--beside=")
        for name in *POLICIES, "free", "smt-siblings":
            self.assertRegex(text, rf"\n  {name} +\w+")

    def test_a_wrong_value_names_the_option_and_the_cause(self):
        for pattern, command in {
            "--interval.*comma": "convoy-server --interval 0,005",
            "--interval.*ambiguous": "convoy sweep --interval 0,005",
            "--spinners.*negative": "convoy-server --spinners -1",
            "--policy.*cpython, none, tick": "convoy-server --policy x",
            "--placement.*free": "convoy sweep --placement free,x",
            "--spinners.*empty": "convoy sweep --spinners 1,,2",
            "--port.*65535": "convoy-server --port 65536",
            "--stats.*No such": "convoy-server --stats no/where",
            "--output.*directory": "convoy sweep -o .",
            "--python.*no-python": "convoy sweep --python no-python",
            "--server-cmd.*port": "convoy sweep --server-cmd x",
            "--connections": "convoy-loadgen -c 0",
            "port": "convoy-client 127.0.0.1:x",
            "countdown, hash, race": "convoy bench x",
            "interval, affinity": "convoy reproduce x",
            "demo, sweep": "convoy x",
            "convoy demo": "convoy live",
        }.items():
            with self.subTest(command):
                self.refused(pattern, *command.split())

    def test_a_cpu_outside_the_allowed_set(self):
        for program in "convoy-server", "convoy-loadgen":
            self.refused(f"--cpus: CPU {CPUS[0] + 1} is outside", program,
                         "--cpus", f"{CPUS[0]},{CPUS[0] + 1}",
                         preexec_fn=on_cpus(CPUS[0]))

    def test_a_port_in_use(self):
        self.refused("in use", "convoy-server", "--port", self.server().port,
                     status=1)

    def test_a_refused_connection(self):
        for program in "convoy-client", "convoy-loadgen":
            self.refused("refused", program, free_port(self), status=1)


class Limits(Case):
    def test_interval(self):
        for interval, micros in ("1us", 1), ("60s", 60e6):
            stats = self.server("--interval", interval).ask()
            self.assertEqual(stats["interval_us"], micros)
        for interval in "999ns", "60.000000001s":
            self.refused("1us to 60s", "convoy-server", "--interval", interval)

    @unsanitized
    def test_spinners(self):
        server = self.server("--spinners=1024")
        self.assertEqual(len(server.ask()["threads"]), 1025)
        server.stop()
        self.refused("1024", "convoy-server", "--spinners=1025")
        self.refused("1024", "convoy-server", "--spinners=1024",
                     "--chatty-spinners=1")

    def test_connections(self):
        self.refused("10000", "convoy-loadgen", "-c", 10001)
        self.refused("10000", "convoy", "sweep", "--dry-run", "-c10001")
        self.assertIn("10000", self.call("convoy", "sweep", "--dry-run",
                                         "-c10k").stdout.replace(",", ""))

    @slow
    @unsanitized
    def test_the_most_connections_are_all_served(self):
        if resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 10100:
            self.skipTest("needs 10,100 descriptors")
        server = self.server()
        load = self.start("convoy-loadgen", server.address, "-c10k", "-d80s",
                          "--rate=5000", "--json")
        eventually(lambda: server.ask()["connections"]["open"] == 10000
                   and server.ask()["requests"] > 10000)
        load.send_signal(signal.SIGINT)
        result = strict_json(self.finish(load, 130).stdout)
        self.assertEqual((result["connections"], result["errors"]), (10000, 0))

    def test_message_size(self):
        result = self.loadgen(self.server().address, "--size=64MiB")
        self.assertEqual((result["size_bytes"], result["errors"]),
                         (64 << 20, 0))
        self.refused("64MiB", "convoy-loadgen", "--size", (64 << 20) + 1)

    def test_cells(self):
        def sweep(spinners, ticks):
            return ["convoy", "sweep", "--dry-run",
                    "--spinners", ",".join(map(str, range(spinners))),
                    "--ticks", ",".join(map(str, range(1, ticks + 1)))]
        self.assertEqual(self.call(*sweep(100, 100)).stdout.count("\n"), 10000)
        self.refused("10001 cells", *sweep(73, 137))

    def test_file_size(self):
        text = (FIXTURES / "result-v1.json").read_bytes()
        with open("big.json", "wb") as file:
            file.write(text.ljust(64 << 20))
        self.assertIn("RPS", self.call("convoy", "report", "big.json").stdout)
        os.truncate("big.json", (64 << 20) + 1)
        self.refused("64 MiB", "convoy", "report", "big.json")
