"""A small web service beside spinners, in one of several real servers.

The lab starts it with the source on standard input, and with the options of
echo_server.py. Each request computes for a hundred microseconds or two.
"""
import sys

# A script on standard input has the user's folder first on its path.
sys.path[:] = [folder for folder in sys.path if folder]

import argparse  # noqa: E402
import importlib  # noqa: E402
import json  # noqa: E402
import mmap  # noqa: E402
import os  # noqa: E402
import socket  # noqa: E402
import threading  # noqa: E402
from typing import Any, Callable, List  # noqa: E402

COUNTER_STRIDE = 64  # a cache line for each spinner
BATCH = 1000
THREADS = 4
ITEMS = 100

Ready = Callable[[], None]


def handle() -> bytes:
    items = [{"id": n, "name": "item %d" % n} for n in range(ITEMS)]
    items.sort(key=lambda item: str(item["name"]))
    return json.dumps(items).encode()


def wsgi(request: Any, respond: Any) -> List[bytes]:
    body = handle()
    respond("200 OK", [("Content-Length", str(len(body)))])
    return [body]


async def asgi(request: Any, receive: Any, send: Any) -> None:
    body = handle()
    await send({"type": "http.response.start", "status": 200,
                "headers": [(b"content-length", b"%d" % len(body))]})
    await send({"type": "http.response.body", "body": body})


def gunicorn(listener: socket.socket, ready: Ready) -> None:
    settings = {"bind": "fd://%d" % listener.fileno(), "threads": THREADS,
                "loglevel": "error", "post_worker_init": lambda _: ready()}

    def load_config(self: Any) -> None:
        for name, value in settings.items():
            self.cfg.set(name, value)

    base = importlib.import_module("gunicorn.app.base").BaseApplication
    methods = {"load_config": load_config, "load": lambda _: wsgi}
    type("Application", (base,), methods)().run()


def waitress(listener: socket.socket, ready: Ready) -> None:
    importlib.import_module("logging").disable()  # a warning for each backlog
    server = importlib.import_module("waitress").create_server(
        wsgi, sockets=[listener], threads=THREADS)
    ready()
    server.run()


def uvicorn(listener: socket.socket, ready: Ready) -> None:
    module = importlib.import_module("uvicorn")
    config = module.Config(asgi, log_level="error", lifespan="off")
    config.load()
    importlib.import_module("concurrent.futures.thread")  # slow once one spins
    ready()
    module.Server(config).run([listener])


def spin(counter: memoryview) -> None:
    while True:
        left = BATCH
        while left > 0:
            left -= 1
        counter[0] += BATCH


def name_thread(name: str) -> None:
    """Names the calling thread, and those that it starts from now on."""
    with open("/proc/thread-self/comm", "w") as comm:
        comm.write(name)


def main() -> None:
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--web")
    parser.add_argument("--interval", type=float)
    for name in "--counters-fd", "--spinners":
        parser.add_argument(name, type=int)
    options = parser.parse_known_args()[0]
    counters = memoryview(mmap.mmap(options.counters_fd, 0))
    listener = socket.socket(proto=socket.IPPROTO_TCP)
    listener.bind(("127.0.0.1", 0))
    listener.listen(1024)
    address = "listening on %s:%d\n" % listener.getsockname()

    def ready() -> None:
        # It truncates to microseconds, and 0.000001 is a hair under one.
        sys.setswitchinterval(options.interval + 1e-10)
        for index in range(options.spinners):
            name_thread("spin-%d" % (index + 1))
            counter = counters[index * COUNTER_STRIDE:].cast("q")
            threading.Thread(target=spin, args=[counter], daemon=True).start()
        name_thread("io-0")
        os.write(1, address.encode())

    servers = {"gunicorn": gunicorn, "waitress": waitress, "uvicorn": uvicorn}
    servers[options.web](listener, ready)


main()
