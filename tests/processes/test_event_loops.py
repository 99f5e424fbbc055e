"""One process may use a device from one event loop after another, as pytest does."""

import asyncio

import anyio

import systemserver

LOOPS = 30


def test_a_closed_loop_leaves_the_next_one_no_error(cli):
    errors = []

    async def visit():
        asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))
        async with systemserver.connect(cli.directory) as device:
            assert await device.activity.current_user() == 0
            assert len(await device.users.list()) == 1

    cli("up", "--detach")
    for _ in range(LOOPS):
        anyio.run(visit)
    assert errors == []
