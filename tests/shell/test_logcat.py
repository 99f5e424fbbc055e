import re

import anyio
import pytest

from systemserver.shell import Shell, Streams
from systemserver.shell.streams import Input, Output

pytestmark = pytest.mark.anyio

TIME = r"\d\d-\d\d \d\d:\d\d:\d\d\.\d{3}"
EVENTS = "--------- beginning of events\n"


async def lines_of(device, line):
    result = await device.shell(line)
    assert (result.stderr, result.exit_code) == ("", 0)
    return result.stdout.splitlines()


async def test_formats_buffers_and_filters(device, expect):
    ada = await device.users.create("Ada")
    await device.activity.switch_user(ada.id)
    pid = next(each.pid for each in await device.processes() if each.name == "activity")
    patterns = {
        "threadtime": rf"{TIME} {pid:5} {pid:5} I uc_switch_user: 10",
        "threadtime,uid": rf"{TIME}  1000 {pid:5} {pid:5} I uc_switch_user: 10",
        "brief": rf"I/uc_switch_user\({pid:5}\): 10",
        "time": rf"{TIME} I/uc_switch_user\({pid:5}\): 10",
    }
    for name, pattern in patterns.items():
        _, line = await lines_of(device, f"logcat -d -b events -v {name} -s uc_switch_user")
        assert re.fullmatch(pattern, line)
    await expect("logcat -b all -v raw uc_dispatch_user_switch:I *:S -d", EVENTS + "[0,10]\n")
    await expect("logcat -d -s uc_switch_user")
    await expect("logcat -d -b main,events -s uc_switch_user:W")
    assert "--------- beginning of system" in await lines_of(device, "logcat -d")

    for bad in ("-b frob", "-v frob", "-x", "-t soon", "tag:Q", "-t"):
        result = await device.shell(f"logcat -d {bad}")
        assert (result.stdout, result.exit_code) == ("", 1)
        assert result.stderr.startswith("logcat: ")
    assert (await device.as_uid(10_001).shell("logcat -c")).exit_code == 1


async def test_tails_and_clearing(device, expect):
    # A refused switch logs one event, and starts nothing that would log more.
    for user_id in (41, 42):
        await device.shell(f"am switch-user {user_id}")
    switches = "-b events -s uc_switch_user"
    last = (await lines_of(device, f"logcat -d {switches}"))[-1]
    assert (await lines_of(device, f"logcat -t '{last[:18]}' {switches}"))[-1] == last
    await expect("logcat -t '9999-01-01 00:00:00.000'")
    assert len(await lines_of(device, "logcat -b events -t 3")) == 1 + 3

    await expect("logcat -c")
    await expect("logcat -d -s ActivityManager")
    await expect(f"logcat -d -v raw {switches}", EVENTS + "41\n42\n")
    await expect("logcat -b all -c")
    await device.shell("am switch-user 43")
    await expect(f"logcat -d -v raw {switches}", EVENTS + "43\n")


async def test_following_prints_the_tail_and_then_each_new_line(device):
    send, chunks = anyio.create_memory_object_stream[bytes](10)
    line = "logcat -b events -v raw -T 5 -s uc_switch_user"
    await device.shell("am switch-user 41")
    async with send, chunks, anyio.create_task_group() as tasks:
        streams = Streams(Input.of(b""), Output(send.send), Output(send.send))
        tasks.start_soon(Shell(device).run, line, streams)
        assert await chunks.receive() == EVENTS.encode() + b"41\n"
        await device.shell("am switch-user 42")
        await device.shell("logcat -b all -c")
        assert await chunks.receive() == b"42\n"
        tasks.cancel_scope.cancel()
