"""adb's messages. No I/O."""

import struct
from typing import NamedTuple

HEADER = struct.Struct("<4s5I")
COMMANDS = (b"CNXN", b"AUTH", b"OPEN", b"OKAY", b"WRTE", b"CLSE")
# From this version on, no checksum is sent or checked.
VERSION = 0x01000001
PAYLOAD_BYTES_MAX = 1024 * 1024


class ProtocolError(Exception):
    """The peer has broken the protocol, so its connection or its stream ends."""


class Message(NamedTuple):
    command: bytes
    arg0: int
    arg1: int
    payload: bytes = b""

    def encode(self, *, has_checksum: bool) -> bytes:
        checksum = sum(self.payload) & 0xFFFF_FFFF if has_checksum else 0
        header = HEADER.pack(
            self.command, self.arg0, self.arg1, len(self.payload), checksum, _magic(self.command)
        )
        return header + self.payload


class Decoder:
    """Holds one message at most, and the bytes that came with its end."""

    def __init__(self, payload_bytes_max: int = PAYLOAD_BYTES_MAX) -> None:
        self.payload_bytes_max = payload_bytes_max
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next_message(self) -> Message | None:
        """None until more is fed."""
        if len(self._buffer) < HEADER.size:
            return None
        command, arg0, arg1, length, _checksum, magic = HEADER.unpack_from(self._buffer)
        if magic != _magic(command) or command not in COMMANDS:
            raise ProtocolError(f"{command!r} with the magic {magic:#x} is no adb command")
        if length > self.payload_bytes_max:
            raise ProtocolError(f"a payload of {length} bytes is over {self.payload_bytes_max}")
        end = HEADER.size + length
        if len(self._buffer) < end:
            return None
        payload = bytes(self._buffer[HEADER.size : end])
        del self._buffer[:end]
        return Message(command, arg0, arg1, payload)


def _magic(command: bytes) -> int:
    return int.from_bytes(command, "little") ^ 0xFFFF_FFFF
