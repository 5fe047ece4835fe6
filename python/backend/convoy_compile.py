"""Runs the autotools build for a wheel, in a folder of its own."""
from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ["convoy", "convoy-server", "convoy-client", "convoy-loadgen"]
LIBRARIES = ["libconvoy-probe.so", "libconvoy-module.so"]
LAUNCHER = "launcher"
CONDA_LIBRARIES = {"UV": "-luv", "JANSSON": "-ljansson", "HWLOC": "-lhwloc",
                   "CURSES": "-lncursesw -ltinfow", "CRYPTO": "-lcrypto"}


def run(folder: Path, *command: str | Path, **variables: str) -> None:
    """A failure ends the build, and names the packages that are missing."""
    try:
        done = subprocess.run(command, cwd=folder, text=True, errors="replace",
                              env={**os.environ, **variables},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if done.returncode == 0:
            return
        cause = "\n".join([line for line in done.stdout.splitlines()
                           if not re.match("  [A-Z]+  ", line)][-30:])
    except OSError as error:
        cause = f"{command[0]}: {error.strerror}"
    advice = subprocess.run(["sh", ROOT / "quickstart", "missing"], text=True,
                            stdout=subprocess.PIPE).stdout
    raise SystemExit(f"{cause}\n\nConvoy could not be built. {advice}".strip())


def conda_settings(prefix: Path) -> list[str]:
    """To compile against the old glibc, and the libraries, in that prefix."""
    sysroot = prefix / f"{platform.machine()}-conda-linux-gnu/sysroot"
    folders = [sysroot / "usr/lib64", sysroot / "lib64"]
    settings = [f"CC={os.environ.get('CC', 'gcc')} --sysroot={sysroot} "
                + " ".join(f"-B{folder} -L{folder}" for folder in folders),
                f"PKG_CONFIG_LIBDIR={os.devnull}", "PKG_CONFIG_PATH="]
    search = ":".join(map(str, [*folders, prefix / "lib"]))
    for name, libraries in CONDA_LIBRARIES.items():
        settings += [f"{name}_CFLAGS=-idirafter {prefix}/include",
                     f"{name}_LIBS=-L{prefix}/lib -Wl,-rpath-link,{search} "
                     + libraries]
    return settings


def configure(build: Path, settings: list[str]) -> None:
    """In a copy of the source, which may be read-only or configured."""
    shutil.copytree(ROOT, build, symlinks=True, ignore=lambda folder, names: [
        name for name in names if Path(folder) == ROOT and name != "build-aux"
        and (name.startswith((".", "build", "autom4te"))
             or (ROOT / name / "pyvenv.cfg").exists())])
    if (build / "config.status").exists():
        run(build, "make", "distclean")
    if not (build / "configure").exists():
        run(build, "autoreconf", "-i")
    if (build / "PKG-INFO").exists():  # an sdist, whose files' times uv drops
        settings = [*settings, "--disable-maintainer-mode"]
    run(build, "./configure", "-q", "--disable-shared", "CFLAGS=-O2",
        "LDFLAGS=-s -Wl,--as-needed,--disable-new-dtags", *settings)


def make(build: Path) -> None:
    """A program, and what it loads, looks for libraries in ../lib first."""
    jobs = f"-j{len(os.sched_getaffinity(0))}"
    run(build, "make", "-s", jobs, *LIBRARIES, LAUNCHER)
    run(build, "make", "-s", jobs, *PROGRAMS, LD_RUN_PATH="$ORIGIN/../lib")
