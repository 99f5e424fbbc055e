import re

import pytest

import systemserver

pytestmark = pytest.mark.anyio

TYPE = "android.os.usertype"
HEADLESS = "persist.debug.fw.headless_system_user"
STRATEGY = "persist.user.hsum_boot_strategy"
PRIVATE = "persist.sys.user.private_profile"
CREATE_PRIVATE = f"cmd user create-profile-for --user-type {TYPE}.profile.PRIVATE 0"
IS_HEADLESS = "cmd user is-headless-system-user-mode"
EMULATE = "cmd user set-system-user-mode-emulation"
EXTRAS = {
    "create-profile-for",
    "create-user",
    "get-main-display-for-user",
    "get-profile-parent",
    "get-user-type",
    "get-visible-users",
    "is-profile",
    "is-visible",
    "list-user-types",
    "report-user-switchability",
    "set-quiet-mode",
}


async def check(device, *rows):
    """A row is a line and its stdout, then its exit code and its stderr if it has any."""
    wrong = []
    for line, *stated in rows:
        expected = (*stated, *("", 0, "")[len(stated) :])
        result = await device.shell(line)
        if (found := (result.stdout, result.exit_code, result.stderr)) != expected:
            wrong.append(f"{line!r} gave {found!r}, not {expected!r}")
    assert not wrong, "\n".join(wrong)


async def assert_refused(device, line, reason):
    result = await device.shell(line)
    assert result.exit_code != 0, line
    assert reason in result.stderr, line


def created(user_id):
    return f"Success: created user id {user_id}\n"


async def test_help_marks_the_extras_and_nothing_else_as_ours(sim_device):
    text = (await sim_device.shell("cmd user help")).stdout
    entries = re.findall(r"^  (\S+).*\n((?:   .*\n)+)", text, re.M)
    assert "list" in dict(entries)
    assert {name for name, summary in entries if "systemserver only" in summary} == EXTRAS


async def test_creating_and_describing_profiles(sim_device):
    await check(
        sim_device.as_uid(2000),
        (f"cmd user create-profile-for --user-type {TYPE}.profile.CLONE 0", created(10)),
        ("cmd user create-profile-for current Work", created(11)),
        ("cmd user get-user-type 0", f"{TYPE}.full.SYSTEM\n"),
        ("cmd user get-user-type 10", f"{TYPE}.profile.CLONE\n"),
        ("cmd user get-user-type 11", f"{TYPE}.profile.MANAGED\n"),
        ("cmd user is-profile 0; cmd user is-profile 10", "false\ntrue\n"),
        ("cmd user get-profile-parent 11", "0\n"),
        ("cmd user get-profile-parent 0", "None\n", 1),
    )
    names = [user.name for user in await sim_device.users.list()]
    assert names == ["Owner", "Clone profile", "Work"]
    for words, reason in {
        f"create-profile-for --user-type {TYPE}.profile.CLONE 0": "couldn't create User",
        "create-profile-for --user-type frob 0": "invalid user type: frob",
        "create-profile-for --frob 0": "Unknown option: --frob",
        "get-user-type 42": "42",
        "is-profile 42": "42",
        "get-profile-parent x": "x",
    }.items():
        await assert_refused(sim_device, f"cmd user {words}", reason)


async def test_create_user_is_timed_on_request(sim_device):
    await check(sim_device, ("cmd user create-user Ada", created(10)))
    result = await sim_device.shell("cmd user create-user --timed Ben")
    assert re.fullmatch(rf"{created(11)}Took \d+ ms\n", result.stdout)
    await assert_refused(sim_device, "cmd user create-user --guest G", "`pm create-user`")
    assert [user.name for user in await sim_device.users.list()] == ["Owner", "Ada", "Ben"]


async def test_quiet_mode_hides_a_profile_and_a_credential_ends_it(sim_device):
    quiet = "cmd user set-quiet-mode"
    await check(
        sim_device,
        ("cmd user create-profile-for 0", created(10)),
        ("am start-user -w 10 > /dev/null; cmd user get-visible-users", "[0, 10]\n"),
        (f"{quiet} --enable 10", "Success: quiet mode enabled for user 10\n"),
        ("cmd user is-visible 10; cmd user list -v | grep -c QUIET_MODE", "false\n1\n"),
        (f"{quiet} --disable 10", "Success: quiet mode disabled for user 10\n"),
        ("cmd user is-visible 10; cmd user get-main-display-for-user 10", "true\n0\n"),
    )
    await sim_device.locks.set_pin(10, "1234")
    await check(sim_device, (f"{quiet} --enable 10", "Success: quiet mode enabled for user 10\n"))
    await assert_refused(sim_device, f"{quiet} --disable 10", "needs a credential")
    await check(
        sim_device, (f"{quiet} --disable 10 1234", "Success: quiet mode disabled for user 10\n")
    )
    for words in ("10", "--enable --disable 10"):
        await assert_refused(sim_device, f"{quiet} {words}", "either --enable or --disable")
    await assert_refused(sim_device, f"{quiet} --enable 0", "profile")


@pytest.mark.systemserver(profile="automotive")
async def test_a_cars_displays_types_and_features(sim_device):
    await check(
        sim_device,
        ("pm create-user Passenger", created(11)),
        ("cmd user is-visible 11; cmd user get-main-display-for-user 11", "false\n-1\n"),
        ("am start-user -w --display 2 11 > /dev/null",),
        ("cmd user is-visible 11; cmd user get-main-display-for-user 11", "true\n2\n"),
        ("cmd user get-visible-users; cmd user is-visible 0", "[10, 11]\nfalse\n"),
        ("cmd user list-user-types | grep CLONE", f"{TYPE}.profile.CLONE (disabled)\n"),
        ("pm list features | grep type", "feature:android.hardware.type.automotive\n"),
    )


async def test_a_phones_types_features_and_paths(sim_device):
    types = (await sim_device.shell("cmd user list-user-types")).stdout.splitlines()
    assert types == sorted(types)
    assert {f"{TYPE}.full.SECONDARY", f"{TYPE}.full.GUEST", f"{TYPE}.profile.MANAGED"} < set(types)
    await check(
        sim_device,
        (
            "pm list features",
            "feature:android.software.file_based_encryption\n"
            "feature:android.software.managed_users\n"
            "feature:android.software.secure_lock_screen\n",
        ),
        ("pm path android", "package:/system/framework/framework-res.apk\n"),
        ("pm path --user current android", "package:/system/framework/framework-res.apk\n"),
        ("pm path com.example.absent", "", 1),
    )


async def test_switchability_gives_every_reason(sim_device):
    report = "cmd user report-user-switchability"
    await check(sim_device, (report, "Switchability: 0 (OK)\n"))
    await sim_device.restrictions.set(0, "no_user_switch")
    await check(sim_device, (f"{report} 0", "Switchability: 2 (DISALLOWED)\n"))
    await sim_device.users.set_in_call(True)
    await check(sim_device, (report, "Switchability: 3 (IN_CALL|DISALLOWED)\n"))


async def test_the_system_users_mode_can_be_emulated(sim_device):
    rebooting = "Rebooting to finalize the changes\n"
    later = "System user mode changed - please reboot to continue\n"
    await check(
        sim_device.as_uid(2000),
        (f"{EMULATE} headless", "", 255, "Command only available on root user\n"),
    )
    await check(
        sim_device,
        (f"{EMULATE} frob", "", 255, "Invalid arg: frob\n"),
        (f"{EMULATE} --frob full", "Invalid option: --frob\n", 255),
        (f"{EMULATE} --no-restart headless; {IS_HEADLESS}", f"{later}false\n"),
        (f"reboot; {IS_HEADLESS} -v; am get-current-user", "effective=true real=false\n10\n"),
        (f"{EMULATE} --reboot full; {IS_HEADLESS}; am get-current-user", f"{rebooting}false\n0\n"),
        (f"{EMULATE} default; getprop {HEADLESS}", f"{rebooting}\n"),
    )


async def test_fw_max_users_applies_at_once_and_until_a_reboot(sim_device):
    await check(
        sim_device,
        ("setprop fw.max_users 2; pm get-max-users", "Maximum supported users: 2\n"),
        ("pm create-user Ada", created(10)),
    )
    await assert_refused(sim_device, "pm create-user Ben", "Maximum user limit is reached")
    await assert_refused(sim_device, "setprop fw.max_users many", "must be a number")
    await check(
        sim_device,
        ("setprop fw.max_users 3; pm create-user Ben", created(11)),
        ("reboot; pm get-max-users", "Maximum supported users: 8\n"),
    )


@pytest.mark.systemserver(config={"ro.fw.mu.headless_system_user": True, "fw.max_users": 3})
async def test_build_properties_are_config_keys(sim_device):
    await check(
        sim_device,
        (f"getprop ro.fw.mu.headless_system_user; {IS_HEADLESS}", "true\ntrue\n"),
        ("pm get-max-users", "Maximum supported users: 3\n"),
    )
    await assert_refused(sim_device, "setprop ro.fw.mu.headless_system_user false", "read-only")


@pytest.mark.systemserver(profile="headless")
async def test_the_boot_strategy_and_the_mode_apply_at_the_next_boot(sim_device):
    await assert_refused(sim_device, f"setprop {STRATEGY} 2", "must be 0 or 1")
    await assert_refused(sim_device, f"setprop {HEADLESS} maybe", "must be true or false")
    await check(
        sim_device,
        (f"setprop {STRATEGY} 1; am get-current-user", "10\n"),
        ("reboot; am get-current-user", "0\n"),
        (f"setprop {STRATEGY} 0; reboot; am get-current-user", "10\n"),
        (f"setprop {HEADLESS} false; {IS_HEADLESS}", "true\n"),
        (f"reboot; {IS_HEADLESS}; cmd user get-user-type 0", f"false\n{TYPE}.full.SYSTEM\n"),
    )


async def test_private_profiles_can_be_turned_off_across_a_reboot(sim_device):
    for line in (f"setprop {PRIVATE} false", "reboot"):
        await check(sim_device, (line,))
        await assert_refused(sim_device, CREATE_PRIVATE, "couldn't create User")
    await check(sim_device, (f"setprop {PRIVATE} true; {CREATE_PRIVATE}", created(10)))


async def test_persistent_properties_outlive_down_and_up(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await check(
            device,
            (f"setprop {HEADLESS} true && setprop {STRATEGY} 1 && setprop {PRIVATE} false",),
            ("setprop fw.max_users 2; pm create-user Ada", created(10)),
            ("am switch-user -w 10",),
        )
        await device.wait_until_idle()
    async with systemserver.boot(tmp_path) as device:
        await check(
            device,
            (f"{IS_HEADLESS}; am get-current-user", "true\n0\n"),
            ("cmd user list-user-types | grep PRIVATE", f"{TYPE}.profile.PRIVATE (disabled)\n"),
            ("pm get-max-users", "Maximum supported users: 8\n"),
        )


async def test_the_tags_that_tutorials_filter_by_appear(sim_device):
    await check(sim_device, ("pm create-user Ada && am switch-user -w 10", created(10)))
    await sim_device.wait_until_idle()
    tags = ("ActivityManager", "UserManagerService", "SystemServiceManager", "SystemServerTiming")
    for tag in tags:
        log = (await sim_device.shell(f"logcat -d -s {tag}")).stdout
        assert re.search(rf" [VDIWE] {tag}: \S", log), tag
