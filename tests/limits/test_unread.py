"""A peer that never reads costs its link, and not the sender's memory."""

import asyncio

import anyio
import pytest

from support import WAIT_S
from systemserver_binder.real.pipe import StreamPipe

pytestmark = pytest.mark.anyio


class Reader:
    is_closed = False

    def on_close(self):
        self.is_closed = True


class StuckStream:
    def __init__(self):
        self.written = 0

    async def read(self):
        await anyio.sleep_forever()

    async def write(self, frame):
        self.written += 1
        await asyncio.Future()


async def test_a_link_ends_once_32_mib_are_unread():
    pipe, stream, reader, frame = StreamPipe(), StuckStream(), Reader(), bytes(2**20)
    with anyio.fail_after(WAIT_S):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(pipe.run, stream, reader)
            await anyio.wait_all_tasks_blocked()
            for _ in range(33):
                pipe.send(frame)
            assert not pipe._closing.done()
            pipe.send(frame)
    assert (reader.is_closed, stream.written) == (True, 1)
