"""The process that services and apps are forked from, so that starting one costs milliseconds.

It has imported everything, and never makes a gRPC object, which would not survive a fork. It is
their parent: it signals and reaps them, and kills them all when the supervisor is gone.
"""

import ctypes
import os
import select
import shutil
import signal
import socket
import sys
import traceback
from contextlib import suppress
from typing import NoReturn

import anyio
import msgspec

from systemserver_binder.errors import describe, sole_error
from systemserver_supervisor.host import POWER_LOST, AppLaunch, Exit, Launch, Signal
from systemserver_supervisor.real.platform import POWER_CUT_STATUS, Machine
from systemserver_supervisor.service_main import run_process

PR_SET_PDEATHSIG = 1
PR_SET_NAME = 15
ERROR_BYTES_MAX = 2000
BACKEND_OPTIONS = {"use_uvloop": True}


class Spawn(msgspec.Struct, tag=True):
    launch: Launch | AppLaunch


class SendSignal(msgspec.Struct, tag=True):
    pid: int
    signal: Signal


class Echo(msgspec.Struct, tag=True):
    """It comes back once all the requests before it have been obeyed."""


class Spawned(msgspec.Struct, tag=True):
    pid: int


class Exited(msgspec.Struct, tag=True):
    pid: int
    exit: Exit


def encode_line(message: msgspec.Struct) -> bytes:
    return msgspec.json.encode(message) + b"\n"


def fork_zygote(machine: Machine, close_in_child: list[int]) -> tuple[int, socket.socket]:
    """Returns the zygote's pid, and the socket that controls it."""
    ours, theirs = socket.socketpair()
    pid = os.fork()
    if pid:
        theirs.close()
        return pid, ours
    try:
        ours.close()
        for descriptor in close_in_child:
            os.close(descriptor)
        Zygote(machine, theirs).run()
    except BaseException:
        traceback.print_exc()
    os._exit(0)


class Zygote:
    def __init__(self, machine: Machine, control: socket.socket) -> None:
        self._machine = machine
        self._control = control
        # For each child, the pipe on which it leaves the error that ended it.
        self._last_words: dict[int, int] = {}
        self._wakeup, self._wakeup_writer = socket.socketpair()
        self._decoder = msgspec.json.Decoder(Spawn | SendSignal | Echo)

    def run(self) -> None:
        set_process_name("zygote")
        # Signals for the supervisor's process group are the supervisor's to act on.
        os.setpgid(0, 0)
        self._wakeup_writer.setblocking(False)
        signal.set_wakeup_fd(self._wakeup_writer.fileno(), warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda number, frame: None)
        try:
            # Either error means that the supervisor has died.
            with suppress(BrokenPipeError, ConnectionResetError):
                self._serve()
        finally:
            for pid in self._last_words:
                os.kill(pid, signal.SIGKILL)
            for pid in self._last_words:
                os.waitpid(pid, 0)
            shutil.rmtree(self._machine.runtime, ignore_errors=True)

    def _serve(self) -> None:
        unfinished = b""
        while True:
            ready, _, _ = select.select([self._control, self._wakeup], [], [])
            if self._wakeup in ready:
                self._wakeup.recv(4096)
                self._reap()
            if self._control in ready:
                received = self._control.recv(65536)
                if not received:
                    return
                *lines, unfinished = (unfinished + received).split(b"\n")
                for line in lines:
                    self._obey(self._decoder.decode(line))

    def _obey(self, request: Spawn | SendSignal | Echo) -> None:
        if isinstance(request, Spawn):
            self._control.sendall(encode_line(Spawned(self._fork(request.launch))))
        elif isinstance(request, Echo):
            self._control.sendall(encode_line(request))
        elif request.pid in self._last_words:
            # Not reaped yet, so the pid cannot have gone to a stranger.
            os.kill(request.pid, signal.Signals[request.signal.value])

    def _fork(self, launch: Launch | AppLaunch) -> int:
        reader, writer = os.pipe()
        pid = os.fork()
        if not pid:
            self._become_child(launch, [reader, *self._last_words.values()], writer)
        os.close(writer)
        os.set_blocking(reader, False)
        self._last_words[pid] = reader
        return pid

    def _become_child(
        self, launch: Launch | AppLaunch, inherited: list[int], last_words: int
    ) -> NoReturn:
        status = 1
        try:
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            for connection in (self._control, self._wakeup, self._wakeup_writer):
                connection.close()
            for descriptor in inherited:
                os.close(descriptor)
            set_process_name(launch.name)
            die_with_parent()
            anyio.run(self._run_child, launch, backend_options=BACKEND_OPTIONS)
            status = 0
        except BaseException as error:
            traceback.print_exc()
            os.write(
                last_words, describe(sole_error(error)).encode(errors="replace")[:ERROR_BYTES_MAX]
            )
        finally:
            os._exit(status)

    async def _run_child(self, launch: Launch | AppLaunch) -> None:
        trace = self._machine.open_trace(launch.name, launch.incarnation)
        async with self._machine.platform(trace) as platform:
            await run_process(platform, launch)

    def _reap(self) -> None:
        while self._last_words:
            pid, status = os.waitpid(-1, os.WNOHANG)
            if not pid:
                return
            with open(self._last_words.pop(pid), "rb", buffering=0) as pipe:
                error = (pipe.read(ERROR_BYTES_MAX) or b"").decode(errors="ignore")
            code = os.waitstatus_to_exitcode(status)
            how = (
                f"exit status {code}"
                if code >= 0
                else f"signal {-code} ({signal.strsignal(-code)})"
            )
            exit_ = Exit(was_killed=code == -signal.SIGKILL, description=error or how)
            if code == POWER_CUT_STATUS:
                exit_ = POWER_LOST
            self._control.sendall(encode_line(Exited(pid, exit_)))


def die_with_parent() -> None:
    """Where the system has such a thing."""
    _prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def set_process_name(name: str) -> None:
    """What `top` and `ps -o comm` show, where the system has such a thing."""
    _prctl(PR_SET_NAME, name.encode())


def _prctl(option: int, argument: int | bytes) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, argument, 0, 0, 0)
