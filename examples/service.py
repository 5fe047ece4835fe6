"""A web service with a convoy in it: python3 service.py PORT

It answers GET with a small JSON document, while a background thread keeps
rebuilding an index. To find the settings that suit it:

    convoy sweep --server-cmd 'python3 service.py {port}' --http / --probe
"""
import json
import sys
import threading
from collections import Counter
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

WORDS = [f"word{number * number % 997}" for number in range(20_000)]
commonest: "list[tuple[str, int]]" = []


def rebuild_index() -> None:
    global commonest
    while True:
        counts: "Counter[str]" = Counter()
        for word in WORDS:
            counts[word] += 1
        commonest = counts.most_common(5)


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"  # keeps the connection open
    disable_nagle_algorithm = True  # or the body waits 40 ms behind the head

    def handle(self) -> None:
        with suppress(ConnectionError):  # a load that ends just hangs up
            super().handle()

    def do_GET(self) -> None:
        body = json.dumps(dict(commonest)).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Writes no line for each request."""


def main() -> None:
    if len(sys.argv) != 2 or not sys.argv[1].isdecimal():
        sys.exit("usage: service.py PORT")
    server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Handler)
    threading.Thread(target=rebuild_index, name="index", daemon=True).start()
    try:
        server.serve_forever()
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
