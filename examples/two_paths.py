"""A site whose slow path delays its fast one. No thread of it only computes.

/fast reads three rows from a database, and /slow formats a long report. Any
WSGI server with threads will do. To find the settings that suit it:

    convoy sweep --http /fast --beside /slow --probe \\
        --server-cmd 'gunicorn --threads 8 -b {host}:{port} two_paths'

Without gunicorn, the command can be: python3 two_paths.py {port}
"""
import json
import sqlite3
import sys
from contextlib import closing, suppress
from socketserver import ThreadingMixIn
from typing import Any, Callable
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server


def fast() -> str:
    with closing(sqlite3.connect(":memory:")) as database:
        rows = database.execute("select 1 union select 2 union select 3")
        return json.dumps(rows.fetchall())


def slow() -> str:
    total = 0
    for row in range(40_000):
        total += len(f"<tr><td>{row:,}</td><td>{row / 7:.2f}</td></tr>")
    return json.dumps({"bytes": total})


def application(environ: "dict[str, Any]",
                start_response: Callable[..., object]) -> "list[bytes]":
    view = {"/fast": fast, "/slow": slow}.get(environ["PATH_INFO"])
    body = view().encode() if view else b"null"
    start_response("200 OK" if view else "404 Not Found",
                   [("Content-Type", "application/json"),
                    ("Content-Length", str(len(body)))])
    return [body]


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


class Handler(WSGIRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        """Writes no line for each request."""


def main() -> None:
    if len(sys.argv) != 2 or not sys.argv[1].isdecimal():
        sys.exit("usage: two_paths.py PORT")
    with suppress(KeyboardInterrupt):
        make_server("127.0.0.1", int(sys.argv[1]), application, Server,
                    Handler).serve_forever()


if __name__ == "__main__":
    main()
