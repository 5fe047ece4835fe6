"""The collector for Prometheus, in one process and in a server's workers."""
import json
import os
import pathlib
import shutil
import signal
import socket
import subprocess
import time
import urllib.parse
import urllib.request

from importing import Importing, manual_block
from support import (SOURCE, eventually, free_port, need_program, need_root,
                     slow)

WAITED = "convoy_gil_wait_seconds_total"
LENDING = "convoy_gil_lend_enabled"
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class OneProcess(Importing):
    def setUp(self):
        super().setUp()
        self.python = self.system_python_with("prometheus_client")

    def test_the_collector_with_the_real_library(self):
        self.assertIn(f"# TYPE {WAITED} counter",
                      self.inside("metrics", python=self.python))

    def test_a_folder_that_cannot_be_used_costs_one_warning(self):
        pathlib.Path("file").touch()
        for folder in "missing", "file", "/proc", "x" * 5000:
            self.env["PROMETHEUS_MULTIPROC_DIR"] = folder
            self.assertRegex(self.inside("no_metrics", python=self.python),
                             r"\Aconvoy cannot write .*MULTIPROC_DIR=.*: "
                             r"[A-Z].*\n\Z")

    def test_what_is_done_to_the_folder_does_no_harm(self):
        os.mkdir("shared")
        self.env["PROMETHEUS_MULTIPROC_DIR"] = "shared"
        self.inside("spoilt_metrics", python=self.python)

    def test_forks_are_counted_and_not_harmed(self):
        os.mkdir("shared")
        self.env["PROMETHEUS_MULTIPROC_DIR"] = "shared"
        self.inside("forks_with_metrics", python=self.python)


class Workers(Importing):
    def gunicorn(self, *flags):
        self.system_python_with("prometheus_client")
        self.folder.chmod(0o755)
        os.mkdir("shared")
        os.chmod("shared", 0o1777)
        self.env["PROMETHEUS_MULTIPROC_DIR"] = "shared"
        shutil.copy(SOURCE / "tests/probe/metered.py", ".")
        pathlib.Path("recipe.py").write_text(manual_block("MultiProcess"))
        self.port, self.last = free_port(self), {}
        with socket.create_server(("127.0.0.1", self.port)) as listener:
            self.master = self.serve(
                need_program("gunicorn"), "-w2", f"-bfd://{listener.fileno()}",
                *flags, "metered:app", pass_fds=[listener.fileno()],
                stderr=subprocess.DEVNULL)
        self.addCleanup(self.master.wait)
        self.addCleanup(self.master.terminate)

    def get(self, path):
        with OPENER.open(f"http://127.0.0.1:{self.port}{path}",
                         timeout=60) as reply:
            return int(reply.headers["Worker"]), reply.read().decode()

    def scrape(self):
        """Returns the worker that answered."""
        worker, text = self.get("/metrics")
        now = {name: float(value) for name, value in (
            line.split() for line in text.splitlines() if line[0] != "#")}
        for name in self.last.keys() - {LENDING}:
            self.assertGreaterEqual(now[name], self.last[name], name)
        self.last = now
        return worker

    def assert_sums_hold(self, *flags):
        self.gunicorn("--max-requests=7", *flags)
        workers = set()
        for served in range(1, 13):
            worker = self.get("/naps")[0]
            eventually(lambda: workers.add(self.scrape())
                       or self.last[WAITED] >= served * 5 * 0.019)
            if served % 4 == 0 and os.path.exists(f"/proc/{worker}"):
                self.kill(worker)
        self.assertGreater(len(workers), 3)
        self.assertGreaterEqual(
            self.last["convoy_gil_wait_duration_seconds_count"] - self.last[
                'convoy_gil_wait_duration_seconds_bucket{le="0.016777216"}'],
            12 * 4)

    def kill(self, worker):
        try:
            os.kill(worker, signal.SIGKILL)
        except ProcessLookupError:
            return  # it has had its requests
        eventually(lambda: not os.path.exists(f"/proc/{worker}"))

    def test_no_counter_falls_and_ended_workers_count(self):
        self.assert_sums_hold()

    def test_the_same_with_preload(self):
        self.assert_sums_hold("--preload")

    def test_the_same_in_workers_that_change_their_user(self):
        need_root()
        self.assert_sums_hold("--preload", "--user=nobody")

    def test_a_worker_that_is_killed_before_any_scrape(self):
        self.gunicorn()
        worker = self.get("/naps")[0]
        [file] = pathlib.Path("shared").glob(f"convoy_gil_{worker}_*")
        for _ in range(2):  # the first writing may have begun too soon
            written = file.read_bytes()
            eventually(lambda: file.read_bytes() != written)
        self.kill(worker)
        self.scrape()
        self.assertGreater(self.last[WAITED], 5 * 0.019)

    def test_the_gauge_follows_convoy_lend(self):
        self.gunicorn("--preload")
        self.scrape()
        self.assertEqual(self.last[LENDING], 0)
        self.call("convoy", "lend", self.master.pid, "on")
        eventually(lambda: self.scrape() and self.last[LENDING] == 1)

    @slow
    def test_promtool_and_a_real_prometheus(self):
        self.gunicorn()
        pathlib.Path("rules.yml").write_text(manual_block("alert:", "yaml"))
        pathlib.Path("page").write_text(self.get("/metrics")[1])
        with open("page") as page:
            self.call(need_program("promtool"), "check", "metrics", stdin=page)
        self.call("promtool", "check", "rules", "rules.yml")
        pathlib.Path("prometheus.yml").write_text(json.dumps({
            "global": {"scrape_interval": "200ms",
                       "evaluation_interval": "1s"},
            "rule_files": ["rules.yml"],
            "scrape_configs": [{"job_name": "app", "static_configs": [
                {"targets": [f"127.0.0.1:{self.port}"]}]}]}))
        address = f"127.0.0.1:{free_port(self)}"
        self.start(need_program("prometheus"), "--config.file=prometheus.yml",
                   "--storage.tsdb.path=data", "--web.listen-address", address,
                   stderr=subprocess.DEVNULL)

        def ask(query):
            try:
                with OPENER.open(f"http://{address}/api/v1/query?query="
                                 + urllib.parse.quote(query)) as reply:
                    return [float(row["value"][1]) for row
                            in json.load(reply)["data"]["result"]]
            except OSError:  # it is starting
                return time.sleep(0.1)
        eventually(lambda: self.get("/naps") and ask("ALERTS"))
        self.assertEqual(ask(f"resets({WAITED}[5m])"), [0])
        [p99] = ask(manual_block("histogram_quantile", "promql"))
        self.assertGreater(p99, 0.016)
