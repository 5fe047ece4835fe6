"""What `convoy run` finds, in every CPython here, and how it tells."""
import pathlib

from support import QUICK, SOURCE, load, need_program
from watching import PROGRAMS, PYTHON, Watching, line_of


def thread_with_most(result, field):
    return max(result["processes"][0]["threads"], key=lambda t: t[field])


class Verdicts(Watching):
    def test_each_kind(self):
        def check(python):
            for verdict in "convoy", "long-holds", "contention", "none":
                self.assert_verdict(self.program(verdict.replace("-", "_"),
                                                 python=python), verdict)
        self.each_python(check)

    def test_counts_agree_with_the_program(self):
        def check(python):
            takes = []
            for count in 1000, 6000:
                result = self.program("releases", count, python=python)
                worker = result["processes"][0]["threads"][1]
                takes.append(worker["acquisitions"] - worker["forced_drops"])
                self.assertGreaterEqual(worker["hold_s"], 0.03)
                self.assertGreaterEqual(worker["released_s"], 0.05)
            # Starting a thread may block on a lock, which is a release too.
            self.assertAlmostEqual(takes[1] - takes[0], 5000, delta=3)
        self.each_python(check)

    def test_times_agree_with_the_program(self):
        result = self.program("convoy")
        self.assertGreaterEqual(thread_with_most(result, "wait_s")["wait_s"],
                                6 * 0.04)
        self.assertAlmostEqual(result["processes"][0]["interval_us"], 40000,
                               delta=2000)
        holder = thread_with_most(self.program("long_holds"), "unanswered_s")
        self.assertGreaterEqual(holder["longest_hold_s"], 0.1)

    def test_the_interval_is_overridden(self):
        def check(python):
            # At the program's own interval this would take hours.
            result = self.program("convoy", "c", 1000, python=python,
                                  flags=["--interval=1ms"])
            self.assertEqual(result["processes"][0]["interval_us"], 1000)
        self.each_python(check)

    def test_the_example(self):
        self.watch(PYTHON, SOURCE / "examples/messages.py", flags=["--where"])
        self.assertRegex(self.done.stderr, r"after I/O +messages.py:\d+ in")
        self.assertIn("count_primes() made the others wait", self.done.stderr)


class Where(Watching):
    def test_it_names_threads_and_lines(self):
        def check(python):
            result = self.program("convoy", python=python, flags=["--where"])
            main, cruncher = result["processes"][0]["threads"]
            self.assertEqual([main["name"], cruncher["name"]],
                             ["MainThread", "cruncher"])
            waits, holds = main["waits_at"][0], cruncher["holds_at"][0]
            self.assertEqual((waits["file"], waits["line"], waits["function"]),
                             (str(PROGRAMS), line_of("that waits"), "nap"))
            self.assertEqual(holds["line"], line_of("that computes"))
        self.each_python(check)

    def test_it_finds_a_long_call(self):
        self.program("long_holds", flags=["--where"])
        self.assertRegex(self.done.stderr, "Caused.*\n.*:%d in hold"
                         % line_of("that holds"))

    def test_exits_beside_daemon_threads(self):
        def check(python):
            for _ in range(3):
                result = self.program("exit_beside_daemons", python=python,
                                      flags=["--where", "--interval=100us"])
                self.assertEqual(len(result["processes"][0]["threads"]), 3)
        self.each_python(check)

    def test_names_stay_text(self):
        name = '=<b>|"\033[1m'
        self.program("convoy", name, flags=["--where", "--trace=trace.json"])
        self.assertNotIn("\033", self.done.stderr)
        self.assertIn(name.replace("\033", " "), [
            event["args"]["name"] for event in
            load("trace.json")["traceEvents"] if event["ph"] == "M"])
        for kind, text in dict(html="=&#60;b&#62;", svg="=&#60;b&#62;",
                               markdown="=&lt;b>\\|",
                               csv="\"'=<b>").items():
            self.assertIn(text, self.call("convoy", "report", "run.json",
                                          "trace.json", "-f", kind).stdout)


class Files(Watching):
    def test_report_says_what_the_run_said(self):
        self.program("convoy", flags=["--where"])
        self.assertEqual(self.call("convoy", "report", "run.json").stdout,
                         self.done.stderr.lstrip("\n"))
        self.refused("not the result of a sweep", "convoy", "sweep",
                     "--resume", "run.json")

    def test_a_page_has_the_timeline(self):
        for path in "run.html", "run.md":
            self.call("convoy", "run", "-o", path, PYTHON, PROGRAMS, "convoy")
            self.assertIn("Verdict: convoy", pathlib.Path(path).read_text())
        self.assertRegex(pathlib.Path("run.html").read_text(),
                         r'(?s)data-kind="timeline".*class="waiting" d="M')

    def test_the_trace_agrees_with_the_counters(self):
        result = self.program("convoy", flags=["--trace=trace.json"])
        events = load("trace.json")["traceEvents"]
        holds = sorted((event["ts"], event["dur"]) for event in events
                       if event["name"] == "holding")
        self.assertGreater(len(holds), 24)  # two for each slow nap
        for (start, length), (next_start, _) in zip(holds, holds[1:]):
            self.assertLessEqual(start + length, next_start + 0.001)
        for thread in result["processes"][0]["threads"]:
            own = [e for e in events if e.get("tid") == thread["tid"]]
            self.assertIn(thread["acquisitions"] - sum(
                e["name"] == "holding" for e in own), (0, 1))  # one never ends
            self.assertEqual(sum(e["name"] == "drop request" for e in own),
                             thread["drop_requests"])
            self.assertAlmostEqual(
                sum(e["dur"] for e in own if e["name"] == "waiting") / 1e6,
                thread["wait_s"], places=5)


class Sweeps(Watching):
    SERVER = (f"{PYTHON} {SOURCE}/tests/probe/server.py {{port}} {{spinners}}")

    def cells(self, *flags, **options):
        return self.call_json("convoy", "sweep", *QUICK, "-o-", *flags,
                              **options)["cells"]

    def test_servers_report_waits_and_honour_the_interval(self):
        flags = ["--python", PYTHON, "--server-cmd", self.SERVER,
                 "--spinners=1", "--interval=2ms,20ms"]
        probed = self.cells(*flags, "--probe", "-d0.5s", "--warmup=0.2s")
        self.assertEqual([cell["interval_us"] for cell in probed],
                         [2000] * 3 + [20000] * 3)
        for cell in probed:
            self.assertGreater(cell["waits_per_request"], 0)
            self.assertGreater(cell["runs"][0]["spinner_hold_share"], 0)
        for cell in probed[3:]:
            self.assertGreaterEqual(cell["longest_wait_us"], 20000)
        for cell in self.cells(*flags, "-d0.3s"):
            self.assertEqual(cell["waits_per_request"] is None,
                             cell["server"] != "convoy")

    def test_what_the_probe_cannot_do_is_named(self):
        self.refused("--probe.*--python", "convoy", "sweep", "--probe")
        self.refused("--policy.*'bfs'", "convoy", "run", "--policy=bfs", "id")
        _, cell = self.cells("--probe", "--python", PYTHON, "--policy=bfs")
        self.assertEqual(cell["status"], "skipped")
        self.assertIn("'bfs'", cell["reason"])
        need_program("socat")
        _, cell = self.cells("--probe", "--spinners=0", "--server-cmd",
                             "socat TCP-LISTEN:{port},bind=127.0.0.1 PIPE",
                             status=1)
        self.assertIn("no GIL", cell["reason"])
