"""Fixtures for the test that the manual shows."""
import sys
import threading
import time
import types

import pytest

sys.setswitchinterval(0.05)


def nap():
    time.sleep(0.001)


def client(beside, step):
    def loop():
        while True:
            beside()

    def get(path):
        until = time.monotonic() + 0.5
        while time.monotonic() < until:
            step()
    threading.Thread(target=loop, daemon=True).start()
    return types.SimpleNamespace(get=get)


@pytest.fixture
def beside_a_poller():
    return client(nap, int)


@pytest.fixture
def beside_a_spinner():
    return client(int, nap)
