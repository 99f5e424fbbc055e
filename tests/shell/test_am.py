import pytest

pytestmark = pytest.mark.anyio


async def test_a_users_life(device, expect):
    await device.users.create("Ada")
    await expect("am get-started-user-state 10", "User is not started: 10\n")
    await expect("am start-user -w 10", "Success: user started\n")
    await expect("am get-started-user-state 10", "RUNNING_UNLOCKED\n")
    await expect("am is-user-stopped 10", "false\n")
    await expect("am switch-user -w 10")
    await expect("cmd activity get-current-user", "10\n")
    await expect("am stop-user 10", err="Switch failed: -2 (Can't stop current user)\n", code=255)
    await expect("am switch-user 0")
    await expect("am get-current-user", "0\n")
    await expect("am wait-for-broadcast-idle", "All broadcast queues are idle!\n")
    await expect("am stop-user -w -f 10")
    await expect("am is-user-stopped 10", "true\n")
    await expect("am stop-user -w 10")


async def test_refusals(expect, expect_exception):
    await expect("am switch-user -w 42", "Error: Failed to switch to user 42\n", code=1)
    await expect("am start-user 42", err="Error: could not start user\n", code=0)
    await expect("am start-user --display 2 0", "Not supported\n", code=255)
    await expect("am stop-user -w 42")
    await expect(
        "am stop-user 0", err="Switch failed: -3 (System user cannot be stopped)\n", code=255
    )
    for verb in ("switch", "start", "stop"):
        await expect(f"am {verb}-user -x 0", err="Error: unknown option: -x\n", code=255)
    await expect_exception("am broadcast", "IllegalArgumentException: No intent supplied")
    await expect_exception("am broadcast -a A --ei n x", "NumberFormatException")
    await expect_exception("am broadcast -a A --ez b x", "IllegalArgumentException: Invalid bool")
    await expect_exception(
        "am broadcast -a android.intent.action.USER_ADDED", "SecurityException", uid=2000
    )


async def test_broadcasts(device, expect):
    received = []

    async def answer(broadcast):
        received.append(broadcast)
        broadcast.result.code, broadcast.result.data = 7, "x"

    sent = "Broadcasting: Intent { act=A flg=0x400000 }\n"
    await expect("am broadcast -a A", sent + "Broadcast completed: result=0\n")
    async with device.activity.receive(["A"], answer):
        await expect(
            "am broadcast --user all -a A -f 0x20 --receiver-foreground --es s 'a b' --ei i -3"
            " --el l 5000000000 --ez z true --ef f 1.5",
            "Broadcasting: Intent { act=A flg=0x10400020 (has extras) }\n"
            'Broadcast completed: result=7, data="x"\n',
        )
        await expect("am broadcast --async -a A", sent)
        await expect("am wait-for-broadcast-idle", "All broadcast queues are idle!\n")
    first, second = received
    assert first.extras == {"s": "a b", "i": -3, "l": 5_000_000_000, "z": True, "f": 1.5}
    assert (second.ordered, second.user_id) == (True, 0)


async def test_a_broadcast_passes_over_a_receiver_without_the_permission(device):
    async def answer(broadcast):
        broadcast.result.code = 7

    async with device.as_uid(10_001).activity.receive(["A"], answer, user=0):
        assert (await device.shell("am broadcast -a A")).stdout.endswith("result=7\n")
        guarded = "am broadcast -a A --receiver-permission android.permission.DUMP"
        assert (await device.shell(guarded)).stdout.endswith("result=0\n")
