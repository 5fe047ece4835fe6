"""What the benchmarks' threads do. Each function prepares one thread, and
returns the step that it is to repeat."""
import asyncio
import hashlib
import json
import logging
import os
import select
import sqlite3
import tempfile
import time
import zlib

# ---- Releases of a few microseconds at most ----


def sqlite():
    database = sqlite3.connect(":memory:")
    database.execute("create table numbers(n)")
    database.executemany("insert into numbers values (?)", zip(range(300)))
    return lambda: list(database.execute("select n from numbers"))


def stat():
    def step():
        for _ in range(20):
            os.stat(".")
    return step


def numpy():
    import numpy
    vector = numpy.ones(1000)
    return lambda: (vector * 2 + vector).sum()


def tcl():
    import tkinter
    interpreter = tkinter.Tcl()
    return lambda: interpreter.eval("expr {6 * 7}")


def event_loop():
    async def turns():
        for _ in range(20):
            await asyncio.sleep(0)
    loop = asyncio.new_event_loop()
    return lambda: loop.run_until_complete(turns())


def files():
    scratch = tempfile.NamedTemporaryFile("w")
    json.dump([{"n": n} for n in range(300)], scratch)
    scratch.flush()

    def step():
        with open(scratch.name) as stream:
            json.load(stream)
    return step


def logs():
    """The threads also share the handler's lock."""
    logging.basicConfig(level="INFO", filename=os.devnull)
    return lambda: logging.info("%d", sum(n for n in range(500)))


# ---- Releases that are long enough for a second core to pay ----


def hashes():
    block = bytes(32 * 1024)

    def step():
        hashlib.sha256(block).digest()
        sum(range(2000))
    return step


def mixed_hashes():
    """From one call, most releases are short and a few are long."""
    blocks = 50 * [bytes(2048)] + [bytes(256 * 1024)]
    return lambda: [hashlib.sha256(block).digest() for block in blocks]


def compression():
    block = 8 * os.urandom(4096)

    def step():
        zlib.compress(block, 1)
        sum(n for n in range(1000))
    return step


# ---- Ways to poll until a function gives a true value ----


def polling(pause):
    def wait_until(is_ready):
        while not is_ready():
            pause()
    return wait_until


def by_yield():
    return polling(os.sched_yield)


def by_sleep():
    return polling(lambda: time.sleep(0))


def by_select():
    return polling(lambda: select.select([], [], [], 0))


def by_stat():
    """No call gives it away."""
    return polling(lambda: os.path.exists("/"))


def by_event_loop():
    async def turn_until(is_ready):
        while not is_ready():
            await asyncio.sleep(0)
    loop = asyncio.new_event_loop()
    return lambda is_ready: loop.run_until_complete(turn_until(is_ready))


# ---- Round trips to a peer, which peers.py runs ----


def echo():
    import subprocess
    cat = subprocess.Popen("cat", stdin=subprocess.PIPE,
                           stdout=subprocess.PIPE, bufsize=0)
    return lambda: cat.stdin.write(b"x") and cat.stdout.read(1)


def serial():
    import serial
    port = serial.Serial(os.environ["PEER"])
    return lambda: (port.write(b"?"), port.read(1))


def redis():
    import redis
    client = redis.Redis("127.0.0.1", int(os.environ["PEER"]))
    return lambda: client.get("key")


def grpc():
    import grpc
    channel = grpc.insecure_channel("127.0.0.1:" + os.environ["PEER"],
                                    [("grpc.enable_http_proxy", 0)])
    call = channel.unary_unary("/bench/echo")
    return lambda: call(b"?")
