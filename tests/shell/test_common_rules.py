import anyio
import pytest

pytestmark = pytest.mark.anyio


async def test_bad_command_lines(device, expect, expect_exception):
    await expect("")
    await expect("frob", err="/system/bin/sh: frob: inaccessible or not found\n", code=127)
    await expect("pm 'list", err="/system/bin/sh: syntax error: no closing quote\n", code=1)
    await expect("am frob", "Unknown command: frob\n", code=255)
    await expect("cmd frob list", err="cmd: Can't find service: frob\n", code=20)
    await expect("cmd window size", err="No shell command implementation.\n", code=255)

    bad_argument = "IllegalArgumentException: "
    await expect_exception("am switch-user -w", bad_argument + 'Argument expected after "-w"')
    await expect_exception("am stop-user -wf 10", bad_argument + 'No argument expected after "-wf"')
    await expect_exception("pm list packages --user x", bad_argument + "Bad user number: x")
    await expect_exception("am start-user cur", 'NumberFormatException: For input string: "cur"')
    await expect_exception("am start-user 2147483648", "NumberFormatException")
    await expect_exception("pm create-user Ada", "SecurityException", uid=10_001)

    usage = await device.shell("pm")
    assert (usage.stderr, usage.exit_code) == ("", 255)
    assert "  create-user " in usage.stdout
    assert await device.shell("cmd package help") == usage


async def test_a_service_that_dies_during_the_call(device, expect):
    received = anyio.Event()

    async def hold(broadcast):
        received.set()
        await anyio.sleep_forever()

    out = (
        "Broadcasting: Intent { act=HOLD flg=0x400000 }\n"
        "cmd: Failure calling service activity: Broken pipe (32)\n"
    )
    async with device.activity.receive(["HOLD"], hold), anyio.create_task_group() as tasks:
        tasks.start_soon(expect, "am broadcast -a HOLD", out, "", 224)
        await received.wait()
        await device.kill("activity")
