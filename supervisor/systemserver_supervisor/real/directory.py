"""A device's directory, and the lock that keeps it to one device.

format.json  the version of all that is here
last-profile the name of the profile that it last booted as
data/        what the device stores
trace/       each process's part of the trace, from the latest `up`
run.json     how to reach the running device
lock         held for as long as any of its processes lives
stderr.log   what a detached device's processes print
"""

import fcntl
import os
import shutil
import tempfile
import time
from pathlib import Path

import msgspec

from systemserver_binder.errors import DeviceError
from systemserver_binder.real.files import LocalFiles

FORMAT = "systemserver-device"
VERSION = 1
RUNTIME_PREFIX = "systemserver-"
# A Unix socket's path holds 103 bytes on macOS. This leaves room for a service's name.
RUNTIME_PATH_BYTES_MAX = 64
# How long the processes of a device whose supervisor was killed may take to go.
ORPHAN_TIMEOUT_S = 5.0
LOCK_POLL_S = 0.005


class _Stamp(msgspec.Struct, frozen=True):
    format: str
    version: int


class Running(msgspec.Struct, frozen=True):
    """`run.json`. Only the directory's owner can read it, because it holds a system token."""

    pid: int
    runtime: str
    power_on_ns: int
    token: str
    public_key: bytes
    config: dict[str, object]
    # Where each companion listens.
    addresses: dict[str, str] = {}
    # The `[cluster]` table, if the services are on other hosts.
    cluster: dict[str, object] | None = None


def socket_address(runtime: Path, name: str) -> str:
    return f"unix:{runtime}/{name}.sock"


def make_runtime_directory() -> Path:
    """A private place for sockets and journals, with a short path whatever the device's is.

    In memory if possible, where a full disk does not reach it.
    """
    candidates = ("/dev/shm", tempfile.gettempdir())
    parent = next((each for each in candidates if _is_usable(each)), "/tmp")
    return Path(tempfile.mkdtemp(prefix=RUNTIME_PREFIX, dir=parent))


def _is_usable(parent: str) -> bool:
    is_short = len(os.fsencode(parent)) + 24 <= RUNTIME_PATH_BYTES_MAX
    return is_short and _is_plain(parent) and os.access(parent, os.W_OK)


def _is_plain(path: str) -> bool:
    # A gRPC address is a URI, in which other characters would mean something else.
    return all(
        character.isascii() and (character.isalnum() or character in "/_.-") for character in path
    )


class DeviceDirectory:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        """Refuses one that a newer version has written, before anything can touch it."""
        self.path = Path(path).absolute()
        self.trace = self.path / "trace"
        self.log = self.path / "stderr.log"
        self._lock = self.path / "lock"
        self._running = self.path / "run.json"
        self._stamp = self.path / "format.json"
        self._profile = self.path / "last-profile"
        self._require_known_version()

    def last_profile(self) -> str:
        try:
            return self._profile.read_text(encoding="utf-8", errors="replace").strip() or "phone"
        except (FileNotFoundError, NotADirectoryError):
            return "phone"

    def remember_profile(self, name: str) -> None:
        """Booting as another would convert user 0, which nobody should do by leaving out a flag."""
        if name != self.last_profile():
            LocalFiles(self.path).write_durably(self._profile.name, f"{name}\n".encode())

    def claim(self) -> int:
        """Takes the lock and clears what the last run left. Returns the lock's descriptor."""
        descriptor = self.lock()
        self.retract()
        self.clear_trace()
        return descriptor

    def lock(self) -> int:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        is_ours = self._lock.exists()
        if not is_ours and (clash := [p for p in (self.trace, self._running) if p.exists()]):
            raise DeviceError(f"{clash[0]} is not a device's, and would be lost; use another --dir")
        descriptor = os.open(self._lock, os.O_RDWR | os.O_CREAT, 0o600)
        deadline = time.monotonic() + ORPHAN_TIMEOUT_S
        while not _try_lock(descriptor, fcntl.LOCK_EX):
            running = self._read_running()
            if time.monotonic() > deadline or (running and _is_alive(running.pid)):
                os.close(descriptor)
                raise DeviceError(
                    f"a device is already running in {self.path}; "
                    "stop it with `systemserver down`, or use another --dir"
                )
            time.sleep(LOCK_POLL_S)
        if not self._stamp.exists():
            LocalFiles(self.path).write_durably(
                self._stamp.name, msgspec.json.encode(_Stamp(FORMAT, VERSION)) + b"\n"
            )
        return descriptor

    def clear_trace(self) -> None:
        shutil.rmtree(self.trace, ignore_errors=True)
        self.trace.mkdir(mode=0o700)

    def publish(self, running: Running) -> None:
        unfinished = self._running.with_suffix(".new")
        with open(unfinished, "wb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(msgspec.json.encode(running))
        unfinished.replace(self._running)

    def retract(self) -> None:
        running = self._read_running()
        if running is not None and Path(running.runtime).name.startswith(RUNTIME_PREFIX):
            shutil.rmtree(running.runtime, ignore_errors=True)
        self._running.unlink(missing_ok=True)

    def running(self) -> Running:
        if self.path.is_file():
            raise DeviceError(
                f"{self.path} is a file; a cluster is ended by whatever started its processes"
            )
        running = self._read_running()
        if running is None or not self.is_locked() or not _is_alive(running.pid):
            raise DeviceError(
                f"no device is running in {self.path}; start one with `systemserver up --detach`"
            )
        return running

    def is_locked(self) -> bool:
        """Whether any process of the device is alive."""
        try:
            descriptor = os.open(self._lock, os.O_RDONLY)
        except (FileNotFoundError, NotADirectoryError):
            return False
        try:
            return not _try_lock(descriptor, fcntl.LOCK_SH)
        finally:
            os.close(descriptor)

    def _require_known_version(self) -> None:
        try:
            stamp = msgspec.json.decode(self._stamp.read_bytes(), type=_Stamp)
        except (FileNotFoundError, NotADirectoryError):
            return
        except OSError as error:
            raise DeviceError(f"cannot read {self._stamp}: {error.strerror}") from None
        except (msgspec.DecodeError, UnicodeDecodeError):
            stamp = None
        if stamp is None or stamp.format != FORMAT:
            raise DeviceError(f"{self._stamp} is damaged, or not a device's; use another --dir")
        if stamp.version > VERSION:
            raise DeviceError(
                f"{self.path} has version {stamp.version}; upgrade systemserver to open it"
            )

    def _read_running(self) -> Running | None:
        try:
            return msgspec.json.decode(self._running.read_bytes(), type=Running)
        except (FileNotFoundError, NotADirectoryError, msgspec.DecodeError):
            # It is never synced, so a machine's crash may have left it torn.
            return None


def _try_lock(descriptor: int, mode: int) -> bool:
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _is_alive(pid: int) -> bool:
    try:
        os.kill(pid, 0)
        # A killed supervisor stays a zombie until its parent gets round to it.
        stat = Path(f"/proc/{pid}/stat")
        return not stat.exists() or stat.read_text().rpartition(")")[2].split()[0] != "Z"
    except (ProcessLookupError, PermissionError, FileNotFoundError):
        return False
