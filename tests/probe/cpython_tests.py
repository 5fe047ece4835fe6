"""Runs CPython's own tests as they are and under lend, a process for each
file. A crash, a hang, or a test that passes only without lend fails at once.

Few of those tests compute, so lend would stay idle through most. Here a thread
has just been caught computing when a file starts, and again before each test.
"""
import argparse
import collections
import concurrent.futures
import json
import os
import pathlib
import signal
import subprocess
import sys
import tempfile

FILES = """test_concurrent_futures test_signal test_subprocess test_asyncio
    test_thread test_threading test_threading_local test_threadsignals
    test_threadedtempfile test_queue test_fork1 test_wait4""".split()
TIMEOUT = 600

# Tracebacks of assertions that count on no switch where CPython may make one.
# Such a test is printed as "raced". Any other failure of it is harm.
RACES = (
    # A pool gives out a result before its worker is idle (gh-117344).
    r"in test_idle_\w+_reuse.*Equal\(len\(executor\._(threads|processes)\)",
    # A feeder puts its item after the sentinels. Later versions mend the test.
    r"run_threads\(N, N, q,.*assertTrue\(q\.empty\(\)\)")

LIST = """import importlib, pkgutil, sys
module = importlib.import_module(sys.argv[1])
inner = [sys.argv[1] + "." + entry.name
         for entry in pkgutil.iter_modules(getattr(module, "__path__", []))
         if entry.name.startswith("test_")]
print(*inner or sys.argv[1:])"""

RUN = """import json, os, re, sys, threading, time, unittest
def keep_lend_active():
    def compute():
        end = time.monotonic() + 0.015
        while time.monotonic() < end: pass
    thread = threading.Thread(target=compute)
    thread.start(); compute(); thread.join()
class Result(unittest.TestResult):
    def startTest(self, test):
        keep_lend_active()
        outcomes[test.id()] = "passed"
        super().startTest(test)
if __name__ == "__main__":
    outcomes, result = {}, Result()
    if os.environ.get("CONVOY_TEST_IMPORTS"):
        assert __import__("convoy").lend()
    try:
        suite = unittest.defaultTestLoader.loadTestsFromName(sys.argv[1])
        main = getattr(sys.modules.get(sys.argv[1]), "test_main", None)
        if main:  # up to 3.9, some files set themselves up there
            sys.modules["test.support"]._run_suite = lambda s: s.run(result)
            main()
        else:
            suite.run(result)
    except unittest.SkipTest:
        pass
    for kind in "skipped", "failures", "errors":
        for case, why in getattr(result, kind):
            raced = kind == "failures" and re.search(RACES, why, re.DOTALL)
            outcomes[case.id()] = "raced" if raced else kind
            if kind != "skipped":
                print(case.id(), why, file=sys.stderr)
    with open("outcomes.json", "w") as file:
        json.dump(outcomes, file)"""


def run_file(python, name, variables):
    """Returns each test's outcome, and what was printed. The exit status
    stands under the file's name."""
    with tempfile.TemporaryDirectory() as folder:
        folder = pathlib.Path(folder)
        (folder / "runner.py").write_text(
            f"RACES = {'|'.join(RACES)!r}\n{RUN}")
        with open(folder / "log", "w") as log:
            process = subprocess.Popen(
                [python, "-B", "runner.py", name], cwd=folder, stdout=log,
                env={**os.environ, **variables}, stdin=subprocess.DEVNULL,
                stderr=log, start_new_session=True)
        try:
            status = process.wait(TIMEOUT)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            status = "it hung"
        saved = folder / "outcomes.json"
        outcomes = json.loads(saved.read_text()) if status == 0 else {}
        return ({name: f"exit status {status}" if status else "passed",
                 **outcomes}, (folder / "log").read_text(errors="replace"))


def lend_is_at_work(python, variables):
    """If it were not, the runs would agree and prove nothing."""
    cured = os.path.join(os.path.dirname(__file__), "cured.py")
    return int(subprocess.check_output([python, "-B", cured, "naps"],
                                       env={**os.environ, **variables})) < 10


def compare(ways, name, runs):
    """`runs` are futures: that of stock, and one for each way. Returns the
    number of tests, a report, and whether lend did no harm."""
    stock, log = runs[0].result()
    if stock[name] != "passed" or any("_FailedTest" in test for test in stock):
        return 0, (f"{name}: DID NOT RUN, even without lend: {stock[name]}\n"
                   + log), False
    lines, is_unharmed = [], True
    for way, run in zip(ways, runs[1:]):
        cured, log = run.result()
        changed = [name] if cured[name] != "passed" else sorted(
            test for test in {*stock, *cured}
            if stock.get(test) != cured.get(test))
        for test in changed:
            lines.append(f"  {test}: stock {stock.get(test)}, "
                         f"{way} {cured.get(test)}")
            # Some skip themselves beside any LD_PRELOAD.
            if (stock.get(test) not in ("failures", "errors") and
                    cured.get(test) not in ("passed", "skipped", "raced")):
                is_unharmed = False
                lines.append(log[-6000:])
    counts = collections.Counter(stock.values())
    lines.insert(0, f"{name}: {'unharmed' if is_unharmed else 'HARMED'}; in "
                 f"stock, {counts['skipped']} skip themselves and "
                 f"{counts['failures'] + counts['errors']} fail")
    return len(stock) - 1, "\n".join(lines), is_unharmed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--probe", help="preload this")
    parser.add_argument("--package", help="call convoy.lend(), from here")
    parser.add_argument("--python", required=True)
    parser.add_argument("--jobs", type=int, default=4)
    parser.add_argument("files", nargs="*", default=FILES)
    options = parser.parse_args()
    # A shell's background job ignores it, and some tests wait for one.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    python, ways = options.python, {}
    if options.probe:
        ways["preloaded"] = {"LD_PRELOAD": os.path.abspath(options.probe),
                             "CONVOY_POLICY": "lend"}
    if options.package:
        ways["imported"] = {"PYTHONPATH": os.path.abspath(options.package),
                            "CONVOY_TEST_IMPORTS": "1"}
    if not ways or not all(lend_is_at_work(python, variables)
                           for variables in ways.values()):
        return "lend does not cure this interpreter, so there is no comparing"
    names = [name for file in options.files
             for name in subprocess.run(
                 [python, "-c", LIST, "test." + file], capture_output=True,
                 text=True).stdout.split() or ["test." + file]
             if "windows" not in name]
    tests = harmed = 0
    with concurrent.futures.ThreadPoolExecutor(options.jobs) as pool:
        runs = {name: [pool.submit(run_file, python, name, variables)
                       for variables in ({}, *ways.values())]
                for name in names}
        for name in names:
            count, report, is_unharmed = compare(ways, name, runs[name])
            print(report, flush=True)
            tests += count
            harmed += not is_unharmed
    print(f"{tests} tests in {len(names)} files; {harmed} files failed")
    return harmed > 0 or tests == 0


if __name__ == "__main__":
    sys.exit(main())
