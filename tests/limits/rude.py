"""What a broken peer does to a socket. The addresses are those of a device that the test booted."""

import random
import socket
import threading
from contextlib import ExitStack, contextmanager, suppress

from support import WAIT_S

HTTP2_PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes([0, 0, 0, 4, 0, 0, 0, 0, 0])
NOISE = [
    random.Random(0).randbytes(100_000),
    HTTP2_PREFACE + random.Random(1).randbytes(100_000),
    # The head of a frame of 16 MiB, and half of a head.
    HTTP2_PREFACE + b"\xff\xff\xff\x00\x00\x00\x00\x00\x01",
    HTTP2_PREFACE + b"\x00\x00",
    b"POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 99999999999\r\n\r\n",
    b"GET /" + b"a" * 1_000_000,
    b"CNXN" + b"\xff" * 20,
    # The head of a TLS record.
    b"\x16\x03\x01\x3f\xff\x01",
]


def dial(address):
    if address.startswith("unix:"):
        peer = socket.socket(socket.AF_UNIX)
        peer.connect(address.removeprefix("unix:"))
        peer.settimeout(WAIT_S)
        return peer
    host, port = address.split(":")
    assert host == "127.0.0.1"
    return socket.create_connection((host, int(port)), WAIT_S)


@contextmanager
def pestering(address, silent_connections):
    """Sends each noise on a connection of its own, and keeps all open for the block."""
    with ExitStack() as stack:
        for noise in NOISE:
            with suppress(ConnectionError):
                stack.enter_context(dial(address)).sendall(noise)
        for _ in range(silent_connections):
            stack.enter_context(dial(address))
        yield


@contextmanager
def half_calls(channel, method, count):
    """Calls whose request never comes."""
    is_over = threading.Event()

    def nothing():
        is_over.wait(WAIT_S * 2)
        yield from ()

    calls = [channel.stream_unary(method).future(nothing()) for _ in range(count)]
    try:
        yield
    finally:
        for call in calls:
            call.cancel()
        is_over.set()
