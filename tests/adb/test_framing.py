"""Bad input to adb's framing: first the decoder alone, then a running adbd."""

import itertools
import random
import socket
import struct
from contextlib import ExitStack, suppress

import pytest
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.asymmetric.utils import Prehashed
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from hypothesis import given, settings
from hypothesis import strategies as st

from systemserver.adb.framing import Decoder, Message, ProtocolError

COMMANDS = [b"CNXN", b"AUTH", b"OPEN", b"OKAY", b"WRTE", b"CLSE"]
HEADER_BYTES = 24
LIMIT = 64
MEBIBYTE = 1024 * 1024
MESSAGES_MAX = 1000
TMP = b"/data/local/tmp"
STDIN, STDOUT, EXIT, CLOSE_STDIN, WINDOW_SIZE = 0, 1, 3, 4, 5


def frame(command, arg0=0, arg1=0, payload=b"", *, length=None, magic=None):
    length = len(payload) if length is None else length
    magic = int.from_bytes(command, "little") ^ 0xFFFF_FFFF if magic is None else magic
    return struct.pack("<4s5I", command, arg0, arg1, length, sum(payload), magic) + payload


def record(kind, content=b"", *, length=None):
    return struct.pack("<4sI", kind, len(content) if length is None else length) + content


def packet(kind, content=b"", *, length=None):
    return struct.pack("<BI", kind, len(content) if length is None else length) + content


HELLO = frame(b"CNXN", 0x01000001, MEBIBYTE, b"host::features=shell_v2")
GARBAGE = random.Random(0).randbytes(1000)

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
words = st.integers(0, 0xFFFF_FFFF)
messages = st.tuples(st.sampled_from(COMMANDS), words, words, st.binary(max_size=LIMIT))
chunk_sizes = st.lists(st.integers(1, 100), min_size=1, max_size=8)
suspect_frames = st.builds(
    frame,
    st.sampled_from(COMMANDS) | st.binary(min_size=4, max_size=4),
    words,
    words,
    st.binary(max_size=2 * LIMIT),
    length=st.none() | st.integers(0, 2 * LIMIT) | words,
    magic=st.none() | words,
)
good_frames = messages.map(lambda message: frame(*message))
suspect_input = st.lists(good_frames | suspect_frames | st.binary(), max_size=6).map(b"".join)


def decode(data, sizes):
    """The messages, and whether an error came after them."""
    decoder, found, fed, taken = Decoder(LIMIT), [], 0, 0
    for size in itertools.islice(itertools.cycle(sizes), len(data)):
        decoder.feed(data[fed : fed + size])
        fed = min(fed + size, len(data))
        try:
            for message in itertools.islice(iter(decoder.next_message, None), MESSAGES_MAX):
                found.append(message)
                taken += HEADER_BYTES + len(message.payload)
        except ProtocolError:
            return found, True
        assert len(decoder._buffer) == fed - taken < HEADER_BYTES + LIMIT
    return found, False


@seeded
@given(st.lists(messages, max_size=6), chunk_sizes)
def test_any_split_of_good_input_gives_the_same_messages(sent, sizes):
    assert decode(b"".join(frame(*message) for message in sent), sizes) == (sent, False)


@seeded
@given(messages)
def test_a_message_is_encoded_as_adb_does_it(message):
    expected = frame(*message)
    assert Message(*message).encode(has_checksum=True) == expected
    assert Message(*message).encode(has_checksum=False) == expected[:16] + bytes(4) + expected[20:]


@seeded
@given(suspect_input, chunk_sizes)
def test_bad_input_is_an_error_or_a_wait_however_it_is_split(data, sizes):
    found, has_failed = decode(data, sizes)
    assert (found, has_failed) == decode(data, [len(data)])
    assert all(each.command in COMMANDS and len(each.payload) <= LIMIT for each in found)


@seeded
@given(good_frames, st.data())
def test_a_message_that_is_cut_short_is_a_wait(whole, data):
    assert decode(whole[: data.draw(st.integers(0, len(whole) - 1))], [7]) == ([], False)


@seeded
@given(good_frames, st.sampled_from([0, 1, 2, 3, 20, 21, 22, 23]), st.integers(1, 255))
def test_a_damaged_command_or_magic_is_an_error(whole, place, flips):
    damaged = bytearray(whole)
    damaged[place] ^= flips
    assert decode(bytes(damaged), [7]) == ([], True)


@seeded
@given(st.sampled_from(COMMANDS), st.integers(LIMIT + 1, 0xFFFF_FFFF))
def test_an_oversize_payload_is_an_error_before_any_of_it_comes(command, length):
    assert decode(frame(command, length=length), [7]) == ([], True)


class Host:
    """Just enough of adb's side of the protocol, with one busy stream at a time."""

    def __init__(self, connection, key):
        self._connection = connection
        self._reader = connection.makefile("rb")
        self._key = key
        self._ids = itertools.count(1)

    def close(self):
        self._reader.close()
        self._connection.close()

    def send(self, data):
        self._connection.sendall(data)

    def receive(self):
        header = self._reader.read(HEADER_BYTES)
        assert header, "adbd has hung up"
        command, arg0, arg1, length, _, _ = struct.unpack("<4s5I", header)
        return command, arg0, arg1, self._reader.read(length)

    def last_commands(self, data):
        """Sends what should end the connection, and gives what adbd says before it does."""
        commands = []
        with suppress(ConnectionError):
            self.send(data)
            while self._reader.peek(1):
                commands.append(self.receive()[0])
                assert len(commands) < MESSAGES_MAX
        return commands

    def signature(self):
        self.send(HELLO)
        command, kind, _, token = self.receive()
        assert (command, kind, len(token)) == (b"AUTH", 1, 20)
        return frame(b"AUTH", 2, 0, self._key.sign(token, PKCS1v15(), Prehashed(SHA1())))

    def authenticate(self):
        self.send(self.signature())
        assert self.receive()[0] == b"CNXN"
        return self

    def open(self, service):
        """Gives both ids, in the order that we send them."""
        own_id = next(self._ids)
        self.send(frame(b"OPEN", own_id, 0, service + b"\0"))
        command, device_id, echoed_id, _ = self.receive()
        assert (command, echoed_id) == (b"OKAY", own_id)
        return own_id, device_id

    def finish(self, stream, data=b""):
        """Gives all that comes before the stream's close."""
        if data:
            self.send(frame(b"WRTE", *stream, data))
        output = b""
        for _ in range(MESSAGES_MAX):
            command, device_id, own_id, payload = self.receive()
            assert (own_id, device_id) == stream
            if command == b"CLSE":
                return output
            if command == b"WRTE":
                output += payload
                self.send(frame(b"OKAY", *stream))
        pytest.fail("the stream never closed")

    def run(self, service, data=b""):
        return self.finish(self.open(service), data)


@pytest.fixture
def dial(adb):
    """Connects to adbd. Another client has a stream open meanwhile, which must not suffer."""
    key = load_pem_private_key(adb.key.read_bytes(), None, unsafe_skip_rsa_key_validation=True)
    address, port = adb.serial.split(":")
    with ExitStack() as stack:

        def dial():
            host = Host(socket.create_connection((address, int(port)), timeout=20), key)
            stack.callback(host.close)
            return host

        bystander = dial().authenticate()
        stream = bystander.open(b"exec:head -n 1")
        yield dial
        assert bystander.finish(stream, b"unharmed\n") == b"unharmed\n"
    assert adb.shell("logcat -d -s adbd:E; logcat -c").stdout == ""


BAD_AT_ANY_TIME = {
    "noise": GARBAGE,
    "http": b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n",
    "bad magic": frame(b"CNXN", magic=0),
    "unknown command": frame(b"WHAT"),
    "just oversize": frame(b"WRTE", 1, 1, length=MEBIBYTE + 1),
    "4 GiB": frame(b"CNXN", length=0xFFFF_FFFF),
    "unasked signature": frame(b"AUTH", 2, 0, bytes(256)),
}
BAD_BEFORE_THE_HANDSHAKE = BAD_AT_ANY_TIME | {
    "open": frame(b"OPEN", 1, 0, b"shell:id\0"),
    "large hello": frame(b"CNXN", length=MEBIBYTE),
}
BAD_AFTER_THE_HANDSHAKE = BAD_AT_ANY_TIME | {"second hello": HELLO}


@pytest.mark.parametrize("case", BAD_BEFORE_THE_HANDSHAKE)
def test_bad_input_before_the_handshake_ends_that_connection(dial, case):
    assert dial().last_commands(BAD_BEFORE_THE_HANDSHAKE[case]) == []


@pytest.mark.parametrize("case", BAD_AFTER_THE_HANDSHAKE)
def test_bad_input_after_the_handshake_ends_that_connection(dial, case):
    host = dial().authenticate()
    host.open(b"shell:sleep 600")
    assert host.last_commands(BAD_AFTER_THE_HANDSHAKE[case]) == []


@pytest.mark.parametrize("signature", [b"", bytes(256), GARBAGE], ids=["empty", "zeros", "noise"])
def test_a_bad_signature_gets_a_new_token_and_no_service(dial, signature):
    host = dial()
    host.send(HELLO + frame(b"AUTH", 2, 0, signature))
    first, second = host.receive(), host.receive()
    assert first[:2] == second[:2] == (b"AUTH", 1)
    assert first[3] != second[3]
    assert host.last_commands(frame(b"OPEN", 1, 0, b"shell:id\0")) == []


def test_a_signature_is_good_for_its_own_token_alone(dial):
    host = dial()
    host.send(HELLO + dial().signature())
    assert [host.receive()[0], host.receive()[0]] == [b"AUTH", b"AUTH"]


def test_endless_bad_signatures_end_the_connection(dial):
    assert set(dial().last_commands(HELLO + frame(b"AUTH", 2, 0, bytes(256)) * 100)) <= {b"AUTH"}


def test_a_stream_past_the_limit_is_refused_until_another_has_ended(dial):
    host = dial().authenticate()
    first, *_ = [host.open(b"sync:") for _ in range(512)]
    host.send(frame(b"OPEN", 9999, 0, b"sync:\0"))
    assert host.receive()[:3] == (b"CLSE", 0, 9999)
    assert host.finish(first, b"QUIT" + bytes(4)) == b""
    assert host.run(b"exec:echo in") == b"in\n"


def test_silent_connections_do_not_keep_a_client_out(dial):
    for _ in range(80):
        dial()
    assert dial().authenticate().run(b"exec:echo in") == b"in\n"


def test_hanging_up_within_a_message_harms_nobody(dial):
    host = dial().authenticate()
    host.send(frame(b"WRTE", *host.open(b"sync:"), GARBAGE)[:100])
    host.close()
    assert dial().authenticate().run(b"exec:echo in") == b"in\n"


def test_writing_without_waiting_for_the_answer_ends_the_connection(dial):
    host = dial().authenticate()
    write = frame(b"WRTE", *host.open(b"exec:sleep 600"), b"unread")
    assert host.last_commands(write * 3) == []


def test_messages_for_unknown_streams_are_ignored(dial):
    host = dial().authenticate()
    host.send(frame(b"WRTE", 7, 99, b"lost") + frame(b"OKAY", 7, 99) + frame(b"CLSE", 7, 99))
    assert host.run(b"exec:echo in") == b"in\n"


@pytest.mark.parametrize(
    ("own_id", "service"), [(7, b""), (7, b"frobnicate:"), (7, b"\xff\xfe"), (0, b"shell:id")]
)
def test_a_bad_open_is_refused(dial, own_id, service):
    host = dial().authenticate()
    host.send(frame(b"OPEN", own_id, 0, service + b"\0"))
    assert host.receive() == (b"CLSE", 0, own_id, b"")
    assert host.run(b"exec:echo in") == b"in\n"


SEND = record(b"SEND", TMP + b"/bad,33188")
UPLOAD = record(b"DATA", b"abc") + record(b"DONE")
BAD_SYNC = {
    "noise": GARBAGE,
    "unknown request": record(b"WHAT"),
    "data without a send": UPLOAD,
    "long path": record(b"STAT", length=1025),
    "4 GiB path": record(b"RECV", length=0xFFFF_FFFF),
    "empty path": record(b"RECV"),
    "path that is not UTF-8": record(b"RECV", TMP + b"/\xff"),
    "path with a NUL": record(b"SEND", TMP + b"/bad\0,33188") + UPLOAD,
    "no mode": record(b"SEND", TMP + b"/bad") + UPLOAD,
    "bad mode": record(b"SEND", TMP + b"/bad,rw") + UPLOAD,
    "link": record(b"SEND", TMP + b"/bad,41471") + UPLOAD,
    "oversize data": SEND + record(b"DATA", length=65537),
    "request within a send": SEND + record(b"DATA", b"abc") + record(b"STAT", TMP),
}


@pytest.mark.parametrize("case", BAD_SYNC)
def test_a_bad_sync_record_fails_that_stream_and_writes_nothing(dial, case):
    host = dial().authenticate()
    answer = host.run(b"sync:", BAD_SYNC[case])
    assert answer[8:]
    assert answer == record(b"FAIL", answer[8:])
    assert host.run(b"exec:ls " + TMP) == b""


@pytest.mark.parametrize("service", [b"shell,v2,raw:cat", b"shell,v2,pty:cat"])
@pytest.mark.parametrize("length", [MEBIBYTE + 1, 0xFFFF_FFFF])
def test_an_oversize_shell_packet_ends_that_stream(dial, service, length):
    host = dial().authenticate()
    assert packet(EXIT, b"\0") not in host.run(service, packet(STDIN, length=length))
    assert host.run(b"exec:echo in") == b"in\n"


def test_shell_packets_that_mean_nothing_are_skipped(dial):
    skipped = packet(99, b"?") + packet(EXIT, b"\7") + packet(WINDOW_SIZE, b"bad") + packet(STDIN)
    sent = skipped + packet(STDIN, b"kept") + packet(CLOSE_STDIN)
    answer = dial().authenticate().run(b"shell,v2,raw:cat", sent)
    assert answer == packet(STDOUT, b"kept") + packet(EXIT, b"\0")


def test_a_shell_packet_may_span_messages(dial):
    host = dial().authenticate()
    stream, sent = host.open(b"shell,v2,raw:cat"), packet(STDIN, b"kept")
    for byte in sent[:-1]:
        host.send(frame(b"WRTE", *stream, bytes([byte])))
        assert host.receive()[0] == b"OKAY"
    answer = host.finish(stream, sent[-1:] + packet(CLOSE_STDIN))
    assert answer == packet(STDOUT, b"kept") + packet(EXIT, b"\0")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("service", [b"shell,v2,raw:", b"shell,v2,pty:"])
def test_noise_typed_at_a_shell_ends_with_an_exit_code(dial, service, seed):
    sent = packet(STDIN, random.Random(seed).randbytes(200)) + packet(CLOSE_STDIN)
    assert dial().authenticate().run(service, sent)[-6:-1] == packet(EXIT, length=1)
