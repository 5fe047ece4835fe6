"""The interpreters that the tests use.

By default those are the oldest and the newest that suit a test, of all on the
PATH or under pyenv. CONVOY_PYTHONS names others, with colons between them,
and all that suit are then used. The word "found" there stands for all
that are on this machine.
"""
import collections
import concurrent.futures
import functools
import glob
import json
import os
import re
import subprocess
import sys

from support import SANITIZED

NAMED = os.environ.get("CONVOY_PYTHONS")
OLDEST = (3, 6)

DESCRIBE = """import json, os, sys, sysconfig
variable = sysconfig.get_config_var
print(json.dumps([os.path.realpath(sys.executable), sys.version_info[:3],
                  bool(variable("Py_GIL_DISABLED")),
                  "%s/%s" % (variable("LIBDIR"), variable("INSTSONAME")),
                  sysconfig.get_paths()["include"]]))"""


class Python(collections.namedtuple(
        "Python", "version is_free_threaded path libpython headers")):
    """It sorts by age, and its text is its path."""

    def __str__(self):
        return self.path

    @property
    def release(self):
        return "%d.%d" % self.version[:2] + "t" * self.is_free_threaded


def describe(command):
    done = subprocess.run([command, "-c", DESCRIBE], capture_output=True)
    if done.returncode != 0:
        return None  # as pyenv's shim for a version that is not chosen
    path, version, is_free_threaded, library, headers = json.loads(done.stdout)
    is_shared = ".so" in library and os.path.exists(library)
    return Python(tuple(version), is_free_threaded, path,
                  library if is_shared else None, headers)


def commands_here():
    pyenv = os.environ.get("PYENV_ROOT", os.path.expanduser("~/.pyenv"))
    on_path = [path for folder in os.get_exec_path()
               for path in glob.glob(glob.escape(folder) + "/python[23].*")
               if re.search(r"\.\d+t?$", path) and not path.startswith(pyenv)]
    return {sys.executable, *map(os.path.realpath, on_path),
            *glob.glob(pyenv + "/versions/[23]*/bin/python")}


@functools.cache
def every_python():
    words = (NAMED or "found").split(":")
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        found = set(pool.map(describe, commands_here()
                             if "found" in words else []))
    for command in set(words) - {"found"}:
        python = describe(command)
        assert python, f"CONVOY_PYTHONS: {command} is no Python"
        found.add(python._replace(path=command))
    return sorted(found - {None})


def chosen(suits=lambda python: True):
    """The probe's library takes no sanitizer, so one is enough there."""
    able = [python for python in every_python()
            if python.version >= OLDEST and suits(python)]
    if SANITIZED:
        return able[-1:]
    return able if NAMED or len(able) < 2 else [able[0], able[-1]]
