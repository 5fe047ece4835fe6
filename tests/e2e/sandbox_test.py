"""The probe under seccomp filters, in containers, and with odd rights."""
import json
import os
import pathlib
import re
import shutil
import signal
import subprocess

from looking import ENDLESS, PRELOAD, Looking
from pythons import describe
from support import SOURCE, need, need_program, need_root, unsanitized
from terminal import InTmux
from watching import PACKAGE, PROBE, PYTHON

UNHARMED = SOURCE / "tests/probe/unharmed.py"
LEND = [*PRELOAD, "CONVOY_POLICY=lend"]
IMPORTS = ["env", "CONVOY_TEST_IMPORTS=1"]
OWN_PIDS = ["unshare", "--pid", "--fork", "--kill-child", "--mount-proc"]

# Whether one run of an interpreter makes these depends on its timing.
BY_CHANCE = set("""brk futex madvise mmap mprotect mremap munmap
    restart_syscall clock_gettime exit""".split())


class AllowList(InTmux, Looking):
    """Once the program runs, the probe makes no call of its own."""

    def own_calls(self, python):
        self.call(need_program("strace"), "-f", "--seccomp-bpf", "-ocalls",
                  python, "-BWignore", UNHARMED, "allowing_only")
        trace = pathlib.Path("calls").read_text().partition("umask(")[2]
        calls = set(re.findall(r"(?m)^\d+ +(\w+)\(", trace))
        self.assertIn("lseek", calls)
        self.assertFalse(calls & {"shmget", "getppid"})
        python = describe(str(python))
        if python.version >= (3, 12):  # to warn of a fork as a thread ends
            calls.add("getpid")
        if python.is_free_threaded:  # its own locks yield
            calls.add("sched_yield")
        else:
            self.assertNotIn("sched_yield", calls)
        return sorted(calls | BY_CHANCE | {"umask"})

    def confined(self, calls, before, python=PYTHON):
        self.env["PYTHONWARNINGS"] = "ignore"
        self.env["MALLOC_ARENA_MAX"] = "1"  # or a ninth makes it count CPUs
        return self.endless("allowing_only", *calls, before=before,
                            python=python, script=UNHARMED)

    def test_the_list_leaves_no_room_for_another_call(self):
        self.call(PYTHON, "-B", UNHARMED, "allowing_only", "umask",
                  *BY_CHANCE, status=-signal.SIGSYS)

    def test_preloaded_and_imported_while_top_looks(self):
        def check(python):
            calls = self.own_calls(python)
            for before in [LEND] + [IMPORTS] * (python.version >= (3, 8)):
                pid = self.confined(calls, before, python)
                processes = self.top(pid, "0.8s")["processes"]
                self.finish(self.subject)
                self.assertFalse(processes[0]["sampled"])
        self.each_python(check)

    def test_every_other_way_in(self):
        calls = self.own_calls(PYTHON)
        for before in (["convoy", "run", "--policy=lend", "--trace=t.json"],
                       ["convoy", "run", "--interval=100us", *IMPORTS],
                       [*LEND, *IMPORTS], [*IMPORTS, "CONVOY_TOP=off"]):
            with self.subTest(before):
                self.confined(calls, before)
                self.finish(self.subject)

    def test_the_key_that_switches_the_cure(self):
        pid = self.confined(self.own_calls(PYTHON), PRELOAD)
        self.run_in_tmux(f"convoy top {pid}")
        self.see(r"(?s)exact \| lend off.*Mean wait")
        self.press("l", "(?s)lend ON.*Mean wait")
        self.press("l", r"(?s)\| lend off.*Mean wait")
        self.press("q", "lend stays off")
        self.finish(self.subject)


class AtTheStart(InTmux, Looking):
    def setUp(self):
        super().setUp()
        self.need_right_to_trace()
        self.compile("sandbox.c", "-o", "sandbox")

    def inner_pid(self):
        """Of the one process that the subject has started."""
        pid = self.subject.pid
        children = pathlib.Path(f"/proc/{pid}/task/{pid}/children")
        return int(children.read_text())

    def assert_closed(self, pid, reason):
        process = self.expect(pid, "convoy", True)
        self.assertIn(reason, process["sampled_because"])
        self.assertIn(reason, " ".join(self.done.stdout.split()))
        self.subject.kill()

    def test_a_sandbox_keeps_it_closed_and_top_samples(self):
        sandbox = ["./sandbox", "--no-children"]
        self.assert_closed(self.endless("convoy", before=sandbox + PRELOAD),
                           "seccomp filter")
        self.assert_closed(self.endless("convoy", "imported", before=sandbox),
                           "seccomp filter")

    def test_the_screen_says_so_and_has_room_for_the_remedy(self):
        pid = self.endless("convoy", before=["./sandbox", *PRELOAD])
        self.run_in_tmux(f"convoy top {pid}")
        self.see("probe closed: sampled")
        self.press("l", r"(?s)No lend: .*seccomp.*CONVOY_TOP=on\.")

    def test_samples_do_not_pass_a_process_that_lends(self):
        result = self.top(self.endless("none", before=["./sandbox", *LEND]))
        self.assertEqual(result["verdict"], "unobserved")
        self.assertIn("under lend", result["reason"])

    def test_one_that_is_its_own_first_process(self):
        """With the mark of a container, its filter is tried on a child."""
        need_root()
        for mark in [], ["KUBERNETES_SERVICE_HOST=1"]:
            self.endless("convoy",
                         before=[*OWN_PIDS, "./sandbox", *PRELOAD, *mark])
            self.assert_closed(self.inner_pid(), "seccomp filter")

    def test_one_that_has_set_a_filter_of_its_own_tries_nothing(self):
        need_root()
        self.call(*OWN_PIDS, "env", "KUBERNETES_SERVICE_HOST=1", PYTHON, "-B",
                  UNHARMED, "confining_itself")

    def test_without_proc_there_may_be_one(self):
        need_root()
        self.assert_closed(self.endless("convoy", before=[
            "unshare", "--mount", "sh", "-c",
            'mount -t tmpfs none /proc && exec "$@"', "-", "./sandbox",
            *PRELOAD]), "no /proc")

    def test_a_child_in_a_new_pid_namespace_leaves_its_family(self):
        need_root()
        self.endless("convoy", "in_a_pid_namespace", before=PRELOAD)
        self.assert_closed(self.inner_pid(), "pid namespace")

    @unsanitized
    def test_a_real_container_gives_exact_figures(self):
        """Under Podman's copy of Docker's filter, with no mark of either."""
        need_root()
        profile = pathlib.Path("/usr/share/containers/seccomp.json")
        need(profile.exists(), "golang-github-containers-common")
        profile = json.loads(profile.read_text())
        runtime = [need_program("runc"), "--root", self.folder / "state"]
        self.call(*runtime, "spec")
        spec = json.loads(pathlib.Path("config.json").read_text())
        spec["process"].update(
            terminal=False, noNewPrivileges=False,
            env=[f"{name}={value}" for name, value in self.env.items()],
            args=[*PRELOAD, "/usr/bin/python3", "-B", str(ENDLESS), "convoy"])
        spec["linux"]["seccomp"] = dict(
            defaultAction=profile["defaultAction"], defaultErrnoRet=38,
            syscalls=[rule for rule in profile["syscalls"]
                      if not rule["includes"].get("caps")])
        spec["mounts"] += [
            dict(destination=path, source=path, options=["rbind", "ro"])
            for path in map(str, ["/usr", SOURCE, PROBE.parent])]
        os.mkdir("rootfs")
        for name in "bin", "lib", "lib64":
            os.symlink("usr/" + name, "rootfs/" + name)
        pathlib.Path("config.json").write_text(json.dumps(spec))
        name = self.folder.name
        self.subject = self.start(*runtime, "run", name, stdin=subprocess.PIPE)
        self.assertEqual(self.subject.stdout.readline(), "1\n")
        pid = self.call_json(*runtime, "state", name)["pid"]
        self.assertIn("Seccomp:\t2",
                      pathlib.Path(f"/proc/{pid}/status").read_text())
        inside = self.call(*runtime, "exec", name, PROBE.with_name("convoy"),
                           "top", "-d1s", 1).stdout
        self.assertRegex(inside, r"(?s)Process 1 .*Longest wait.* ms\n")
        self.assertNotIn("sampled", inside)
        self.finish(self.subject)


class Capabilities(Looking):
    def test_a_python_that_has_some_still_reads_its_settings(self):
        need_root()
        self.folder.chmod(0o755)
        shutil.copytree(PACKAGE, "package")
        shutil.copy("/usr/bin/python3", "python")
        self.call(need_program("setcap"), "cap_net_bind_service+ep", "python")
        done = self.call(
            "setpriv", "--reuid=60003", "env", "PYTHONPATH=package",
            "CONVOY_TOP=off", "CONVOY_IO_SHARE=200%", "./python", "-Bc",
            "import convoy, ctypes; convoy.lend()\n"
            "print(ctypes.CDLL(None).getauxval(23),\n"  # AT_SECURE
            "      'SYSV' in open('/proc/self/maps').read())")
        self.assertEqual(done.stdout, "1 False\n")
        self.assertIn("CONVOY_IO_SHARE=200% is ignored", done.stderr)
