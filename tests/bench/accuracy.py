"""How well the blame divides the waiting, and the line beside py-spy's."""
import collections
import json
import re
import shutil
import subprocess
import tempfile

from rig import HERE, TIMEOUT, heading, row

PROBE = HERE.parent / "probe"

# A program, how many runs it gets, and the worst error allowed, in percent.
RATIOS = [("two_threads", 3, 2), ("by_waiters", 3, 3), ("one_thread", 15, 6),
          ("long_calls", 3, 8), ("one_thread 3 0.001", 5, 14)]
CULPRITS = {"once": "flush", "long_operator": "contains",
            "calls_of_8_ms": "flush", "namesakes": "save"}


def blame(rig, script, *words):
    """Returns the waiting caused by each function, and the output."""
    with tempfile.NamedTemporaryFile() as file:
        output = subprocess.run(
            [rig.build / "convoy", "run", "--where", "-o", file.name,
             rig.python, PROBE / script, *words], env=rig.environment(),
            capture_output=True, check=True, timeout=TIMEOUT).stdout
        with open(file.name) as stream:
            holders = json.load(stream)["processes"][0]["holders"]
    caused = collections.Counter()
    for holder in holders:
        caused[holder["function"].removesuffix("_in_c")] += holder["wait_s"]
    return caused, output


def spy(rig, name):
    """Returns the samples of the GIL's holder in each function."""
    with tempfile.NamedTemporaryFile("r") as file:
        subprocess.run(["py-spy", "record", "--gil", "--nonblocking", "-fraw",
                        "-o", file.name, "--", rig.python,
                        PROBE / "stalled.py", name], env=rig.environment(),
                       capture_output=True, timeout=TIMEOUT)
        held = collections.Counter()
        for function, count in re.findall(r"([^;\s]+) \([^;]*\) (\d+)\n",
                                          file.read()):
            held[function] += int(count)
    return held


def accuracy(rig):
    heading("The worst error in the ratio of two culprits", "", "runs", "%")
    for words, runs, most in RATIOS:
        outcomes = [blame(rig, "blamed.py", *words.split())
                    for _ in range(runs)]
        row(words, runs, rig.judge(100 * max(
            abs(caused["major"] / caused["minor"] / float(truth) - 1)
            for caused, truth in outcomes), most=most))
    if not shutil.which("py-spy"):
        return
    heading("The function named first, and its share", "", "convoy", "py-spy")
    for name, right in CULPRITS.items():
        tallies = blame(rig, "stalled.py", name)[0], spy(rig, name)
        rig.misses += tallies[0].most_common(1)[0][0] != right
        row(name, *("%s %.0f%%" % (function, 100 * part / tally.total())
                    for tally in tallies
                    for function, part in tally.most_common(1)))
