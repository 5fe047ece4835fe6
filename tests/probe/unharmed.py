"""unharmed.py NAME [ARG...]: programs that a careless probe would kill, hang
or slow down. Each ends with status 0 in stock CPython, from 3.6 on."""
import os
import select
import sys

import cured


def beside_spinners():
    """For a false clock. It reads none itself."""
    done = []
    spinners = [cured.start(cured.compute, done, [0], 0) for _ in range(2)]
    for _ in range(30):
        select.select([], [], [], 0.001)
    done.append(True)
    for spinner in spinners:
        spinner.join()


if __name__ == "__main__":
    if os.environ.get("CONVOY_TEST_IMPORTS"):
        assert __import__("convoy").lend()
    globals()[sys.argv[1]](*sys.argv[2:])
