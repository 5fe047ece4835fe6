"""A program with a convoy in it: convoy run --where -- python3 messages.py

One thread passes messages through a socket, which takes microseconds. It
becomes hundreds of times slower while another thread counts primes.
"""
import socket
import threading
import time


def count_primes(done: threading.Event) -> None:
    number = found = 2
    while not done.is_set():
        number += 1
        found += all(number % divisor for divisor in range(2, number))


def pass_messages(seconds: float) -> float:
    """Returns how many went through in a second."""
    near, far = socket.socketpair()
    count = 0
    end = time.monotonic() + seconds
    with near, far:
        while time.monotonic() < end:
            near.send(b"?")
            time.sleep(0.00001)  # a reply is never there at once
            far.recv(1)
            count += 1
    return count / seconds


def main() -> None:
    print(f"alone:               {pass_messages(0.5):7,.0f} messages a second")
    done = threading.Event()
    threading.Thread(target=count_primes, args=[done], name="primes").start()
    try:
        rate = pass_messages(2)
    finally:
        done.set()
    print(f"beside count_primes: {rate:7,.0f} messages a second")


if __name__ == "__main__":
    main()
