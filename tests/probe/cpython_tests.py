"""Runs CPython's own tests as they are and under lend, a process for each
file, and fails if any test has another outcome.

Few of those tests compute, so lend would stay idle through most. Here a thread
has just been caught computing when a file starts, and again before each test.
A file whose outcomes differ is run again, since some tests are racy anyway.
"""
import argparse
import concurrent.futures
import json
import os
import subprocess
import sys
import tempfile

FILES = """test_thread test_threading test_threading_local test_threadsignals
    test_threadedtempfile test_queue test_signal test_fork1 test_wait4
    test_subprocess test_asyncio test_concurrent_futures""".split()
TIMEOUT = 900
ATTEMPTS = 3

LIST = """import importlib, pkgutil, sys
module = importlib.import_module("test." + sys.argv[1])
inner = [sys.argv[1] + "." + entry.name
         for entry in pkgutil.iter_modules(getattr(module, "__path__", []))
         if entry.name.startswith("test_")]
print(*inner or sys.argv[1:])"""

RUN = """import json, os, sys, threading, time, unittest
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
        unittest.defaultTestLoader.loadTestsFromName(
            "test." + sys.argv[1]).run(result)
    except unittest.SkipTest:
        pass
    for kind in "skipped", "failures", "errors":
        outcomes.update({case.id(): kind for case, _ in getattr(result, kind)})
    with open("outcomes.json", "w") as file:
        json.dump(outcomes, file)"""


def outcomes(python, name, variables):
    with tempfile.TemporaryDirectory() as folder:
        with open(folder + "/runner.py", "w") as script:
            script.write(RUN)
        try:
            status = subprocess.run(
                [python, "-B", "runner.py", name], cwd=folder, timeout=TIMEOUT,
                env={**os.environ, **variables}, stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            ).returncode
            with open(folder + "/outcomes.json") as file:
                return {**json.load(file), "its exit status": status}
        except (subprocess.TimeoutExpired, OSError) as failure:
            return {"the whole file": type(failure).__name__}


def under_lend(options):
    if options.package:
        return {"PYTHONPATH": os.path.abspath(options.package),
                "CONVOY_TEST_IMPORTS": "1"}
    return {"LD_PRELOAD": os.path.abspath(options.probe),
            "CONVOY_POLICY": "lend"}


def lend_is_at_work(options):
    """If it were not, the two would agree and prove nothing."""
    cured = os.path.join(os.path.dirname(__file__), "cured.py")
    return int(subprocess.check_output(
        [options.python, "-B", cured, "naps"],
        env={**os.environ, **under_lend(options)})) < 10


def compare(options, name):
    """Returns the number of tests, a report, and whether the two agreed."""
    lend = under_lend(options)
    lines = []
    for _ in range(ATTEMPTS):
        stock, cured = (outcomes(options.python, name, variables)
                        for variables in ({}, lend))
        lines += [f"  {test}: stock {stock.get(test)}, lend {cured.get(test)}"
                  for test in sorted({*stock, *cured})
                  if stock.get(test) != cured.get(test)][:10]
        if stock == cured:
            break
    has_run = "the whole file" not in stock and not any(
        "_FailedTest" in test for test in stock)
    agreed = stock == cured and has_run
    verdict = "same" if agreed else "DIFFERENT, or did not run"
    return len(stock) - 1, "\n".join([f"{name}: {verdict}", *lines]), agreed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    way = parser.add_mutually_exclusive_group(required=True)
    way.add_argument("--probe", help="preload this")
    way.add_argument("--package", help="call convoy.lend(), from this folder")
    parser.add_argument("--python", required=True)
    parser.add_argument("--jobs", type=int, default=3)
    parser.add_argument("files", nargs="*", default=FILES)
    options = parser.parse_args()
    if not lend_is_at_work(options):
        return "lend does not cure this interpreter, so there is no comparing"
    names = [name for file in options.files
             for name in subprocess.run(
                 [options.python, "-c", LIST, file], capture_output=True,
                 text=True).stdout.split() or [file]
             if "windows" not in name]
    tests = different = 0
    with concurrent.futures.ThreadPoolExecutor(options.jobs) as pool:
        for count, report, agreed in pool.map(
                lambda name: compare(options, name), names):
            print(report, flush=True)
            tests += count
            different += not agreed
    print(f"{tests} tests in {len(names)} files; {different} files differ")
    return different > 0 or tests == 0


if __name__ == "__main__":
    sys.exit(main())
