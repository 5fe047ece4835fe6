"""Builds the distribution convoy-gil, with nothing but the standard library.

pip calls this (PEP 517), and gets a wheel for the machine at hand, which uses
that machine's libraries. As a script, it makes one that carries them:

    convoy_backend.py FOLDER [CONDA_PREFIX]
"""
from __future__ import annotations

import base64
import hashlib
import io
import platform
import re
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import convoy_bundle as bundle
from convoy_compile import (LAUNCHER, LIBRARIES, PROGRAMS, ROOT,
                            conda_settings, configure, make, run)

VERSION = re.findall(r"AC_INIT\(\[Convoy\], \[(.*?)\]",
                     (ROOT / "configure.ac").read_text())[0]
STEM = f"convoy_gil-{VERSION}"
INFO = f"{STEM}.dist-info"
CONDA_GLIBC = 28

METADATA = f"""\
Metadata-Version: 2.1
Name: convoy-gil
Version: {VERSION}
Summary: Shows, measures and cures the convoy effect of CPython's GIL
Requires-Python: >=3.8
Classifier: Operating System :: POSIX :: Linux
Classifier: Programming Language :: Python :: Implementation :: CPython
Classifier: Typing :: Typed
Provides-Extra: prometheus
Requires-Dist: prometheus-client>=0.14; extra == "prometheus"
Description-Content-Type: text/markdown

""".encode() + (ROOT / "README.md").read_bytes()

ENTRY_POINTS = """\
[pyinstaller40]
hook-dirs = convoy._pyinstaller:hook_folders
"""


def record_line(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
    return f"{name},sha256={digest.decode().rstrip('=')},{len(data)}\n"


def write_wheel(folder: Path, files: dict[str, bytes], system: str) -> str:
    tag = f"py3-none-{system}_{platform.machine()}"
    files[f"{INFO}/METADATA"] = METADATA
    files[f"{INFO}/entry_points.txt"] = ENTRY_POINTS.encode()
    files[f"{INFO}/WHEEL"] = ("Wheel-Version: 1.0\nGenerator: convoy_backend\n"
                              f"Root-Is-Purelib: false\nTag: {tag}\n").encode()
    record = "".join(record_line(*file) for file in files.items())
    files[f"{INFO}/RECORD"] = f"{record}{INFO}/RECORD,,\n".encode()
    name = f"{STEM}-{tag}.whl"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            mode = 0o100755 if data.startswith(b"\x7fELF") else 0o100644
            entry.external_attr = mode << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return name


def own_files(build: Path) -> dict[str, bytes]:
    package = build / "python/convoy"
    places = {"convoy": [*sorted(package.glob("*.py")), package / "py.typed"],
              "convoy/_pyinstaller": sorted(package.glob("_pyinstaller/*.py")),
              "convoy/bin": [build / name for name in PROGRAMS],
              "convoy/lib/convoy": [build / name for name in LIBRARIES]}
    return {**{f"{place}/{path.name}": path.read_bytes()
               for place, paths in places.items() for path in paths},
            **{f"{STEM}.data/scripts/{name}": (build / LAUNCHER).read_bytes()
               for name in PROGRAMS}}


def carry(files: dict[str, bytes], build: Path, conda: Path | None) -> str:
    """Adds the libraries and their notices. Returns the wheel's system."""
    ours = [build / name for name in [*PROGRAMS, *LIBRARIES, LAUNCHER]]
    libraries = bundle.needed_by(ours, conda)
    for name, path in libraries.items():
        files[f"convoy/lib/{name}"] = bundle.contents(path, conda)
    for name, data in bundle.terminals(conda).items() if conda else ():
        files[f"convoy/lib/terminfo/{name}"] = data
    llhttp = re.findall(r"(?m)^LLHTTP_SOURCE = (.+)",
                        (build / "Makefile").read_text())
    for path in [*libraries.values(), *(Path(folder, "llhttp.c").resolve()
                                        for folder in llhttp)]:
        for name, notice in bundle.notices(path, conda).items():
            files[f"{INFO}/licenses/{name}"] = notice.read_bytes()
    minor = bundle.oldest_glibc([*ours, *libraries.values()])
    return f"manylinux_2_{max(minor, CONDA_GLIBC)}"


def build_in(folder: Path, carries: bool, conda: Path | None = None) -> str:
    with tempfile.TemporaryDirectory(prefix="convoy-") as temporary:
        build = Path(temporary, "source")
        settings = []
        if conda:  # by a link, since flags cannot hold a path with a space
            Path(temporary, "conda").symlink_to(conda)
            settings = conda_settings(Path(temporary, "conda"))
        configure(build, settings)
        make(build)
        files = own_files(build)
        return write_wheel(folder, files,
                           carry(files, build, conda) if carries else "linux")


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    return build_in(Path(wheel_directory), carries=False)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The tarball of `make dist`, under the distribution's name."""
    name = f"{STEM}.tar.gz"
    with tempfile.TemporaryDirectory(prefix="convoy-") as temporary:
        build = Path(temporary, "source")
        configure(build, [])
        run(build, "make", "-s", "distdir", f"distdir={STEM}")
        with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
            archive.add(build / STEM, STEM)
            entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
            entry.size = len(METADATA)
            archive.addfile(entry, io.BytesIO(METADATA))
    return name


if __name__ == "__main__":
    target, *prefix = (Path(word).resolve() for word in sys.argv[1:])
    made = target / build_in(target, True, *prefix)
    for older in set(target.glob("convoy_gil-*.whl")) - {made}:
        older.unlink()
    print(made)
