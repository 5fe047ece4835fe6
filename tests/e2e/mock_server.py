"""mock_server.py BEHAVIOUR PORT: an echo server with a fault, on loopback."""
import os
import socket
import subprocess
import sys
import threading
import time

STALL = 0.5
LIFETIME = 600


def reply_to(behaviour, number, data, last):
    if behaviour == "silent" or (behaviour == "hang" and number > 5):
        return b""
    if behaviour == "stall" and number == 20:
        time.sleep(STALL)
    if behaviour in ("verbose", "complain"):
        sys.stderr.write("x" * (1 << 20) + "\n")
    if number < 5:
        return data
    if behaviour == "complain":
        os.write(2, b"first\n  second\nlast\n\n")
    if behaviour in ("crash", "complain"):
        os._exit(3)
    return {"corrupt": data[:-1] + bytes([data[-1] ^ 1]), "stale": last,
            "double": data * 2}.get(behaviour, data)


def serve(peer, behaviour):
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    number, last = 0, b""
    with peer:
        try:
            while data := peer.recv(1 if behaviour == "dribble" else 65536):
                number += 1
                if behaviour == "close" and number == 5:
                    return
                peer.sendall(reply_to(behaviour, number, data, last))
                last = data
        except ConnectionError:
            pass


def main(behaviour, port):
    if behaviour in ("deaf", "hang"):  # with a child that has to be ended too
        subprocess.Popen(["sleep", str(LIFETIME)])
    if behaviour == "deaf":
        return time.sleep(LIFETIME)
    listener = socket.create_server(("127.0.0.1", int(port)))
    listener.settimeout(LIFETIME)
    print("listening on %s:%d" % listener.getsockname(), flush=True)
    if behaviour == "once":
        return serve(listener.accept()[0], behaviour)
    while True:
        arguments = listener.accept()[0], behaviour
        threading.Thread(target=serve, args=arguments, daemon=True).start()


if __name__ == "__main__":
    main(*sys.argv[1:3])
