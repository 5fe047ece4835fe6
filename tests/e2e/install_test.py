"""An installed copy: its programs, its library and its manual."""
import os
import pathlib
import re
import sys

from support import BUILD, QUICK, SOURCE, Case, unsanitized

PROGRAMS = ["convoy", "convoy-server", "convoy-client", "convoy-loadgen"]


@unsanitized
class Install(Case):
    def setUp(self):
        super().setUp()
        self.folder.chmod(0o777)
        self.prefix = self.folder / "root"
        for name in "MAKEFLAGS", "MAKELEVEL":
            self.env.pop(name, None)
        self.call("make", "-C", BUILD, "install", f"DESTDIR={self.prefix}")
        self.env["PATH"] = f"{self.find('convoy-server').parent}:/usr/bin:/bin"

    def find(self, pattern):
        return next(path for path in sorted(self.prefix.rglob(pattern))
                    if path.is_file())

    def test_a_user_runs_it_from_another_folder(self):
        nobody = {"user": 65534} if os.geteuid() == 0 else {}
        python = "/usr/bin/python3" if nobody else sys.executable
        self.call("convoy", "demo", "--runs=1", "-d50ms", **nobody)
        self.call("convoy", "sweep", *QUICK, "--spinners=1", "-o", "run.json",
                  "--python", python, **nobody)
        self.call("convoy", "report", "run.json", "-o", "run.html", **nobody)
        self.assertIn("CPython", pathlib.Path("run.html").read_text())
        self.assertIn("Verdict: none", self.call(
            "convoy", "run", python, "-c", "pass", **nobody).stderr)

    def test_the_manuals_example_builds_as_c_and_as_cxx(self):
        page = (SOURCE / "docs/library.md").read_text()
        pathlib.Path("example.c").write_text(
            re.search("(?s)```c\n(.*?)```", page)[1])
        self.env.update(
            PKG_CONFIG_PATH=str(self.find("convoy-gil.pc").parent),
            PKG_CONFIG_SYSROOT_DIR="root", PKG_CONFIG_ALLOW_SYSTEM_LIBS="1",
            PKG_CONFIG_ALLOW_SYSTEM_CFLAGS="1",
            LD_LIBRARY_PATH=str(self.find("libconvoy-gil.so").parent))
        flags = self.call("pkg-config", "--cflags", "--libs", "convoy-gil")
        for compiler in "cc", "c++":
            self.call(compiler, "-Wall", "-Wextra", "-Werror", "example.c",
                      *flags.stdout.split())
            self.assertRegex(self.call("./a.out").stdout, r"waited \d+ times")

    def test_the_library_exports_what_the_header_declares(self):
        declared = re.findall(r"(?m)^CONVOY_GIL_API [^(]*\b(\w+)\(",
                              self.find("gil.h").read_text())
        exported = self.call("nm", "-D", "--defined-only", "-j",
                             self.find("libconvoy-gil.so")).stdout.split()
        self.assertEqual(sorted(exported), sorted(declared))

    def test_each_program_has_a_man_page(self):
        for program in PROGRAMS:
            page = self.find(program + ".1").read_text()
            self.assertRegex(page, r"(?s)\.SH SYNOPSIS.*\.SH EXAMPLES")

    def test_the_man_page_has_each_variable_and_the_exit_status(self):
        page = self.find("convoy.1").read_text()
        self.assertRegex(page, r'\.SH "?EXIT STATUS')
        variables = re.findall(r'_VARIABLE "(\w+)"', "".join(
            path.read_text() for path in (SOURCE / "probe").rglob("*.h")))
        self.assertIn("CONVOY_POLICY", variables)
        for name in variables:
            self.assertIn(name, page.partition(".SH ENVIRONMENT")[2])

    def test_the_man_page_has_the_flags_of_each_benchmark(self):
        page = self.find("convoy.1").read_text()
        for name, flag in ("PYTHON", "part"), ("RACE", "threads"):
            section = page.split(f'.SH "CONVOY BENCH {name}"')[1]
            self.assertIn(r"\-\-" + flag, section.partition(".SH")[0])

    def test_bash_completion(self):
        def complete(line):
            words = line.split(" ")
            script = ('source "$1"; shift; COMP_WORDS=("$@"); '
                      'COMP_CWORD=$(($# - 1)); _convoy; echo ${COMPREPLY[*]}')
            return self.call("bash", "-c", script, "bash",
                             self.find("completions/" + words[0]),
                             *words).stdout.split()
        self.assertEqual(complete("convoy re"), ["reproduce", "report"])
        self.assertEqual(complete("convoy bench p"),
                         ["policies", "path", "python"])
        self.assertEqual(complete("convoy sweep --pl"), ["--placement"])
        self.assertEqual(complete("convoy sweep --policy none,l"),
                         ["none,lend"])
        self.assertEqual(complete("convoy-server --policy = b"), ["bfs"])
        self.assertEqual(complete("convoy-loadgen --bu"), ["--busy-poll"])
