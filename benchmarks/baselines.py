"""U, a bare gRPC call, and S, the spawning of seven bare servers."""

import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path

import grpc
from google.protobuf.wrappers_pb2 import Int32Value

CALLS_PER_SAMPLE = 100


@contextmanager
def bare_servers(count):
    script = Path(__file__).with_name("bare_server.py")
    with tempfile.TemporaryDirectory() as folder:
        addresses = [f"unix:{folder}/{number}" for number in range(count)]
        commands = ([sys.executable, script, address] for address in addresses)
        servers = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
        try:
            for server in servers:
                assert server.stdout.readline() == b"listening\n"
            yield addresses
        finally:
            for server in servers:
                server.kill()
                server.communicate()


def sample_s():
    began = time.perf_counter()
    with bare_servers(7):
        return time.perf_counter() - began


@asynccontextmanager
async def u_sampler():
    """Gives a function that returns the median of some calls."""
    with bare_servers(1) as (address,):
        async with grpc.aio.insecure_channel(address) as channel:
            echo = channel.unary_unary(
                "/Bare/Echo", Int32Value.SerializeToString, Int32Value.FromString
            )

            async def call():
                await echo(Int32Value(value=1))

            async def sample_u():
                calls = [await timed(call()) for _ in range(CALLS_PER_SAMPLE)]
                return statistics.median(calls)

            await sample_u()
            yield sample_u


async def timed(awaitable):
    began = time.perf_counter()
    await awaitable
    return time.perf_counter() - began
