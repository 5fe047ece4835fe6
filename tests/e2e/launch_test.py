"""`convoy run` follows its program everywhere, and the program cannot tell."""
import os
import pathlib
import pty
import resource
import signal
import subprocess

from support import eventually, limit, load, state_of
from watching import PROGRAMS, PYTHON, Watching

RUN = ["convoy", "run", "-o", "run.json", "--"]
PROBE = "libconvoy-probe.so"


class Transparency(Watching):
    def test_the_program_finds_itself_as_it_would_be(self):
        def unusual():
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
        pathlib.Path("input").write_text("its input")
        for command in ([PYTHON, PROGRAMS, "describe_self"],
                        ["env", "--list-signal-handling", "true"]):
            outputs = []
            for prefix in [], RUN:
                with open("input") as stdin:
                    done = self.call(*prefix, *command, stdin=stdin,
                                     preexec_fn=unusual)
                outputs.append((done.stdout + done.stderr).partition(
                    "\nVerdict")[0])
            self.assertEqual(*outputs)

    def test_a_program_with_no_python_has_one_page_of_the_board(self):
        self.watch("grep", "memfd:convoy", "/proc/self/maps")
        start, end = self.done.stdout.split()[0].split("-")
        self.assertEqual(int(end, 16) - int(start, 16), resource.getpagesize())

    def test_a_closed_stream_stays_closed(self):
        self.watch("test", "!", "-e", "/proc/self/fd/0",
                   preexec_fn=lambda: os.close(0))

    def test_a_reader_learns_when_the_program_closes_its_output(self):
        process = self.start(*RUN, "sh", "-c", "exec >&-; read _",
                             stdin=subprocess.PIPE)
        self.assertEqual(process.stdout.read(), "")
        self.assertIsNone(process.poll())

    def test_its_own_preload_and_options_are_kept(self):
        self.env["LD_PRELOAD"] = "libm.so.6"
        done = self.call("convoy", "run", "grep", "-o", "-E", "--",
                         "libm.so|" + PROBE, "/proc/self/maps")
        self.assertEqual(set(done.stdout.split()), {"libm.so", PROBE})

    def test_exit_status(self):
        self.assertEqual(self.watch("sh", "-c", "exit 7",
                                    status=7)["exit_status"], 7)
        self.assertEqual(self.watch("sh", "-c", "kill $$",
                                    status=-signal.SIGTERM)["signal"], 15)

    def test_a_command_that_cannot_be_run(self):
        pathlib.Path("run.json").write_text("kept")
        self.refused("no-such.*No such", *RUN, "no-such", status=127)
        self.refused("passwd.*denied", *RUN, "/etc/passwd", status=126)
        self.assertEqual(pathlib.Path("run.json").read_text(), "kept")
        self.refused("would be lost", *RUN, PYTHON, "./run.json")
        self.refused("name a command", "convoy", "run")
        self.refused("--output", "convoy", "run", "-o", "no/where", "true")

    def test_a_signal_comes_once_however_it_is_sent(self):
        process = self.start(*RUN, PYTHON, PROGRAMS, "count_signals",
                             start_new_session=True)
        self.assertEqual(process.stdout.readline(), "ready\n")
        for send in os.kill, os.killpg:
            send(process.pid, signal.SIGUSR1)
            self.assertEqual(process.stdout.readline(), "got one\n")
        process.send_signal(signal.SIGUSR2)
        self.assertEqual(process.stdout.read(), "")
        self.assertEqual(process.wait(), 0)

    def test_a_stop_and_a_continue_are_passed_on(self):
        process = self.start(*RUN, "sh", "-c", "echo $$; read _; true",
                             stdin=subprocess.PIPE, preexec_fn=os.setpgrp)
        pids = process.pid, int(process.stdout.readline())
        for signo, state in (signal.SIGTSTP, "T"), (signal.SIGCONT, "S"):
            process.send_signal(signo)
            eventually(lambda: [state_of(pid) for pid in pids] == [state] * 2)
        self.finish(process)

    def test_a_signal_for_its_parent_does_not_come_back(self):
        self.watch("sh", "-c", "kill -USR1 $PPID; sleep 0.3; echo alive")
        self.assertEqual(self.done.stdout, "alive\n")

    def test_only_one_process_goes_by_the_name_of_convoy(self):
        process = self.start(*RUN, "sh", "-c", "echo; read _",
                             stdin=subprocess.PIPE)
        process.stdout.readline()
        eventually(lambda: [process.pid] == [
            pid for pid in self.processes() if b"convoy" in
            pathlib.Path(f"/proc/{pid}/cmdline").read_bytes()])

    def test_ctrl_c_on_a_terminal_ends_a_server_and_prints_the_summary(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        process = self.start(
            "setsid", "--ctty", *RUN, PYTHON, "-c", "import os, time\n"
            "print(os.isatty(0), flush=True)\nwhile True: time.sleep(0.1)",
            stdin=theirs,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        os.close(theirs)
        self.assertEqual(process.stdout.readline(), "True\n")
        os.write(ours, b"\x03")
        errors = self.finish(process, -signal.SIGINT).stderr
        self.assertEqual(errors.count("KeyboardInterrupt"), 1)
        self.assertIn("Verdict: none", errors)

    def test_the_program_outlives_convoy(self):
        process = self.start(
            *RUN, PYTHON, "-c", "import subprocess, sys\n"
            "print('ready', flush=True); input()\n"
            "subprocess.run([sys.executable, *sys.argv[1:]], check=True)\n"
            "print('done')", PROGRAMS, "none", stdin=subprocess.PIPE)
        self.assertEqual(process.stdout.readline(), "ready\n")
        process.kill()
        process.wait()
        process.stdin.write("\n")
        process.stdin.flush()
        self.assertEqual([process.stdout.read(), process.stderr.read()],
                         ["done\n", ""])

    def test_the_board_is_private_and_cannot_be_shrunk(self):
        self.watch("sh", "-c", 'board=${CONVOY_BOARD#*=}; stat -Lc %a $board; '
                   '! truncate -s0 $board')
        self.assertEqual(self.done.stdout, "600\n")

    def test_a_board_full_of_rubbish_still_gives_a_report(self):
        result = self.watch(
            PYTHON, "-c", "import os, random; random.seed(1)\n"
            "board = open(os.environ['CONVOY_BOARD'].split('=')[1], 'r+b')\n"
            "board.write(random.randbytes(8 << 20)); print('done')",
            flags=["--where", "--trace=trace.json"])
        self.assertEqual(self.done.stdout, "done\n")
        self.assertEqual(result["exit_status"], 0)
        self.assertNotIn("\033", self.done.stderr)
        self.assertIn("traceEvents", load("trace.json"))


class Following(Watching):
    def test_a_script_and_a_virtualenv(self):
        self.call(PYTHON, "-m", "venv", "--without-pip", "env")
        script = pathlib.Path("script")
        script.write_text('#!/bin/sh\nenv/bin/python -c pass\n'
                          'exec env/bin/python "$@"\n')
        script.chmod(0o755)
        result = self.watch("./script", PROGRAMS, "convoy")
        self.assertEqual([process["verdict"] for process
                          in result["processes"]], ["convoy", "none"])

    def test_multiprocessing(self):
        def check(python):
            for method in "fork", "spawn":
                result = self.program("in_a_worker", method, python=python)
                self.assert_verdict(result, "convoy")
                self.assertEqual(result["processes"][0]["pid"],
                                 int(self.done.stdout))
        self.each_python(check)

    def test_a_subinterpreter_with_its_own_gil(self):
        def check(python):
            for flags in [], ["--where"]:
                result = self.program("in_a_subinterpreter", python=python,
                                      flags=flags)
                self.assert_verdict(result, "convoy")
                self.assertEqual(result["processes"][0]["gils"], 2)
        self.each_python(check, least=(3, 12))

    def test_a_sudden_end_loses_nothing(self):
        for how, status in dict(_exit=3, crash=-signal.SIGSEGV, exec=0,
                                kill=-signal.SIGKILL).items():
            with self.subTest(how):
                result = self.program(
                    "convoy_then", how, status=status,
                    preexec_fn=limit(resource.RLIMIT_CORE, 0))
                self.assert_verdict(result, "convoy")
                self.assertEqual(len(result["processes"][0]["threads"]), 2)
                self.assertRegex(self.done.stderr, "^\nVerdict" if status >= 0
                                 else "^\nThe command was killed by "
                                 + signal.Signals(-status).name)

    def test_ended_threads_fold(self):
        threads = self.program("short_threads",
                               2000)["processes"][0]["threads"]
        self.assertLess(len(threads), 70)
        self.assertEqual(sum(t["folded"] or 1 for t in threads), 2001)

    def test_ended_processes_fold(self):
        processes = self.program("short_processes", 300)["processes"]
        self.assertEqual(len(processes), 65)
        self.assertEqual(sum(p["folded"] or 1 for p in processes), 301)
