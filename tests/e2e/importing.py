"""What the tests of the module share."""
import os
import re
import subprocess

from support import SOURCE, need
from watching import PACKAGE, PYTHON, Watching

INSIDE = SOURCE / "tests/probe/inside.py"
FIRST = (3, 8)
STARTS = 1000 if os.environ.get("CONVOY_SOAK") == "full" else 10


def manual_block(text, language="python"):
    manual = "".join((SOURCE / "docs" / page).read_text()
                     for page in ("module.md", "metrics.md"))
    [code] = [block for block in re.findall(rf"(?s)```{language}\n(.*?)```",
                                            manual) if text in block]
    return code


class Importing(Watching):
    timeout = 180 + STARTS // 2

    def setUp(self):
        super().setUp()
        self.env["PYTHONPATH"] = f"{PACKAGE}:{self.folder}"
        self.env["PYTHONDONTWRITEBYTECODE"] = "1"

    def inside(self, *words, python=PYTHON, before=()):
        return self.call(*before, python, INSIDE, *words).stdout

    def in_each(self, *words):
        self.each_python(lambda python: self.inside(*words, python=python),
                         least=FIRST)

    def system_python_with(self, *modules):
        done = subprocess.run(["/usr/bin/python3", "-c", "import "
                               + ",".join(modules)], capture_output=True)
        need(done.returncode == 0, "Debian's " + " and ".join(modules))
        return "/usr/bin/python3"
