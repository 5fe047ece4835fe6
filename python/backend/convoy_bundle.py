"""The libraries that a wheel carries, and their notices."""
from __future__ import annotations

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Iterable, Iterator

GLIBC = re.compile(r"(ld-.*|lib(c|m|dl|rt|pthread|util|resolv))\.so")
TERMINALS = """xterm xterm-256color screen screen-256color tmux tmux-256color
    linux vt100 vt220 rxvt dumb""".split()


def output(*command: str | Path, **variables: str) -> str:
    return subprocess.run(command, env={**os.environ, **variables}, text=True,
                          stdout=subprocess.PIPE, check=True).stdout


def needed_by(programs: Iterable[Path], conda: Path | None) -> dict[str, Path]:
    """By the name that the loader asks for. glibc stays the system's."""
    listing = output("ldd", *programs,
                     LD_LIBRARY_PATH=str(conda / "lib") if conda else "")
    return {name: Path(path).resolve() for name, path
            in re.findall(r"(\S+) => (.+) \(0x", listing)
            if not GLIBC.match(os.path.basename(name))}


def contents(library: Path, conda: Path | None) -> bytes:
    """conda writes its prefix into a library, as the place to look for
    settings. That must not be a folder which somebody else could make."""
    data = library.read_bytes()
    if not conda:
        return data
    prefix = os.fsencode(conda)
    return re.sub(re.escape(prefix) + b"[^\0]*", lambda text: text[0].replace(
        prefix, b"/usr").ljust(len(text[0]), b"\0"), data)


def terminals(conda: Path) -> dict[str, bytes]:
    """Its curses cannot read a system's. Any other type is drawn as xterm."""
    folder = conda / "share/terminfo"
    return {str(path.relative_to(folder)): path.read_bytes()
            for name in TERMINALS for path in folder.glob("*/" + name)}


def oldest_glibc(files: Iterable[Path]) -> int:
    """The minor version of the first glibc that has all that they ask for."""
    headers = output("objdump", "-p", *files)
    minors = re.findall(r"(?m)0x\w+ 0x\w+ \d+ GLIBC_2\.(\d+)", headers)
    return max([*map(int, minors), 36 if "ABI_DT_RELR" in headers else 0])


def conda_notices(library: Path, conda: Path) -> Iterator[tuple[str, Path]]:
    for record in (conda / "conda-meta").glob("*.json"):
        package = json.loads(record.read_text())
        if str(library.relative_to(conda)) in package["files"]:
            folder = Path(package["extracted_package_dir"], "info/licenses")
            for file in filter(Path.is_file, folder.rglob("*")):
                yield (f"{package['name']}-{package['version']}/"
                       f"{file.relative_to(folder)}", file)


def debian_notices(file: Path) -> Iterator[tuple[str, Path]]:
    """dpkg may know it by its place before /lib moved into /usr."""
    owners = subprocess.run(
        ["dpkg-query", "-S", file, str(file).replace("/usr/lib", "/lib", 1)],
        text=True, capture_output=True).stdout
    for package in set(re.findall(r"(?m)^([\w.+-]+):", owners)):
        notice = Path("/usr/share/doc", package, "copyright")
        yield f"{package}/copyright", notice
        for name in set(re.findall(r"common-licenses/([\w.-]*\w)",
                                   notice.read_text(errors="replace"))):
            if Path("/usr/share/common-licenses", name).exists():
                yield (f"{package}/{name}",
                       Path("/usr/share/common-licenses", name))


def notices(file: Path, conda: Path | None) -> dict[str, Path]:
    """Nothing is carried without its notice."""
    try:
        found = dict(conda_notices(file, conda)
                     if conda and conda in file.parents
                     else debian_notices(file))
    except OSError:
        found = {}
    if not found:
        raise SystemExit(f"cannot find the licence notice of {file}")
    return found
