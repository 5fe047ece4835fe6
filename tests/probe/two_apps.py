"""A WSGI and an ASGI application that nap beside a computing thread, inside
the manual's recipe, which the test has put in recipe.py."""
import asyncio
import logging
import threading
import time

from recipe import log_gil_wait


def compute():
    while True:
        pass


def naps(environ, start_response):
    for _ in range(20):
        time.sleep(0.001)
    start_response("200 OK", [])
    return [b"ok"]


async def async_naps(scope, receive, send):
    for _ in range(20):
        await asyncio.sleep(0.001)
    await send({"type": "http.response.start", "status": 200})
    await send({"type": "http.response.body", "body": b"ok"})


logging.basicConfig(level=logging.INFO)
threading.Thread(target=compute, daemon=True).start()
wsgi, asgi = log_gil_wait(naps), log_gil_wait(async_naps)
