"""server.py PORT SPINNERS: an echo server that knows nothing of Convoy."""
import socket
import sys
import threading


def spin():
    while True:
        pass


listener = socket.create_server(("127.0.0.1", int(sys.argv[1])))
for _ in range(int(sys.argv[2])):
    threading.Thread(target=spin, daemon=True).start()
peer = listener.accept()[0]
while data := peer.recv(4096):
    peer.sendall(data)
