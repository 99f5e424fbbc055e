"""A service that exercises the binder alone. Run as a script, it is a process of its own."""

import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import anyio
from echo_pb2 import Numbers, Text
from echo_rpc import EchoProxy, EchoServicer

from systemserver_binder import errors
from systemserver_binder.binder import SUPERVISOR, Credentials
from systemserver_binder.caller import current_caller
from systemserver_binder.identity import SYSTEM_UID, Identity, TokenSigner
from systemserver_binder.process import open_process
from systemserver_supervisor.real.directory import DeviceDirectory, socket_address
from systemserver_supervisor.real.platform import Machine

SIGNER = TokenSigner(bytes(range(32)))
POOL_SIZE = 3


class Echo(EchoServicer):
    def __init__(self):
        self.notes = []

    def say(self, request):
        return Text(text=request.text * max(request.number, 1), secret=request.secret)

    def who_am_i(self, request):
        return Numbers(numbers=[current_caller().identity.uid, current_caller().pid])

    def guarded(self, request):
        return request

    def fail(self, request):
        raise getattr(errors, request.text, ZeroDivisionError)("as asked")

    async def note(self, request):
        # Were two to run at once, the later one would often overtake.
        for _ in range(request.number % 5):
            await anyio.lowlevel.checkpoint()
        self.notes.append(request.number)

    def get_notes(self, request):
        return Numbers(numbers=self.notes)

    async def call_back(self, request):
        return await current_caller().link.proxy(EchoProxy, request.callback).say(text=request.text)


@asynccontextmanager
async def join(home, name, incarnation=1, token=None):
    """The listener stands where the supervisor would, so that no registry is needed."""
    directory = DeviceDirectory(home)
    directory.trace.mkdir(exist_ok=True)
    machine = Machine(directory, Path(home), time.monotonic_ns())
    token = SIGNER.sign(Identity(SYSTEM_UID, name)) if token is None else token
    credentials = Credentials(token, SIGNER.public_key, socket_address(Path(home), "echo"))
    async with (
        machine.platform(machine.open_trace(name, incarnation)) as platform,
        open_process(
            platform, name, incarnation, credentials, pool_size=POOL_SIZE, service_wait_s=10
        ) as process,
    ):
        yield process


async def serve(home):
    async with join(home, SUPERVISOR) as process:
        process.binder.serve(Echo())
        await process.binder.listen(socket_address(Path(home), "echo"))
        print("listening", flush=True)
        await anyio.wait_readable(sys.stdin)


if __name__ == "__main__":
    anyio.run(serve, sys.argv[1])
