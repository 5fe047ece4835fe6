"""A WSGI application whose /metrics is the manual's, from recipe.py. Each
request for /naps waits out the switch interval five times."""
import os
import sys
import threading
import time

import recipe

sys.setswitchinterval(0.02)


def naps():
    done = []

    def compute():
        while not done:
            pass
    thread = threading.Thread(target=compute)
    thread.start()
    for _ in range(5):
        time.sleep(0.001)
    done.append(True)
    thread.join()


def app(environ, start_response):
    start_response("200 OK", [("Worker", str(os.getpid()))])
    if environ["PATH_INFO"] == "/naps":
        naps()
        return [b"ok"]
    return [recipe.metrics()]
