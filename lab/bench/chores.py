"""What `convoy bench watching` has an interpreter do. Each prints a figure."""
import os
import resource
import sys
import threading
import time


def fstat(seconds: float) -> float:
    """Calls a second. Each releases the GIL and takes it again."""
    calls = 0
    start = time.perf_counter()
    while time.perf_counter() - start < seconds:
        for _ in range(1000):
            os.fstat(0)
        calls += 1000
    return calls / (time.perf_counter() - start)


def threads(count: float) -> float:
    """The peak resident size, in bytes, after so many short threads."""
    for _ in range(int(count)):
        thread = threading.Thread(target=int)
        thread.start()
        thread.join()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024


print({"fstat": fstat, "threads": threads}[sys.argv[1]](float(sys.argv[2])))
