"""import convoy: in real interpreters, with no LD_PRELOAD and with it."""
import pathlib
import re
import shutil
import urllib.request

from importing import FIRST, INSIDE, STARTS, Importing, manual_block
from pythons import chosen
from support import (SOURCE, eventually, free_port, load, majority, need,
                     need_program)
from watching import CHECKED, PACKAGE, PROBE, PYTHON


class Calls(Importing):
    def test_importing_changes_nothing(self):
        self.in_each("importing")

    def test_lend_and_restore_among_running_threads(self):
        self.in_each("lend_and_restore")

    def test_each_verdict(self):
        self.in_each("verdicts")

    def test_counts_agree_with_the_program(self):
        self.inside("counts")

    def test_each_thread_has_a_record(self):
        self.in_each("records")

    def test_from_many_threads_at_once(self):
        self.env["PYTHONPATH"] = str(CHECKED)
        self.in_each("all_at_once")

    def test_across_a_fork(self):
        self.in_each("across_a_fork")
        self.inside("orders_after_a_fork")

    def test_the_first_calls_may_come_together(self):
        del self.env["PYTHON_GIL"]
        for _ in range(3):
            self.in_each("first_calls_together")

    def test_a_block_has_its_own_longest_hold(self):
        def is_its_own():  # a busy machine may stretch it
            self.inside("longest_holds")
            [thread] = load("block.json")["processes"][0]["threads"]
            self.assertGreaterEqual(thread["longest_hold_s"], 0.05)
            return thread["longest_hold_s"] < 0.6, thread
        majority(is_its_own)

    def test_a_preloaded_probe_is_used_and_no_other(self):
        for before in ["env", f"LD_PRELOAD={PROBE}"], ["convoy", "run", "--"]:
            self.inside("lend_and_restore", before=before)
            self.inside("counts", before=before)
        result = self.watch(PYTHON, INSIDE, "across_a_fork")
        self.assertEqual([process["lend"] for process in result["processes"]],
                         ["partly"] * 2)

    def test_a_block_is_saved_in_the_format_of_convoy_run(self):
        self.assertRegex(self.inside("saves", "-b.json", "b.html"),
                         "folder.html.*No such")
        self.assertEqual(load("-b.json")["verdict"], "convoy")
        self.assertIn("&#60;main&#62;", pathlib.Path("b.html").read_text())
        self.assertIn("convoy.lend()",
                      self.call("convoy", "report", "./-b.json").stdout)

    def test_a_bad_share_is_refused_by_name(self):
        self.assertEqual(len(re.findall(r"io_share: .*0\.01 to 0\.99",
                                        self.inside("bad_shares"))), 4)

    def test_python_dash_m_is_the_command(self):
        self.assertEqual(
            self.call(PYTHON, "-m", "convoy", "--probe-path").stdout,
            f"{PROBE.resolve()}\n")

    def test_the_launcher_leaves_no_trace_of_python_on_the_command(self):
        del self.env["LC_ALL"]
        self.env["LANG"] = "C"
        command = ["run", "--", "env", "--list-signal-handling", "printenv",
                   "LC_CTYPE"]
        direct, launched = (self.call(*start, *command, status=1) for start
                            in (["convoy"], [PYTHON, "-m", "convoy"]))
        self.assertEqual((launched.stdout, launched.stderr),
                         (direct.stdout, direct.stderr))


class Hosts(Importing):
    def test_after_numpy_and_grpc(self):
        self.inside("after_libraries", "numpy", "grpc",
                    python=self.system_python_with("numpy", "grpc"))

    def test_after_others_have_used_up_thread_local_storage(self):
        for index, size in enumerate([1, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512,
                                      1024, 2048]):
            self.compile("static_tls.c", "-shared", "-fPIC", f"-DSIZE={size}",
                         "-o", f"{index:02}.so")
        self.inside("with_no_room_left")

    def test_a_gil_that_is_turned_on_later(self):
        python = need(chosen(lambda python: python.is_free_threaded),
                      "a free-threaded CPython")[-1]
        del self.env["PYTHON_GIL"]
        self.compile("unmarked.c", "-shared", "-fPIC", "-ounmarked.so",
                     "-I", python.headers)
        self.inside("before_the_gil_is_on", python=python)

    def test_in_a_sandbox_that_kills_for_shared_memory(self):
        self.compile("sandbox.c", "-o", "sandbox")
        for preload in [], [f"LD_PRELOAD={PROBE}"]:
            self.inside("across_a_fork", before=["./sandbox", "env", *preload])

    def test_it_warns_once_without_its_library(self):
        shutil.copytree(PACKAGE / "convoy", "convoy",
                        ignore=shutil.ignore_patterns("lib", "bin"))
        self.env["PYTHONPATH"] = str(self.folder)
        self.assertIn("its library cannot be loaded", self.inside("cannot"))

    def test_it_warns_once_in_an_older_python(self):
        self.each_python(lambda python: self.assertIn(
            "CPython 3.8", self.inside("cannot", python=python)),
            least=(3, 7), below=FIRST)


class Safety(Importing):
    """The tests of the preloaded cure: see cure_test.py."""

    def lending(self, *words, python=PYTHON):
        self.env.update(CONVOY_TEST_IMPORTS="1", PYTHONPATH=str(CHECKED))
        done = self.call(python, "-Wignore", SOURCE / "tests/probe/cured.py",
                         *words)
        self.assertEqual(done.stderr, "")
        return done.stdout

    def test_exits_and_forks_beside_daemon_threads(self):
        def check(python):
            for _ in range(STARTS):
                self.lending("stir", python=python)
            for _ in range(STARTS // 10):
                self.lending("forks", 10, python=python)
        self.each_python(check, least=FIRST)

    def test_a_very_long_interval_still_keeps_other_threads_out(self):
        self.each_python(lambda python: self.assertEqual(
            self.lending("uninterrupted", python=python), "0\n"), least=FIRST)

    def test_a_subinterpreter_that_is_made_later(self):
        self.each_python(lambda python: self.assertLess(int(self.lending(
            "naps_in_a_subinterpreter", python=python)), 10), least=(3, 12))

    def test_nobody_starves_and_nothing_is_lost(self):
        self.lending("crowd")
        self.assertEqual(self.lending("pipeline", 50000), "True\n")
        self.assertEqual(self.lending("wrong_guesses"), "!\n" * 20)
        self.assertEqual(self.lending("idles"), "1\n")

    def test_an_item_now_and_then_does_not_wait(self):
        def measure():
            slow_items = int(self.lending("slow_items").split()[1])
            return slow_items < 10, slow_items
        majority(measure)


class Recipes(Importing):
    def test_the_manuals_test(self):
        """A poller in a convoy does not trip it, and the thread's own does."""
        def outcome(fixture):
            pathlib.Path("conftest.py").write_text(
                f"from clients import {fixture} as client")
            pytest = self.start(python, "-m", "pytest", "test_manual.py")
            text = pytest.communicate()[0]
            self.assertRegex(text, "1 (passed|failed)")
            return "1 passed" in text, text
        python = self.system_python_with("pytest")
        shutil.copy(SOURCE / "tests/probe/clients.py", ".")
        pathlib.Path("test_manual.py").write_text(
            "import convoy\n" + manual_block("def test_"))
        majority(lambda: outcome("beside_a_poller"))
        self.assertIn("p99_wait_s", outcome("beside_a_spinner")[1])

    def logged_wait(self, recipe, *command):
        shutil.copy(SOURCE / "tests/probe/two_apps.py", ".")
        pathlib.Path("recipe.py").write_text(manual_block(recipe))
        port = free_port(self)
        server = self.serve(*(word.format(port) for word in command))

        def answers():
            try:
                return urllib.request.build_opener(
                    urllib.request.ProxyHandler({})).open(
                        f"http://127.0.0.1:{port}/naps", timeout=60).read()
            except OSError:
                return server.poll() is not None
        self.assertEqual(eventually(answers), b"ok")
        line = next(line for line in server.stderr if "/naps" in line)
        server.terminate()
        server.communicate()
        return float(re.search(r"([\d.]+) ms", line)[1])

    def test_the_manuals_wsgi_recipe(self):
        self.assertGreater(self.logged_wait(
            "start_response", need_program("gunicorn"), "-b127.0.0.1:{}",
            "two_apps:wsgi"), 10)

    def test_the_manuals_asgi_recipe(self):
        self.assertGreater(self.logged_wait(
            "await app(", need_program("uvicorn"), "--port={}",
            "--lifespan=off", "two_apps:asgi"), 10)
