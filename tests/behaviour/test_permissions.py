from functools import partial

import pytest

import systemserver
from support import APP_UID, action, listening, user_ids

pytestmark = pytest.mark.anyio

PING = "com.example.PING"
SHELL_UID = 2000


async def test_an_app_cannot_manage_users(device):
    await device.users.create("Ada")
    app = device.as_uid(APP_UID)
    for call in (
        partial(app.users.create, "Eve"),
        app.users.create_guest,
        partial(app.users.remove, 10),
        partial(app.activity.switch_user, 10),
        partial(app.activity.start_user, 10),
        partial(app.activity.stop_user, 10),
        partial(app.packages.list, user=10),
        partial(app.storage.read, 10, "diary"),
    ):
        with pytest.raises(systemserver.SecurityError, match="uid=10123"):
            await call()
    with pytest.raises(systemserver.SecurityError):
        async with app.activity.observe_switches(systemserver.UserSwitchObserver()):
            pass

    assert await user_ids(device) == [0, 10]
    assert list(await device.activity.user_states()) == [0]
    assert await app.packages.list(user=0)


async def test_the_shell_creates_ordinary_users_only(device):
    shell = device.as_uid(SHELL_UID)
    assert (await shell.users.create("Ada")).flags == 0x400
    with pytest.raises(systemserver.SecurityError, match="MANAGE_USERS"):
        await shell.users.create("Admin", flags=0x2)
    assert (await device.users.create("Admin", flags=0x2)).flags == 0x402


async def test_only_the_system_sends_protected_broadcasts(device):
    protected = [action(name) for name in ("BOOT_COMPLETED", "USER_SWITCHED", "ACTION_SHUTDOWN")]
    async with listening(device, *protected) as inbox:
        for uid in (APP_UID, SHELL_UID):
            for each in protected:
                with pytest.raises(systemserver.SecurityError, match="not allowed to send"):
                    await device.as_uid(uid).activity.broadcast(each, user=0)
        for uid in (0, 1000):
            await device.as_uid(uid).activity.broadcast(protected[0], {"from": uid}, user=0)
    assert [broadcast.extras for broadcast in inbox] == [{"from": 0}, {"from": 1000}]


async def test_an_app_sends_and_receives_within_its_own_user_and_permissions(device):
    await device.users.create("Ada")
    app = device.as_uid(APP_UID)
    for options in ({"user": 10}, {"user": -1}, {"user": 0, "sticky": True}):
        with pytest.raises(systemserver.SecurityError):
            await app.activity.broadcast(PING, **options)
    with pytest.raises(systemserver.SecurityError):
        async with listening(app, PING, user=10):
            pass

    actions = [PING, action("USER_SWITCHED"), action("USER_STARTING"), action("USER_BACKGROUND")]
    async with listening(app, *actions, user=0) as inbox:
        await app.activity.broadcast(PING, user=0)
        await device.activity.broadcast(PING, permission="android.permission.MANAGE_USERS")
        await device.activity.switch_user(10)
        await device.wait_until_idle()
    assert inbox.names == ["PING", "USER_BACKGROUND"]
