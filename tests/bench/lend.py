"""The acceptance benchmarks of the probe in a real interpreter. Each figure is
a median of interleaved rounds. The exit status is 1 if a target is missed."""
import argparse
import pathlib
import sys

import accuracy
import advice
import attach
import counting
import harm
import threads
import web
import where
from rig import Rig

PARTS = {part.__name__: part for part in (
    harm.harm, threads.short, threads.pools, threads.woken, threads.yields,
    threads.c_library, threads.libraries, web.views, web.frontier, where.where,
    accuracy.accuracy, advice.advice, attach.module, attach.top,
    attach.top_where, counting.counting, counting.idle_workers)}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--build", type=pathlib.Path, required=True)
parser.add_argument("--python", default="/usr/bin/python3")
parser.add_argument("--rounds", type=int, default=7)
parser.add_argument("--seconds", type=float, default=0.5, help="of one run")
parser.add_argument("--only", default="", metavar="PATTERN",
                    help="the cells of harm to run, such as 'quota steady'")
parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
options = parser.parse_args()
for unknown in set(options.parts) - set(PARTS):
    parser.error(f"no part '{unknown}'; choose from {', '.join(PARTS)}")

rig = Rig(options)
for name in options.parts or PARTS:
    PARTS[name](rig)
print(f"\n{rig.misses} missed")
sys.exit(rig.misses > 0)
