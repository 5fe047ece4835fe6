"""Where the probe cannot work it steps aside, and `convoy run` says why."""
import os
import re
import shutil

from pythons import every_python
from support import need
from watching import PROBE, PYTHON, Watching


class Unobserved(Watching):
    def build(self, *flags):
        self.compile("look_alike.c", "-rdynamic", *flags)

    def assert_left_alone(self, reason):
        result = self.watch("./a.out", flags=["--interval=1us"])
        self.assert_verdict(result, "unobserved")
        self.assertIn(reason, result["reason"])
        self.assertGreaterEqual(float(self.done.stdout), 0.099)

    def test_a_look_alike_lock(self):
        self.build()
        self.assert_left_alone("no CPython")

    def test_a_static_program(self):
        self.build("-static")
        self.assert_left_alone("static")

    def test_other_kinds_of_python(self):
        self.build('-DVERSION="2.7.18"')
        self.assert_left_alone("before 3.2")
        self.build('-DVERSION=""', "-DPy_GetVersion=pypy_main_startup")
        self.assert_left_alone("PyPy")

    def test_a_program_for_another_libc_gets_no_probe(self):
        linker = re.search(r"/\S+/ld[-6]\S+", self.call("ldd", PYTHON).stdout)
        shutil.copy(linker[0], "ld-musl.so")
        self.build(f"-Wl,--dynamic-linker={self.folder}/ld-musl.so",
                   '-DVERSION="3.11.0"')
        self.assert_left_alone("another C library")

    def test_a_blind_spot_is_not_passed_off_as_none(self):
        self.build('-DVERSION="2.7.18"')
        result = self.watch("sh", "-c", './a.out; "$0" -c pass', PYTHON)
        self.assert_verdict(result, "unobserved")
        self.assertEqual(result["processes"][1]["verdict"], "none")

    def test_python_2(self):
        old = need([python for python in every_python()
                    if python.release == "2.7"], "CPython 2.7")
        self.assert_verdict(self.watch(old[0], "-c", "print 1"), "unobserved")
        self.assertEqual(self.done.stdout, "1\n")

    def test_an_interpreter_that_is_not_as_expected(self):
        self.build('-DVERSION="3.99.0"')
        self.assert_left_alone("does not export PyGILState")
        self.build('-DVERSION="3.99.0"', "-DWITH_ANOTHER_LAYOUT")
        self.assert_left_alone("made in a way that the probe does not know")

    def test_a_process_that_lacks_what_the_probe_needs(self):
        self.compile("many_keys.c", "-shared", "-fPIC", "-okeys.so")
        for order, reason in ((f"libc.so.6:{PROBE}", "cannot reach libc"),
                              (f"{PROBE}:./keys.so", "no thread-specific")):
            result = self.watch(
                "env", "LD_PRELOAD=" + order, PYTHON, "-c", "import threading;"
                "threading.Timer(0.01, print, ['ran']).start()",
                flags=["--policy=lend", "--where"])
            self.assertEqual(self.done.stdout, "ran\n")
            self.assert_verdict(result, "unobserved")
            self.assertIn(reason, result["reason"])

    def test_a_function_that_was_not_found_fails_and_does_not_crash(self):
        self.env["LD_PRELOAD"] = f"libc.so.6:{PROBE}"
        done = self.call(PYTHON, "-c", f"""if True:
            import ctypes, errno
            probe = ctypes.CDLL({str(PROBE)!r})
            print(probe.pthread_cond_timedwait(0, 0, 0) == errno.ENOSYS,
                  probe.sem_timedwait(0, 0))""")
        self.assertEqual(done.stdout, "True -1\n")

    def test_a_complaint_that_nobody_reads_is_dropped(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.env.update(LD_PRELOAD=str(PROBE), CONVOY_INTERVAL="soon")
        command = PYTHON, "-c", "print('ran')"
        self.assertIn("=soon is ignored", self.call(*command).stderr)
        self.assertEqual(self.call(*command, stderr=writer).stdout, "ran\n")
