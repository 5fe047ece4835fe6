"""Whether a diagnosis holds from run to run, and whether its advice works.

Each setting is followed only if the summary names it. Where threads also take
turns, the waiting that counts is that of the one in the convoy."""
import collections
import json
import statistics
import subprocess
import tempfile

from rig import HERE, TIMEOUT, heading, row

STALLED = HERE.parent / "probe/stalled.py"
RUNS, LEAST_SAME, MOST_LEFT = 20, 19, 2 / 3

# What a summary says; and the flags and the arguments that follow it.
SETTINGS = {"--policy lend": (["--policy=lend"], []),
            "--interval 100us": (["--interval=100us"], []),
            "fewer threads": ([], ["2"]),
            "gc.freeze()": ([], ["freeze"])}
PROGRAMS = {"compute": "convoy", "namesakes": "convoy",
            "convoy_and_stall": "convoy, long-holds", "once": "long-holds",
            "long_operator": "long-holds", "calls_of_8_ms": "long-holds",
            "collections": "long-holds", "tiny_tasks": "hand-overs",
            "rows": "hand-overs", "turns": "convoy, turns"}


def run(rig, name, flags=(), arguments=()):
    """Returns the causes, the waiting and the summary."""
    with tempfile.NamedTemporaryFile() as file:
        text = subprocess.run(
            [rig.build / "convoy", "run", "--where", "-o", file.name, *flags,
             rig.python, STALLED, name, *arguments], env=rig.environment(),
            capture_output=True, text=True, check=True, timeout=TIMEOUT).stderr
        with open(file.name) as stream:
            process = json.load(stream)["processes"][0]
    return (", ".join(cause["lost_to"] or cause["cause"]
                      for cause in process["causes"]) or process["verdict"],
            sum(thread["wait_s"] for thread in process["threads"]
                if thread["role"] == "io" or name != "turns"),
            " ".join(text.split()))


def advice(rig):
    heading("Runs with the right causes; and the waiting that advice leaves",
            "", f"of {RUNS}", *SETTINGS)
    for name, right in PROGRAMS.items():
        runs = [run(rig, name) for _ in range(RUNS)]
        counts = collections.Counter(causes for causes, _, _ in runs)
        row(name, rig.judge(counts.pop(right, 0), least=LEAST_SAME), *(
            rig.judge(statistics.median(
                run(rig, name, *how)[1] / run(rig, name)[1] for _ in range(3)
            ), most=MOST_LEFT) if any(words in text for _, _, text in runs)
            else "-" for words, how in SETTINGS.items()))
        if counts:
            row("", f"and {dict(counts)}")
