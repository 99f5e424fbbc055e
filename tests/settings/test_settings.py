"""Each user's settings: their files, observers and command, and what reads them."""

import anyio
import pytest

from apps.kit import APP, manifest
from support import CORE_ONLY
from systemserver import (
    USER_ALL,
    DiskFullError,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    UnsupportedOperationError,
    UserFlag,
    UserType,
)

pytestmark = pytest.mark.anyio

AWKWARD = "<a b=\"c\">&amp; 'é'\n\t"
AUTO_LOCK = "private_space_auto_lock"


class Heard(list):
    async def __call__(self, change):
        self.append((change.user_id, change.key, change.value))


async def test_tables_are_apart_and_outlive_a_reboot(device):
    settings, ada = device.settings, await device.users.create("Ada")
    await settings.put("secure", AWKWARD, f"{AWKWARD}\0😀", user=ada.id)
    await settings.put("system", "colour", "")
    await settings.put("global", "shared", "yes", user=ada.id)
    await device.reboot()
    assert await settings.list("secure", user=ada.id) == {AWKWARD: f"{AWKWARD}\0😀"}
    assert await settings.list("secure") == await settings.list("system", user=ada.id) == {}
    assert await settings.get("system", "colour") == ""
    assert await settings.get("global", "shared") == "yes"
    file = await device.files.read("/data/system/users/0/settings_global.xml")
    assert b'<setting id="0" name="shared" value="yes" package="android" />' in file


async def test_a_type_has_defaults_which_can_be_deleted(sim_device):
    settings, work = sim_device.settings, await sim_device.users.create_profile("Work")
    assert await settings.delete("secure", "cross_profile_calendar_enabled", user=work.id)
    await sim_device.kill("settings")
    left = await settings.list("secure", user=work.id)
    assert left == {"managed_profile_contact_remote_search": "1"}


@pytest.mark.parametrize("has_written", [True, False])
async def test_a_write_that_misses_a_removal_leaves_nothing(sim_device, has_written):
    device, ada = sim_device, await sim_device.users.create("Ada")
    await device.settings.list("secure", user=ada.id)
    if has_written:
        await device.settings.put("secure", "colour", "red", user=ada.id)
    async with device.faults.hold(to="settings", method="OnUserRemoved"):
        await device.users.remove(ada.id)
        with pytest.raises(IllegalArgumentError, match="removed"):
            await device.settings.put("secure", "late", "1", user=ada.id)
    assert "10" not in (await device.shell("ls /data/system/users")).stdout


async def test_the_heir_to_an_id_gets_no_setting_and_no_observer(sim_device):
    device, heard, ada = sim_device, Heard(), await sim_device.users.create("Ada")
    await device.settings.put("secure", "colour", "red", user=ada.id)
    async with device.settings.observe("secure", heard, user=ada.id):
        await device.pause("settings")
        await device.users.remove(ada.id)
        await device.reboot()
        assert (await device.users.create("Bob")).id == ada.id
        assert await device.settings.list("secure", user=ada.id) == {}
        await device.kill("settings")
        await device.settings.put("secure", "colour", "blue", user=ada.id)
        await device.wait_until_idle()
    assert heard == []


async def test_observers_hear_their_own_changes_in_order(sim_device):
    settings, ada = sim_device.settings, await sim_device.users.create("Ada")
    table, colours = Heard(), Heard()
    await settings.put("secure", "colour", "red")
    async with (
        settings.observe("secure", table),
        settings.observe("secure", colours, key="colour", user=USER_ALL),
    ):
        await settings.put("secure", "colour", "red")
        await settings.put("system", "colour", "grey")
        await settings.put("secure", "size", "9")
        await settings.put("secure", "colour", "blue", user=ada.id)
        await settings.delete("secure", "colour")
        await sim_device.wait_until_idle()
    assert table == [(0, "size", "9"), (0, "colour", None)]
    assert colours == [(ada.id, "colour", "blue"), (0, "colour", None)]


async def test_an_observer_hears_what_it_missed_in_a_restart(sim_device):
    device, heard = sim_device, Heard()
    await device.settings.put("global", "old", "1")
    async with device.settings.observe("global", heard):
        async with device.faults.hold(to="settings", method="RegisterSettingsObserver"):
            await device.kill("settings")
            await device.settings.put("global", "missed", "1")
        await device.wait_until_idle()
        await device.reboot()
        await device.settings.put("global", "later", "1")
        await device.wait_until_idle()
    assert heard == [(0, "missed", "1"), (0, "later", "1")]


async def test_an_app_reads_its_own_users_and_writes_nothing(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.packages.install(manifest())
    app_id = next(
        each.app_id for each in await sim_device.packages.list(user=0) if each.name == APP
    )
    await sim_device.settings.put("secure", "colour", "red", user=ada.id)
    app = sim_device.as_uid(ada.id * 100_000 + app_id).settings
    assert await app.get("secure", "colour") == "red"
    with pytest.raises(SecurityError, match="INTERACT_ACROSS_USERS_FULL"):
        await app.get("secure", "colour", user=0)
    with pytest.raises(SecurityError, match="INTERACT_ACROSS_USERS_FULL"):
        async with app.observe("secure", Heard(), key="colour", user=USER_ALL):
            pass
    with pytest.raises(SecurityError, match="WRITE_SETTINGS"):
        await app.put("system", "colour", "blue")
    with pytest.raises(SecurityError, match="WRITE_SECURE_SETTINGS"):
        await app.delete("secure", "colour")


async def test_bad_writes_change_nothing(sim_device):
    settings = sim_device.settings
    for namespace, key, value, message in [
        ("sytem", "k", "v", "unknown namespace"),
        ("system", "", "v", "needs a setting's key"),
        ("system", "k" * 257, "v", "at most 256"),
        ("system", "k", "v" * 32769, "at most 32768"),
        ("system", "\0", "v", "U.0000"),
        ("system", "k", 1, "bad argument"),
    ]:
        with pytest.raises(IllegalArgumentError, match=message):
            await settings.put(namespace, key, value)
    for key in "abcdefg":
        await settings.put("system", key, "v" * 32768)
    with pytest.raises(IllegalStateError, match="table is full"):
        await settings.put("system", "h", "v" * 32768)
    await sim_device.faults.add("disk-full to=settings")
    with pytest.raises(DiskFullError):
        await settings.put("system", "i", "v")
    assert "".join(await settings.list("system")) == "abcdefg"


async def test_the_command(sim_device):
    await sim_device.users.create("Ada")
    for line, output in [
        ("--user 10 put secure b 'x y'", ""),
        ("put --user 10 SECURE a 1", ""),
        ("get secure a", "null\n"),
        ("list --user 10 secure", "a=1\nb=x y\n"),
        ("delete --user 10 secure a", "Deleted 1 rows\n"),
        ("delete --user 10 secure a", "Deleted 0 rows\n"),
    ]:
        result = await sim_device.shell(f"settings {line}")
        assert (result.stdout, result.stderr, result.exit_code) == (output, "", 0), line
    for line, error in [
        ("get --user 11 secure a", "Invalid user: 11"),
        ("get x a", "Invalid namespace 'x'"),
        ("x secure a", "Invalid command: x"),
        ("get secure a b", "Too many arguments"),
        ("put secure a", "Bad arguments"),
        ("--user", "Bad arguments"),
    ]:
        result = await sim_device.shell(f"settings {line}")
        assert (result.stdout, result.stderr, result.exit_code) == ("", f"{error}\n", 255), line
    assert "name:b pkg:android value:x y" in (await sim_device.shell("dumpsys settings")).stdout


async def open_private_space(device):
    space = await device.users.create_profile("Private", type=UserType.PRIVATE)
    await device.activity.start_user(space.id)
    return space.id


async def is_locked(device, user_id):
    await device.wait_until_idle()
    return UserFlag.QUIET_MODE in (await device.users.get(user_id)).flags


async def test_auto_lock_follows_the_setting_through_a_reboot(sim_device):
    device, space = sim_device, await open_private_space(sim_device)
    await device.settings.put("secure", AUTO_LOCK, "0")
    await device.screen.lock()
    assert await is_locked(device, space)

    await device.settings.put("secure", AUTO_LOCK, "1")
    await device.reboot()
    await device.users.set_quiet_mode(space, False)
    await device.screen.turn_off()
    assert not await is_locked(device, space)
    await anyio.sleep(301)
    assert await is_locked(device, space)


@pytest.mark.systemserver(config={AUTO_LOCK: "screen-off"})
async def test_the_override_lasts_until_the_setting_changes(sim_device):
    device = sim_device

    async def mode():
        await device.wait_until_idle()
        return (await device.shell("dumpsys user | grep auto-lock")).stdout.split()[-1]

    await device.settings.put("secure", AUTO_LOCK, "0")
    assert await mode() == "keyguard"
    await device.users.set_private_space_auto_lock("restart")
    await device.kill("user")
    await device.kill("settings")
    assert await mode() == "restart"
    await device.settings.delete("secure", AUTO_LOCK)
    assert await mode() == "screen-off"


async def test_a_locked_private_space_can_hide(sim_device):
    device, space = sim_device, await open_private_space(sim_device)

    async def entry():
        await device.wait_until_idle()
        shown = await device.screen.systemui()
        return shown.private_space is not None, shown.private_space_hidden

    await device.settings.put("secure", "hide_privatespace_entry_point", "1")
    assert await entry() == (True, False)
    await device.users.set_quiet_mode(space, True)
    await device.kill("systemui")
    assert await entry() == (False, True)
    await device.settings.put("secure", "hide_privatespace_entry_point", "0")
    assert await entry() == (True, False)


@pytest.mark.systemserver(config=CORE_ONLY)
async def test_it_can_be_switched_off(sim_device):
    with pytest.raises(UnsupportedOperationError, match="no settings service"):
        await sim_device.settings.get("global", "colour")
