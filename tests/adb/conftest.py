"""Each module has an adb server of its own: a private port, a temporary home, and no scanning."""

import itertools
import json
import os
import select
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path

import pytest

from support import free_port

ADB = Path(find_spec("adbutils").origin).with_name("binaries") / "adb"
SYSTEMSERVER = Path(sys.executable).with_name("systemserver")
PATIENCE_S = 30
NO_SCANNING = {
    "ADB_MDNS": "0",
    "ADB_EMU": "0",
    "ADB_USB": "0",
    "ADB_LOCAL_TRANSPORT_MAX_PORT": "0",
}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return found


def run(command, environment, status, stdin=b"", *, text=True):
    """Decodes the output itself, because `text=True` would hide a carriage return."""
    done = subprocess.run(
        list(map(str, command)),
        env=environment,
        input=stdin,
        capture_output=True,
        timeout=2 * PATIENCE_S,
    )
    assert status in (None, done.returncode), done
    if text:
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


class Conversation:
    """An adb command that stays open."""

    def __init__(self, process):
        self._process = process
        self._unread = b""

    def type(self, text):
        self._process.stdin.write(text.encode())

    def read_through(self, text):
        deadline = time.monotonic() + PATIENCE_S
        while text.encode() not in self._unread:
            left = deadline - time.monotonic()
            is_ready = left > 0 and select.select([self._process.stdout], [], [], left)[0]
            chunk = self._process.stdout.read(65536) if is_ready else b""
            assert chunk, f"{text!r} is not in {self._unread[-2000:]!r}"
            self._unread += chunk
        before, found, self._unread = self._unread.partition(text.encode())
        return (before + found).decode()

    def finish(self):
        """Ends its input, and gives its exit code."""
        self._process.communicate(timeout=PATIENCE_S)
        return self._process.returncode

    def wait(self):
        return self._process.wait(PATIENCE_S)


class Adb:
    """The stock binary, aimed at one server and perhaps at one device."""

    def __init__(self, environment, serial=None):
        self.environment = environment
        self.serial = serial
        self.port = int(environment["ANDROID_ADB_SERVER_PORT"])
        self.key = Path(environment["HOME"], ".android/adbkey")
        self._command = [ADB, "-s", serial] if serial else [ADB]

    def __call__(self, *args, status=0, stdin=b"", text=True):
        return run([*self._command, *args], self.environment, status, stdin, text=text)

    def shell(self, line, **options):
        return self("shell", line, **options)

    def connect(self, serial):
        assert self("connect", serial).stdout == f"connected to {serial}\n"
        return Adb(self.environment, serial)

    @contextmanager
    def start(self, *args):
        with subprocess.Popen(
            [*self._command, *args],
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
        ) as process:
            try:
                yield Conversation(process)
            finally:
                process.kill()


class CommandLine:
    """`systemserver`, on a directory of its own."""

    def __init__(self, directory, home):
        self.directory = directory
        self._environment = _environment_in(home) | {"SYSTEMSERVER_DIR": str(directory)}

    def __call__(self, *args, status=0):
        return run([SYSTEMSERVER, *args], self._environment, status)

    def up(self, *args):
        """Gives the serial."""
        *advice, serial = self("up", "--detach", "--adb", "0", *args).stdout.split()
        assert advice == ["adb", "connect"]
        return serial

    def supervisor_pid(self):
        return json.loads(self("ps", "--json").stdout)[0]["pid"]


def _environment_in(home):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("ADB", "ANDROID_"))}
    return inherited | NO_SCANNING | {"HOME": str(home)}


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def adb_server(home):
    port = free_port()
    environment = _environment_in(home) | {"ANDROID_ADB_SERVER_PORT": str(port)}
    log = home / "server.log"
    with (
        log.open("wb") as output,
        subprocess.Popen(
            [ADB, "nodaemon", "server"],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        ) as server,
    ):
        try:
            wait_until(lambda: server.poll() is not None or _is_listening(port))
            assert server.poll() is None, log.read_text()
            # A client takes a numeric address for a remote one, so it never starts a server there.
            adb = Adb(environment | {"ADB_SERVER_SOCKET": f"tcp:127.0.0.1:{port}"})
            adb("devices")
            wait_until(adb.key.exists)
            yield adb
        finally:
            server.kill()


@pytest.fixture(scope="module", autouse=True)
def server(tmp_path_factory):
    """Its environment is this process's too, for other clients and for the devices that we boot."""
    with adb_server(tmp_path_factory.mktemp("home")) as adb, pytest.MonkeyPatch.context() as patch:
        for name in os.environ.keys() - adb.environment.keys():
            patch.delenv(name)
        for name, value in adb.environment.items():
            patch.setenv(name, value)
        patch.setenv("ADBUTILS_ADB_PATH", str(ADB))
        patch.setenv("PATH", str(ADB.parent), prepend=os.pathsep)
        yield adb


@pytest.fixture(scope="module")
def adb(server, tmp_path_factory):
    """Connected to a device that the module's tests share."""
    cli = CommandLine(tmp_path_factory.mktemp("shared") / "device", os.environ["HOME"])
    try:
        yield server.connect(cli.up())
    finally:
        cli("down", status=None)


@pytest.fixture
def new_server():
    """Starts another adb server, in a home that the test gives."""
    with ExitStack() as servers:
        yield lambda home: servers.enter_context(adb_server(home))


@pytest.fixture
def new_cli(tmp_path):
    """For a device of the test's own, by default with the home of the module's server."""
    numbers = itertools.count()
    with ExitStack() as devices:

        def make(home=None):
            cli = CommandLine(tmp_path / f"device{next(numbers)}", home or os.environ["HOME"])
            devices.callback(cli, "down", status=None)
            return cli

        yield make


@pytest.fixture
def connect(server):
    """Afterwards it disconnects, or the server would redial a port that is no longer ours."""
    with ExitStack() as connections:

        def connect(serial):
            connections.callback(server, "disconnect", serial, status=None)
            return server.connect(serial)

        yield connect


@pytest.fixture
def create_user(adb):
    """Users of the shared device, which last as long as the test."""
    created = []

    def create(arguments):
        created.append(int(adb.shell(f"pm create-user {arguments}").stdout.split()[-1]))
        return created[-1]

    yield create
    removals = (f"pm remove-user -w {user_id}" for user_id in created)
    adb.shell("; ".join(["am switch-user -w 0", *removals]), status=None)


@pytest.fixture(name="wait_until")
def wait_until_fixture():
    return wait_until
