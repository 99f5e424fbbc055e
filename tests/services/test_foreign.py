"""A gRPC server in JavaScript, as an observer and a receiver."""

import subprocess
import sys
from pathlib import Path

import anyio
import playwright
import pytest
from anyio.streams.buffered import BufferedByteReceiveStream

import systemserver
from support import CORE_ONLY, WAIT_S

pytestmark = pytest.mark.anyio

# The browser tests' driver brings one along.
NODE = Path(playwright.__file__).parent / "driver" / "node"
PING = "com.example.PING"


@pytest.fixture
def server():
    script = Path(__file__).with_name("foreign_server.js")
    with subprocess.Popen([NODE, script], stdout=subprocess.PIPE, text=True) as process:
        process.address = f"127.0.0.1:{process.stdout.readline().strip()}"
        yield process
        process.kill()


async def test_through_the_command_line_it_is_waited_for_and_hands_on_a_result(server, tmp_path):
    config = CORE_ONLY | {"timeouts.user_switch": 5}
    command = [sys.executable, "-m", "systemserver", "bridge", server.address, "--dir", tmp_path]
    async with systemserver.boot(tmp_path, config=config) as device:
        bridge = await anyio.open_process(
            [*command, "--observe", "--receive", PING, "--name", "js"]
        )
        with anyio.fail_after(WAIT_S):
            line = await BufferedByteReceiveStream(bridge.stdout).receive_until(b"\n", 1000)
            assert line.decode() == f"Registered {server.address}."
        for name in ("Quick", "Stuck"):
            await device.activity.switch_user((await device.users.create(name)).id)
        result = await device.activity.broadcast(PING, extras={"n": 1}, ordered=True)
        timeouts = (await device.trace()).events("timeout", timeout="user_switch")
    assert (result.code, result.aborted) == (42, True)
    assert [event["waiting_for"] for event in timeouts] == ["client-2/js"]
    heard = [server.stdout.readline() for _ in range(3)]
    assert heard == ["switching 10\n", "switching 11\n", f'{PING} {{"n": 1}}\n']
    async with bridge:
        with anyio.fail_after(WAIT_S):
            assert await bridge.wait() == 0


async def test_from_python_a_server_that_is_down_is_an_observer_that_is_late(server):
    server.kill()
    server.wait()
    async with systemserver.boot(config=CORE_ONLY | {"timeouts.user_switch": 0.2}) as device:
        ada = await device.users.create("Ada")
        async with device.activity.observe_switches(systemserver.GrpcObserver(server.address)):
            await device.activity.switch_user(ada.id)
        late = (await device.trace()).events("timeout", timeout="user_switch")
    assert sum("client/GrpcObserver" in event["waiting_for"] for event in late) == 2
