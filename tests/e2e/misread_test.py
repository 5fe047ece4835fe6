"""Processes that are easy for convoy top to misread."""
import resource
import shlex
import shutil
import subprocess

from looking import ENDLESS, PRELOAD, Looking
from pythons import chosen
from support import (BUILD, limit, load, majority, need, need_program,
                     need_root, slow, unsanitized)
from watching import PROBE, PROGRAMS, PYTHON


class Places(Looking):
    def need_to_run(self, *command):
        if subprocess.run([*command, "true"], capture_output=True).returncode:
            self.skipTest("this host does not allow " + shlex.join(command))
        return list(command)

    def test_a_clock_that_is_ahead_of_ours_or_behind(self):
        for lead in 1000, -20:
            apart = self.need_to_run("unshare", "--time", "--kill-child",
                                     f"--monotonic={lead}")
            pid = self.endless("convoy", before=apart + PRELOAD)
            process = self.expect(pid, "convoy", False)
            self.assertLess(max(thread["wait_s"] for thread
                                in process["threads"]), 60)
            self.assertTrue(all(stall["at_s"] <= process["elapsed_s"] + 1
                                for stall in process["stalls"]))
            self.subject.kill()

    def test_top_itself_has_another_clock(self):
        apart = self.need_to_run("unshare", "-f", "--time", "--monotonic=-20")
        result = self.top(self.endless("convoy", before=PRELOAD), before=apart)
        self.assertGreater(sum(thread["convoy_wait_s"] for thread
                               in result["processes"][0]["threads"]), 0.1)

    def test_convoy_run_reads_another_clock_too(self):
        apart = self.need_to_run("unshare", "-f", "--time", "--monotonic=1000")
        self.assert_verdict(self.watch(*apart, PYTHON, "-B", PROGRAMS,
                                       "convoy"), "convoy")

    def test_a_second_libpython_that_is_never_started(self):
        self.need_right_to_trace()
        spare = need(chosen(lambda python: python.libpython), "a libpython")[0]
        self.env["CONVOY_TEST_LIBPYTHON"] = spare.libpython
        process = self.expect(self.endless(
            "convoy", "second_libpython", python="/usr/bin/python3"),
            "convoy", True)
        self.assertIn(process["python"],
                      self.call("/usr/bin/python3", "-V").stdout)

    def test_a_probe_that_has_stepped_aside(self):
        self.compile("look_alike.c", "-rdynamic", '-DVERSION="3.11.0"',
                     "-DWITH_ANOTHER_LAYOUT")
        program = self.start(*PRELOAD, "./a.out", stdin=subprocess.PIPE)
        program.stdout.readline()
        self.assertEqual(self.top(program.pid, "0.3s")["verdict"],
                         "unobserved")
        self.refused("does not know", "convoy", "lend", program.pid, "on",
                     status=1)

    @slow
    @unsanitized
    def test_in_gvisor(self):
        sandbox = self.need_to_run(need_program("runsc"), "--network=none",
                                   "--ignore-cgroups", "do")
        text = self.call(*sandbox, "sh", "-c", f"""
            mkfifo input output
            LD_PRELOAD={PROBE} {PYTHON} -B {ENDLESS} convoy <input >output &
            exec 3>input 4<output
            read -r pid <&4
            convoy lend $pid && convoy top -d2s $pid""").stdout
        self.assertIn("obeyed", text)
        self.assertRegex(text, "Verdict: (convoy|long-holds)")
        self.assertNotIn("sampled", text)


@unsanitized
class Rights(Looking):
    """Root, without the capabilities that a container takes away."""

    def setUp(self):
        super().setUp()
        need_root()
        self.folder.chmod(0o777)
        for path in BUILD / "convoy", PROBE, ENDLESS:
            shutil.copy(path, ".")

    def of_another_user(self, kind, *apart):
        return self.endless(
            kind, python="/usr/bin/python3", script=ENDLESS.name,
            before=[*apart, "setpriv", "--reuid=60001", "--regid=60001",
                    "--clear-groups", "env", f"LD_PRELOAD=./{PROBE.name}"])

    def without(self, *more):
        lost = ",-".join(["-ipc_owner", "sys_admin", "cap_40", *more])
        return ["setpriv", "--bounding-set", lost, "--inh-caps=-all"]

    def assert_sampled_for_want_of(self, right, pid):
        def look():
            result = self.top(pid, before=self.without())
            self.assertIn(right, result["processes"][0]["sampled_because"])
            return result["verdict"] == "convoy", self.done.stdout
        majority(look)
        self.assertNotIn("sudo", self.done.stdout)
        self.refused(right, *self.without(), "convoy", "lend", pid, "on",
                     status=1)

    def test_another_users_probe(self):
        self.assert_sampled_for_want_of("CAP_IPC_OWNER",
                                        self.of_another_user("convoy"))

    def test_a_probe_in_another_container(self):
        if subprocess.run(["unshare", "--ipc", "true"]).returncode != 0:
            self.skipTest("needs the rights of the host's root")
        self.assert_sampled_for_want_of(
            "CAP_CHECKPOINT_RESTORE",
            self.of_another_user("convoy", "unshare", "--ipc"))

    def test_what_may_be_lending_unseen_never_gets_none(self):
        result = self.top(self.of_another_user("none"), before=self.without())
        self.assertNotEqual(result["verdict"], "none")

    def test_no_right_to_trace(self):
        self.refused(r"CAP_SYS_PTRACE[^.]*$", *self.without("sys_ptrace"),
                     "convoy", "top", self.of_another_user("none"), status=1)


class Crowds(Looking):
    def crowd(self, count, *kind, before=()):
        self.env["CONVOY_TEST_WORKERS"] = str(count)
        return self.endless(*kind, "idle_workers", before=before)

    def test_those_that_are_left_out_are_counted_and_not_called_well(self):
        self.call("convoy", "top", "-d1s", "-otop.json",
                  self.crowd(40, before=PRELOAD),
                  preexec_fn=limit(resource.RLIMIT_NOFILE, 64))
        result = load("top.json")
        self.assertGreater(result["missed"]["processes"], 1)
        self.assertEqual(
            len(result["processes"]) + result["missed"]["processes"], 41)
        self.assertEqual(result["verdict"], "unobserved")

    def test_idle_ones_are_seldom_looked_at(self):
        self.need_right_to_trace()
        pid = self.crowd(100)
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_nvcsw
        result = self.top(pid, "3s")
        woken = resource.getrusage(resource.RUSAGE_CHILDREN).ru_nvcsw - before
        self.assertEqual((result["verdict"], len(result["processes"])),
                         ("none", 101))
        self.assertLess(woken, 3 / 0.012)

    def test_one_that_stirs_among_them_is_found(self):
        def measure():
            result = self.top(self.crowd(100, "late_convoy"), "4s")
            self.subject.stdin.close()
            return result["verdict"] == "convoy", self.done.stdout
        self.need_right_to_trace()
        majority(measure)
