import pytest

pytestmark = pytest.mark.anyio


async def test_properties_and_the_registry(device, expect):
    await expect("getprop sys.boot_completed", "1\n")
    await expect("getprop no.such", "\n")
    await expect("getprop no.such fallback", "fallback\n")
    assert "[ro.build.version.sdk]: [35]" in (await device.shell("getprop")).stdout.splitlines()

    listed = (await device.shell("service list")).stdout.splitlines()
    assert listed[:2] == ["Found 7 services:", "0\tactivity: [android.app.IActivityManager]"]
    await expect("service check mount", "Service mount: found\n")
    await expect("service check frob", "Service frob: not found\n")


async def test_dumpsys(device, expect):
    names = ["activity", "lock_settings", "mount", "package", "statusbar", "user", "window"]
    listing = "Currently running services:\n" + "".join(f"  {name}\n" for name in names)
    await expect("dumpsys -l", listing)
    await expect("dumpsys frob", err="Can't find service: frob\n")
    await expect("dumpsys user --user 42", "User 42 not found\n")
    await expect("dumpsys mount", (await device.shell("dumpsys storage")).stdout)
    everything = (await device.shell("dumpsys")).stdout
    assert all(f"DUMP OF SERVICE {name}:\n" in everything for name in names)
    assert "    User #0: state=RUNNING_UNLOCKED\n" in everything
    denied = await device.as_uid(10_001).shell("dumpsys user")
    assert denied.stdout.startswith("Permission Denial: ")

    await device.pause("window")
    await expect(
        "dumpsys -t 1 window", "\n*** SERVICE 'window' DUMP TIMEOUT (1000ms) EXPIRED ***\n\n"
    )
    await device.resume("window")


async def test_reboot_keeps_users_and_stops_them(device, expect):
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    denied = await device.as_uid(10_001).shell("reboot")
    assert denied.exit_code == 1
    assert denied.stderr.startswith("reboot: Permission Denial: ")
    await expect("reboot")
    await expect("getprop sys.boot_completed", "1\n")
    await expect("am is-user-stopped 10", "true\n")
    assert "UserInfo{10:Ada:" in (await device.shell("pm list users")).stdout
