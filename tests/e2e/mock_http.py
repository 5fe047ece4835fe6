"""mock_http.py PORT: an HTTP server on loopback. A path names a behaviour."""
import re
import socket
import sys
import threading
import time
import zlib

LIFETIME = 600
OK = b"HTTP/1.1 200 OK\r\n"
PLAIN = OK + b"Content-Length: 2\r\n\r\nhi"

# The parts of the reply, and whether the socket stays open after it.
REPLIES = {
    "/": ([PLAIN], True),
    "/chunks": ([OK + b"Transfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n",
                 b"0\r\n\r\n"], True),
    "/early": ([b"HTTP/1.1 103 Early Hints\r\n\r\n", PLAIN], True),
    "/empty": ([b"HTTP/1.1 304 Same\r\nContent-Length: 9\r\n\r\n"], True),
    "/close": ([OK + b"Connection: close\r\nContent-Length: 0\r\n\r\n"],
               False),
    "/old": ([b"HTTP/1.0 200 OK\r\n\r\n", b"until the end"], False),
    "/unannounced": ([PLAIN], False),
    "/missing": ([b"HTTP/1.1 404 No\r\nContent-Length: 0\r\n\r\n"], True),
    "/short": ([PLAIN[:-1]], False),
    "/head": ([PLAIN[:-2]], True),
    "/twice": ([PLAIN * 2], True),
    "/garbage": ([b"SSH-2.0\r\n"], True),
    "/mute": ([], False),
}
PAUSE = 0.02  # between the parts


def serve(peer):
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with peer, peer.makefile("rb") as lines:
        while head := b"".join(iter(lambda: lines.readline().strip(), b"")):
            path = head.split()[1].decode()
            length = re.search(rb"Content-Length: (\d+)", head)
            body = lines.read(int(length[1])) if length else b""
            if path not in REPLIES:
                print(head.decode() + (f" {zlib.crc32(body)}" if body else ""),
                      flush=True)
            parts, stays = REPLIES.get(path, REPLIES["/"])
            for number, part in enumerate(parts):
                time.sleep(PAUSE if number else 0)
                peer.sendall(part)
            if not stays:
                return


def main(port):
    threading.excepthook = lambda failure: None  # the client has left
    listener = socket.create_server(("127.0.0.1", int(port)))
    listener.settimeout(LIFETIME)
    print("listening on %s:%d" % listener.getsockname(), flush=True)
    while True:
        arguments = listener.accept()[:1]
        threading.Thread(target=serve, args=arguments, daemon=True).start()


if __name__ == "__main__":
    main(sys.argv[1])
