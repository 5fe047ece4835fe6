"""peers.py NAME: the other end of a step. Prints where it is, and serves."""
import concurrent.futures
import os
import socket
import sys
import tty


def announce(where):
    print(where, flush=True)


def serial():
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    announce(os.ttyname(theirs))
    while True:
        os.write(ours, os.read(ours, 1))


def redis():
    with socket.create_server(("127.0.0.1", 0)) as finder:
        port = finder.getsockname()[1]
    announce(port)
    os.execvp("redis-server", ["redis-server", "--bind", "127.0.0.1", "--port",
                               str(port), "--save", "", "--logfile",
                               os.devnull])


def grpc():
    import grpc
    server = grpc.server(concurrent.futures.ThreadPoolExecutor(1))
    echo = grpc.unary_unary_rpc_method_handler(lambda request, _: request)
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler("bench", {"echo": echo})])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    announce(port)
    server.wait_for_termination()


globals()[sys.argv[1]]()
