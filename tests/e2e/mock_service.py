"""mock_service.py PORT BEHAVIOUR: a web service that starts in its own way."""
import http.server
import itertools
import sys
import threading
import time

START = 1.5  # seconds
BEHAVIOUR = sys.argv[2]
began = time.monotonic()
requests = itertools.count()


def compute(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass


def status_for(request):
    number = next(requests)
    starting = time.monotonic() < began + START
    if BEHAVIOUR == "computes-late" and number == 8:
        may_compute.set()
    if BEHAVIOUR == "records":
        body = request.rfile.read(int(request.headers["Content-Length"] or 0))
        with open("requests.log", "a") as log:
            print(request.command, request.path,
                  request.headers["Content-Type"], body.decode(), file=log)
    if BEHAVIOUR == "raises":
        print("pkg.OddError: the cause\n" + "noise\n" * 9, file=sys.stderr)
    return {"raises": 500,
            "redirects": 308,
            "unavailable": 503 if starting else 200,
            "hangs-up": None if starting else 200,
            "never-ready": 503,
            "fails-under-load": 500 if number > 3 else 200,
            "needs-key": 200 if request.headers["X-Key"] == "a b" else 401,
            }.get(BEHAVIOUR, 200)


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        if status := status_for(self):
            self.send_response(status)
            self.end_headers()

    do_POST = do_PUT = do_GET

    def log_message(self, *args):
        pass


may_compute = threading.Event()
threading.Thread(target=lambda: may_compute.wait() and compute(600),
                 daemon=True).start()
time.sleep(START if BEHAVIOUR == "listens-late" else 0)
compute(START if BEHAVIOUR == "computes-first" else 0)
server = http.server.HTTPServer(("127.0.0.1", int(sys.argv[1])), Handler)
time.sleep(START if BEHAVIOUR == "accepts-late" else 0)
server.serve_forever()
