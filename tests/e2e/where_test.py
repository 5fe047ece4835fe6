"""Stacks of a process that is running, and who may read them."""
import json
import pathlib
import time

from looking import PRELOAD, Looking
from stalls_test import STALLED, STALLS_AT
from support import BUILD, SOURCE, load, need_program, need_root, unsanitized
from terminal import InTmux
from watching import PROGRAMS, PYTHON

BLOCK = """import convoy, json, os, sys, threading
from stalled import beat, flush
threading.Thread(target=beat, name="pulse", daemon=True).start()
kept = object()
with convoy.watch(where=True) as watched:
    with convoy.watch(where=True) as inner:
        flush()
    try:
        os.wait()
    except ChildProcessError:
        child = os.fork()
if child == 0:
    os._exit(watched.verdict == "unobserved")
assert os.waitpid(child, 0)[1] == 0
watched.save("block.json")
inner.save("inner.folded")
print(watched.verdict, watched, flush=True)
os._exit(0)"""

DEADLINE = """import convoy, signal, sys
def expire(*_):
    raise TimeoutError
signal.signal(signal.SIGALRM, expire)
sys.addaudithook(lambda event, _: event == sys.argv[1]
                 and signal.raise_signal(signal.SIGALRM))
try:
    with convoy.watch(where=True):
        pass
except TimeoutError:
    print("expired")"""

REAPER = """import convoy, ctypes, os
ctypes.CDLL(None).prctl(36, 1)
with convoy.watch(where=True) as watched:
    try:
        os.wait()
    except ChildProcessError:
        pass
print(watched)"""

AS_NOBODY = f"""import os, runpy, sys
programs = runpy.run_path({str(PROGRAMS)!r})
os.setuid(65534)
if os.fork() == 0:
    programs["convoy"]()
    os._exit(0)
os._exit(os.wait()[1] != 0)"""


class Top(InTmux, Looking):
    def setUp(self):
        super().setUp()
        self.need_right_to_trace()

    def test_the_line_with_and_without_the_probe(self):
        def check(python):
            for before in PRELOAD, []:
                pid = self.endless("long_holds", before=before, python=python)
                self.call("convoy", "top", "--where", "-d1.5s", "-o",
                          "top.json", pid)
                self.subject.kill()
                [process] = load("top.json")["processes"]
                named = [stall["function"] for stall in process["stalls"]
                         if "Thread-2" in str(stall["waiter"])
                         and stall["wait_s"] > 0.1 and stall["function"]]
                self.assertEqual(process["sampled"], not before)
                self.assertEqual(process["holders"][0]["function"], "<lambda>")
                self.assertEqual(process["waiters"][0]["function"], "nap")
                self.assertEqual(named[:1], ["<lambda>"], process["stalls"])
        self.each_python(check, least=(3, 8))

    def test_a_hold_that_began_before_it_looked(self):
        for before in PRELOAD, []:
            pid = self.endless("wedge", before=before, script=STALLED)
            time.sleep(0.2)
            text = self.call("convoy", "top", "--where", "-d1s", pid).stdout
            self.subject.kill()
            self.assertRegex(text, r"long-holds\n  flush\(\) made the others")
            self.assertIn(f'"MainThread", at stalled.py:{STALLS_AT} in',
                          " ".join(text.split()))

    def test_names_come_without_where(self):
        for before in PRELOAD, []:
            result = self.top(self.endless("convoy", before=before), "1s")
            self.subject.kill()
            self.assertNotIn("frames", result)
            self.assertIn("Thread-2", str(result["processes"][0]["threads"]))

    def test_flame_graphs(self):
        pid = self.endless("convoy")
        self.call("convoy", "top", "-d1s", "-o", "top.folded", pid)
        self.assertRegex(pathlib.Path("top.folded").read_text(),
                         r"(?m)^Waiting suffered;.*;nap \(endless.py:\d+\) \d")
        self.call("convoy", "top", "--where", "-d1s", "-o", "top.html", pid)
        self.assertIn("Waiting caused", pathlib.Path("top.html").read_text())

    def test_the_screen(self):
        pid = self.endless("wedge", script=STALLED)
        self.run_in_tmux(f"convoy top --where {pid}")
        self.see(rf"(?s)pulse.*% +stalled.py:{STALLS_AT} in flush"
                 r".*Longest wait: .*long-holds")
        self.press("q", "ended 0")


class Module(Looking):
    def test_a_block(self):
        def check(python):
            self.env["PYTHONPATH"] += f":{STALLED.parent}"
            text = self.call(python, "-BW", "error::RuntimeWarning", "-c",
                             BLOCK).stdout
            self.assertRegex(text, r"^long-holds .*\n  flush\(\) made")
            result = json.loads(pathlib.Path("block.json").read_text())
            stall = result["processes"][0]["stalls"][0]
            self.assertEqual((stall["waiter"], stall["line"]),
                             ("pulse", STALLS_AT))
            self.assertIn("flush (", pathlib.Path("inner.folded").read_text())
        self.each_python(check, least=(3, 8))

    def test_the_programs_own_exception_gets_through(self):
        for step in "ctypes.dlopen", "subprocess.Popen":
            done = self.call(PYTHON, "-c", DEADLINE, step)
            self.assertEqual(done.stdout, "expired\n", step)

    def test_one_that_adopts_orphans_gets_no_child(self):
        done = self.call(PYTHON, "-c", REAPER)
        self.assertIn("ProbeWarning", done.stderr)
        self.assertRegex(done.stdout, "No lines for process")


@unsanitized
class WithoutTheRight(Looking):
    """As root in a container, of a worker that has changed its user."""

    def setUp(self):
        super().setUp()
        need_root()
        self.limited = [need_program("setpriv"), "--bounding-set=-sys_ptrace"]

    def run_as_nobody(self, *before):
        return " ".join(self.call(
            *self.limited, "convoy", "run", "--where", "--", *before, PYTHON,
            "-c", AS_NOBODY).stderr.split())

    def test_the_probe_reads_in_our_place(self):
        text = self.run_as_nobody()
        self.assertIn("compute() made the others wait", text)
        self.assertIn('"cruncher" held', text)

    def test_but_never_under_a_filter_of_its_own(self):
        self.compile("sandbox.c", "-o", "sandbox")
        text = self.run_as_nobody("./sandbox")
        self.assertRegex(text, "Verdict: convoy .* No lines .*SYS_PTRACE")


class Releases(Looking):
    def test_the_table_agrees_with_the_headers(self):
        def check(python):
            self.call("cc", "-I", SOURCE, "-I", python.headers, "-I",
                      python.headers + "/internal",
                      SOURCE / "tests/stacks/layout.c",
                      SOURCE / "stacks/versions.c")
            self.call("./a.out")
        self.each_python(check, suits=lambda python: pathlib.Path(
            python.headers, "Python.h" if python.release == "3.6"
            else "internal").exists())

    def test_the_reader_agrees_with_python_and_survives_damage(self):
        self.each_python(lambda python: self.call(
            BUILD / "tests/stacks/reader_test", python))
