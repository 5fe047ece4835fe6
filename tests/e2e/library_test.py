"""The probe as a file: what it needs, what it exports, and where it loads."""
import os
import re
import shutil

from support import BUILD, SOURCE, need
from watching import PROBE, PROGRAMS, PYTHON, Watching

OLDEST_GLIBC = (2, 34)


class Library(Watching):
    def symbols(self, kind):
        """Without their versions, or the marks of a fortified build."""
        lines = self.call("nm", "-D", kind, PROBE).stdout
        return {re.sub(r"^__(\w+)_chk$", r"\1", name) for name
                in re.findall(r"(?m) (?:[UTDR]|w(?=.*@)) (\w+)", lines)}

    def test_it_needs_only_libc_and_no_version_past_the_oldest(self):
        headers = self.call("objdump", "-p", PROBE).stdout
        self.assertEqual(re.findall(r"NEEDED +(?!ld-| )(\S+)", headers),
                         ["libc.so.6"])
        versions = re.findall(r"GLIBC_(\S+)",
                              headers.partition("Version References")[2])
        self.assertTrue(versions)
        for version in versions:
            self.assertRegex(version, r"^[\d.]+$")
            self.assertLessEqual(tuple(map(int, version.split("."))),
                                 OLDEST_GLIBC)

    def test_it_calls_nothing_that_has_not_been_gone_through(self):
        listed = (SOURCE / "tests/probe/imports.txt").read_text()
        imports = self.symbols("--undefined-only")
        self.assertIn("dlsym", imports)
        self.assertEqual(imports - set(re.sub("#.*", "", listed).split()),
                         set())

    def test_it_exports_only_what_it_interposes_and_its_api(self):
        self.assertRegex(" ".join(sorted(self.symbols("--defined-only"))),
                         r"^convoy_probe epoll_wait poll ppoll "
                         r"(pthread_\w+ ){8}sched_yield select "
                         r"(sem_\w+ ){4}waitpid$")

    def test_it_works_on_the_oldest_glibc(self):
        """There a library that is loaded late is found through /proc."""
        prefix = need(os.environ.get("CONVOY_OLD_GLIBC"),
                      "glibc 2.34, named in CONVOY_OLD_GLIBC")
        root = f"{prefix}/x86_64-conda-linux-gnu/sysroot"
        self.compile("host.c", "-o", "host")
        self.call(PYTHON, SOURCE / "tests/probe/move_segments.py",
                  f"{prefix}/lib/libpython3.12.so", "moved.so")
        self.env["PYTHONHOME"] = prefix
        self.assert_verdict(self.watch(
            f"{root}/lib64/ld-linux-x86-64.so.2", "--library-path",
            f"{root}/lib64:{prefix}/lib", "./host", "./moved.so",
            "import os, sys; print(os.confstr('CS_GNU_LIBC_VERSION'), "
            "flush=True); sys.argv = ['', 'convoy']\n" + PROGRAMS.read_text(),
            flags=["--where"]), "convoy")
        self.assertEqual(self.done.stdout, "glibc %d.%d\n" % OLDEST_GLIBC)

    def test_it_is_found_in_a_prefix_with_a_space(self):
        self.env["TMPDIR"] = str(self.folder)
        for name, folder in ("convoy", "bin"), (PROBE.name, "lib/convoy"):
            os.makedirs(f"my tools/{folder}")
            shutil.copy(BUILD / name, f"my tools/{folder}")
        done = self.call("my tools/bin/convoy", "run", PYTHON, "-c",
                         "print(open('/proc/self/maps').read())")
        self.assertIn("my tools/lib/convoy/" + PROBE.name, done.stdout)
        self.assertRegex(done.stderr, "^\nVerdict: none")
