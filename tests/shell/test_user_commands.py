"""The commands for kinds of users, restrictions, displays and credentials."""

import pytest

from support import action, create_users, holding, patient

pytestmark = pytest.mark.anyio

SHELL = 2000
FULL, PROFILE = "android.os.usertype.full.", "android.os.usertype.profile."
OWNER = "Users:\n\tUserInfo{0:Owner:4c13} running\n"

headless = pytest.mark.systemserver(profile="headless")
automotive = pytest.mark.systemserver(profile="automotive")


@pytest.fixture
def device(sim_device):
    """The shell is a client, and so the same on both hosts."""
    return sim_device


def configured(**config):
    return pytest.mark.systemserver(config=config)


def refusal(message, code):
    return (
        f"Error: android.os.ServiceSpecificException: {message} (code {code})\n"
        "Error: couldn't create User.\n"
    )


async def dumpsys(device, words):
    await device.wait_until_idle()
    result = await device.shell(f"dumpsys {words}")
    assert (result.stderr, result.exit_code) == ("", 0)
    return result.stdout


def assert_has_lines(text, *blocks):
    """Each block is one or more whole lines in a row."""
    for block in blocks:
        assert f"\n{block}\n" in f"\n{text}"


# pm


@pytest.mark.parametrize(
    ("options", "user_type", "flags", "parent"),
    [
        ("--guest", f"{FULL}GUEST", 0x404, None),
        ("--demo", f"{FULL}DEMO", 0x600, None),
        ("--ephemeral", f"{FULL}SECONDARY", 0x2500, None),
        ("--guest --ephemeral --for-testing", f"{FULL}GUEST", 0xA504, None),
        (f"--guest --user-type {FULL}GUEST", f"{FULL}GUEST", 0x404, None),
        ("--restricted", f"{FULL}RESTRICTED", 0x408, 0),
        ("--restricted --profileOf 0", f"{FULL}RESTRICTED", 0x408, 0),
        ("--profileOf 0 --managed", f"{PROFILE}MANAGED", 0x1020, 0),
        ("--managed --profileOf current", f"{PROFILE}MANAGED", 0x1020, 0),
        (f"--profileOf 0 --user-type {PROFILE}CLONE", f"{PROFILE}CLONE", 0x1000, 0),
        (f"--profileOf 0 --user-type {PROFILE}PRIVATE", f"{PROFILE}PRIVATE", 0x1000, 0),
        (f"--user-type {PROFILE}SUPERVISING", f"{PROFILE}SUPERVISING", 0x1000, None),
    ],
)
async def test_create_user(device, expect, options, user_type, flags, parent):
    await expect(f"pm create-user {options} Ada", "Success: created user id 10\n", uid=SHELL)
    ada = await device.users.get(10)
    assert (ada.name, ada.type, ada.flags) == ("Ada", user_type, flags)
    assert (ada.restricted_parent_id if flags & 0x8 else ada.parent_id) == parent


async def test_a_pre_created_user_is_listed_only_with_all_until_it_is_converted(device, expect):
    async def last_line(command):
        return (await device.shell(command)).stdout.splitlines()[-1]

    await expect("pm create-user --pre-create-only", "Success: created user id 10\n", uid=SHELL)
    await device.wait_until_idle()
    await expect("cmd user list", OWNER)
    assert (await last_line("cmd user list -v --all")).endswith(" (pre-created)")
    assert " <pre-created>\n" in await dumpsys(device, "user --user 10")

    await expect("pm create-user Ada", "Success: created user id 10\n", uid=SHELL)
    assert (await last_line("cmd user list -v")).endswith(" (converted)")
    assert " <converted>\n" in await dumpsys(device, "user --user 10")


@configured(max_users=3)
async def test_create_users_refusals(device, expect, expect_exception):
    await device.users.create_profile("Work")
    await device.users.create_guest()
    refusals = {
        f"--user-type {PROFILE}COMMUNAL": (
            f"Cannot add a user of disabled type {PROFILE}COMMUNAL.",
            8,
        ),
        "--profileOf 42 --managed": ("Cannot find user data for parent user 42", 1),
        "--guest": (
            f"Cannot add more users of type {FULL}GUEST."
            " Maximum number of that type already exists.",
            6,
        ),
        "--profileOf 0 --managed": (
            f"Cannot add more profiles of type {PROFILE}MANAGED for user 0",
            6,
        ),
    }
    for options, (message, code) in refusals.items():
        await expect(f"pm create-user {options} A", err=refusal(message, code), code=1)

    for options, key in {
        "": "no_add_user",
        "--profileOf 0 --managed": "no_add_managed_profile",
        f"--profileOf 0 --user-type {PROFILE}CLONE": "no_add_clone_profile",
        f"--profileOf 0 --user-type {PROFILE}PRIVATE": "no_add_private_profile",
    }.items():
        await device.restrictions.set(0, key)
        error = refusal(f"Cannot add user: {key} is enabled.", 1)
        await expect(f"pm create-user {options} A", err=error, code=1)

    await expect(
        "pm create-user --managed --restricted A",
        err="Error: more than one user type was specified"
        f" ({PROFILE}MANAGED and {FULL}RESTRICTED)\n",
        code=1,
    )
    await expect_exception(
        "pm create-user --profileOf x A", "IllegalArgumentException: Bad user number: x"
    )
    await expect_exception(
        "pm create-user --user-type",
        'IllegalArgumentException: Argument expected after "--user-type"',
    )


@patient
async def test_remove_user_when_possible(device, expect):
    remove = "pm remove-user --set-ephemeral-if-in-use"
    await create_users(device, 3)
    await expect(f"{remove} -w 10", "Success: user 10 removed\n", uid=SHELL)

    await device.activity.switch_user(11)
    await expect(f"{remove} 11", "Success: user 11 set as ephemeral\n", uid=SHELL)
    assert (await device.users.get(11)).flags & 0x100

    await device.activity.start_user(12)
    await device.wait_until_idle()
    async with holding(device, action("USER_STOPPING")) as stopping:
        await expect(f"{remove} 12", "Success: user 12 removed\n")
        await stopping.reached()
        await expect(f"{remove} 12", "Success: user 12 is already being removed\n")
        assert_has_lines(
            (await device.shell("dumpsys user --user 12")).stdout,
            "  UserInfo{12:User 2:450} serialNo=12 isPrimary=false <removing>  <partial>",
        )
        stopping.open()

    for user_id in (0, 42):
        error = f"Error: couldn't remove or mark ephemeral user id {user_id}\n"
        await expect(f"{remove} {user_id}", err=error, code=1)


@headless
async def test_a_permanent_admin_is_not_removed(expect):
    error = "Error: user 10 is a permanent admin main user\n"
    await expect("pm remove-user --set-ephemeral-if-in-use 10", err=error, code=1)
    await expect("pm remove-user 10", err="Error: couldn't remove user id 10\n", code=1)


async def test_rename_user(expect, expect_exception):
    await expect("pm rename-user 0 'Ada L'")
    await expect_exception(
        "pm rename-user 0 Ben",
        "SecurityException: You need MANAGE_USERS permission to: rename users",
        uid=SHELL,
    )
    await expect("pm list users", OWNER.replace("Owner", "Ada L"))
    await expect("pm rename-user 0")
    await expect("pm list users", OWNER)


async def test_restrictions_are_those_of_user_0_unless_another_is_named(device, expect):
    await create_users(device, 1)
    await device.activity.switch_user(10)

    await expect("pm set-user-restriction no_fun 1")
    await expect("pm get-user-restriction no_fun", "true\n", uid=SHELL)
    await expect("pm get-user-restriction --user 10 no_fun", "false\n", uid=SHELL)
    await expect("pm get-user-restriction --all", "All restrictions:\nBundle[{no_fun=true}]\n")

    await expect("pm set-user-restriction --user current no_sms 0")
    await device.restrictions.set_by_policy(0, "no_camera", owner="device")
    await expect(
        "pm get-user-restriction --user 10 --all",
        "All restrictions:\nBundle[{no_camera=true, no_outgoing_calls=true}]\n",
    )


async def test_restriction_commands_refusals(expect, expect_exception):
    for words in ("no_fun true", "no_fun"):
        error = "Error: valid value not specified\n"
        await expect(f"pm set-user-restriction {words}", err=error, code=1)
    await expect_exception(
        "pm set-user-restriction no_fun 1",
        "SecurityException: You need MANAGE_USERS permission to: setUserRestriction",
        uid=SHELL,
    )
    await expect_exception(
        "pm get-user-restriction", "IllegalArgumentException: No restriction key specified"
    )
    await expect("pm get-user-restriction no_fun", "false\n")


@pytest.mark.parametrize("answer", ["true", pytest.param("false", marks=configured(max_users=1))])
async def test_supports_multiple_users(expect, answer):
    await expect("pm supports-multiple-users", f"Is multiuser supported: {answer}\n", uid=SHELL)


# am


async def test_switch_user_reports_why_users_cannot_be_switched(device, expect):
    async def expect_bits(bits):
        error = f"Error: UserSwitchabilityResult={bits}\n"
        await expect("am switch-user -w 10", err=error, code=255, uid=SHELL)

    await create_users(device, 2)
    await device.locks.set_pin(0, "1234")
    await device.reboot()
    await expect_bits(4)
    await device.users.set_in_call(True)
    await expect_bits(5)
    await device.restrictions.set(10, "no_user_switch")
    await expect_bits(7)
    await device.locks.verify(0, "1234")
    await device.users.set_in_call(False)
    await expect_bits(2)

    await device.restrictions.set(0, "no_user_switch")
    await expect("am switch-user -w 11", uid=SHELL)
    await expect("am get-current-user", "11\n")


async def test_switch_user_fails_for_a_profile(device, expect):
    await device.users.create_profile("Work")
    await expect("am switch-user 10", "Error: Failed to switch to user 10\n", code=1)


@automotive
async def test_start_user_on_a_display(device, expect):
    await create_users(device, 2)
    await expect(
        "am start-user -w --display 2 11", "Success: user started on display 2\n", uid=SHELL
    )
    for words in ("2 12", "3 11", "3 10", "0 12", "9 12", "3 42"):
        await expect(f"am start-user --display {words}", err="Error: could not start user\n")

    for words, answer in {
        "11": "true",
        "--display 2 11": "true",
        "--display 0 11": "false",
        "--display 0 10": "true",
        "0": "false",
        "12": "false",
    }.items():
        await expect(f"cmd user is-user-visible {words}", f"{answer}\n", uid=SHELL)
    assert_has_lines(
        await dumpsys(device, "activity users"),
        "  mDelayUserDataLocking:true",
        "  Visibility: MUMD",
        "    User #10: visible on display 0\n    User #11: visible on display 2",
    )


async def test_a_phone_starts_no_user_on_a_display(device, expect):
    await create_users(device, 1)
    await expect("am start-user --display 2 10", "Not supported\n", code=255)
    await expect("am get-started-user-state 10", "User is not started: 10\n")


async def test_unlock_user(device, expect):
    failure = "Error: could not unlock user\n"
    await create_users(device, 2)
    await device.locks.set_pin(11, "1234")
    await device.reboot()
    await expect("am unlock-user 10", err=failure)
    await expect("am unlock-user 42", err=failure)

    for user_id in (10, 11):
        await expect(f"am start-user -w {user_id}", "Success: user started\n")
    await expect("am unlock-user 10", "Success: user unlocked\n", uid=SHELL)
    await expect("am unlock-user 10 !", "Success: user unlocked\n")
    await expect("am unlock-user 11", err=failure)
    await expect("am unlock-user 11 1234", err="Error: token parameter not supported\n", code=255)
    await expect("am get-started-user-state 11", "RUNNING_LOCKED\n")


@pytest.mark.parametrize("parent", ["user 0", pytest.param("the current user", marks=headless)])
async def test_stopping_a_profile_takes_force(device, expect, parent):
    work = (await device.users.create_profile("Work")).id
    await device.activity.start_user(work)
    error = (
        f"Switch failed: -4 (Can't stop user {work} - one of its related users can't be stopped)\n"
    )
    await expect(f"am stop-user -w {work}", err=error, code=255, uid=SHELL)
    await expect(f"am stop-user -w -f {work}", uid=SHELL)
    await expect(f"am is-user-stopped {work}", "true\n")
    await expect(
        "am stop-user -f 0", err="Switch failed: -3 (System user cannot be stopped)\n", code=255
    )


async def test_the_shell_cannot_stop_a_user_without_debugging_features(device, expect_exception):
    await create_users(device, 1)
    await device.restrictions.set(10, "no_debugging_features")
    denial = "SecurityException: Shell does not have permission to access user 10"
    await expect_exception("am stop-user 10", denial, uid=SHELL)


async def test_set_stop_user_on_switch(device, expect):
    await create_users(device, 1)
    for word, said, stops in [
        ("false", "Set to false", "false"),
        ("true", "Set to true", "true"),
        ("", "Reset to default value", "false"),
    ]:
        await expect(f"am set-stop-user-on-switch {word}", f"{said}\n", uid=SHELL)
        await expect("am switch-user -w 10")
        await expect("am switch-user -w 0")
        dump = await dumpsys(device, "activity users")
        assert_has_lines(dump, f"  shouldStopUserOnSwitch():{stops}")
        await expect("am is-user-stopped 10", f"{stops}\n")


async def test_logout_user(device, expect):
    await create_users(device, 2)
    await device.activity.start_user(11)
    await device.activity.switch_user(10)

    await expect("am logout-user 11", uid=SHELL)
    await expect("am get-current-user", "10\n")
    await expect("am logout-user 10", uid=SHELL)
    await expect("am get-current-user", "0\n")
    assert list(await device.activity.user_states()) == [0]
    await expect("am logout-user 0", "Failed to logout user: 0\n", code=255)


@automotive
async def test_nobody_logs_out_where_user_0_cannot_be_in_front(expect_exception):
    await expect_exception("am logout-user 10", "UnsupportedOperationException")


# cmd user


async def test_the_verbose_list_has_profiles(device, expect):
    await device.users.create_profile("Work")
    await device.users.create_profile("Private", type=f"{PROFILE}PRIVATE")
    await device.activity.start_user(10)
    await device.wait_until_idle()
    await expect(
        "cmd user list -v",
        "3 users:\n\n"
        "0: id=0, name=Owner, type=full.SYSTEM, flags=ADMIN|FULL|INITIALIZED|MAIN|PRIMARY|SYSTEM"
        " (running) (current) (visible)\n"
        "1: id=10, name=Work, type=profile.MANAGED, flags=INITIALIZED|MANAGED_PROFILE|PROFILE"
        " (parentId=0) (running) (visible)\n"
        "2: id=11, name=Private, type=profile.PRIVATE, flags=PROFILE (parentId=0)\n",
        uid=SHELL,
    )


MODES = (
    "is-headless-system-user-mode",
    "is-visible-background-users-supported",
    "is-visible-background-users-on-default-display-supported",
)
QUESTIONS = (*MODES, "can-switch-to-headless-system-user", "is-main-user-permanent-admin")


@pytest.mark.parametrize(
    ("answers", "main_user"),
    [
        pytest.param("false false false false false", "0", id="phone"),
        pytest.param("true false false true true", "10", id="headless", marks=headless),
        pytest.param("true true false false false", "None", id="automotive", marks=automotive),
        pytest.param(
            "false true true false false", "0", id="MUPAND", marks=configured(visibility="MUPAND")
        ),
    ],
)
async def test_questions_about_the_device(expect, answers, main_user):
    for question, answer in zip(QUESTIONS, answers.split(), strict=True):
        await expect(f"cmd user {question}", f"{answer}\n", uid=SHELL)
        if question in MODES:
            await expect(f"cmd user {question} -v", f"effective={answer} real={answer}\n")
    await expect("cmd user get-main-user", f"{main_user}\n", code=int(main_user == "None"))


# locksettings


async def test_setting_changing_and_clearing_the_current_users_credential(device, expect):
    await create_users(device, 1)
    await device.activity.switch_user(10)
    for words, said, kind in [
        ("set-pin 1234", "Pin set to '1234'", "PIN"),
        ("set-password --old 1234 'a b c'", "Password set to 'a b c'", "PASSWORD"),
        ("set-pattern --old 'a b c' 14789", "Pattern set to '14789'", "PATTERN"),
        ("verify --old 14789", "Lock credential verified successfully", "PATTERN"),
        ("clear --old 14789", "Lock credential cleared", "NONE"),
        ("verify", "Lock credential verified successfully", "NONE"),
    ]:
        await expect(f"locksettings {words}", f"{said}\n", uid=SHELL)
        assert_has_lines(
            await dumpsys(device, "lock_settings"),
            "  User 0\n    CredentialType: NONE",
            f"  User 10\n    CredentialType: {kind}",
        )


@pytest.mark.parametrize(
    "command",
    ["set-pin {} 5678", "set-password {} word", "set-pattern {} 1235", "clear {}", "verify {}"],
)
async def test_a_refused_credential_is_reported_on_stdout(device, expect, command):
    await create_users(device, 1)
    await device.users.create_profile("Work")
    await device.locks.set_pin(0, "1234")
    for options, said in [
        ("", "User has a lock credential, but old credential was not provided"),
        ("--old 0000", "Old password '0000' didn't match"),
        ("--user 10 --old 1234", "Old password provided but user has no password"),
        ("--user 11 --old 1234", "Profile uses unified challenge"),
    ]:
        await expect(f"locksettings {command.format(options)}", f"{said}\n", code=255)
    await expect("cmd lock_settings verify --old 1234", "Lock credential verified successfully\n")


async def test_the_fifth_wrong_credential_throttles_even_the_right_one(device, expect):
    await device.users.create_profile("Work")
    await device.locks.set_pin(0, "1234")
    for _ in range(4):
        await expect(
            "locksettings verify --old 0000", "Old password '0000' didn't match\n", code=255
        )
    for guess in ("0000", "1234"):
        await expect(f"locksettings verify --old {guess}", "Request throttled\n", code=255)

    dump = await dumpsys(device, "lock_settings")
    assert_has_lines(
        dump,
        "Current lock settings service state:\n"
        "  User 0\n"
        "    CredentialType: PIN\n"
        "    Secure: true\n"
        "    Unified challenge: false\n"
        "    Failed attempts: 5\n"
        "    Throttled for: 30s\n"
        "  User 10\n"
        "    CredentialType: NONE\n"
        "    Secure: true\n"
        "    Unified challenge: true\n"
        "    Failed attempts: 0\n"
        "    Throttled for: 0s",
    )
    assert "1234" not in dump


async def test_verify_unlocks_a_started_user(device, expect):
    await create_users(device, 1)
    await expect("locksettings set-pin --user 10 1234", "Pin set to '1234'\n")
    await device.reboot()
    await device.activity.start_user(10)
    await expect("am get-started-user-state 10", "RUNNING_LOCKED\n")
    await expect(
        "locksettings verify --old 1234 --user 10", "Lock credential verified successfully\n"
    )
    await expect("am get-started-user-state 10", "RUNNING_UNLOCKED\n")


async def test_disabling_the_lock_screen(device, expect):
    await create_users(device, 1)
    await expect("locksettings get-disabled", "false\n", uid=SHELL)
    for value in ("true", "false"):
        said = f"Lock screen disabled set to {value}\n"
        await expect(f"locksettings set-disabled --user 10 {value}", said, uid=SHELL)
        await expect("locksettings get-disabled --user 10", f"{value}\n")
        await expect("locksettings get-disabled", "false\n")


async def test_locksettings_help_and_bad_input(device, expect, expect_exception):
    result = await device.shell("locksettings help")
    assert (result.stderr, result.exit_code) == ("", 0)
    for name in ("set-pin", "set-password", "set-pattern", "clear", "verify", "set-disabled"):
        assert name in result.stdout
    await expect("locksettings frob", "Unknown command: frob\n", code=255)
    for words in ("set-pin", "set-pin abcd", "set-pattern 1123", "set-pin --user 42 1234"):
        await expect_exception(f"locksettings {words}", "IllegalArgumentException")


# dumpsys


async def test_dumpsys_user_has_profiles_restrictions_and_types(device):
    await device.users.create_profile("Work")
    assert_has_lines(
        await dumpsys(device, "user"),
        "  UserInfo{10:Work:1020} serialNo=10 isPrimary=false parentId=0\n"
        f"    Type: {PROFILE}MANAGED\n"
        "    Flags: 4128 (MANAGED_PROFILE|PROFILE)\n"
        "    State: -1",
        "    Has profile owner: false\n"
        "    Restrictions:\n      no_wallpaper\n"
        "    Device policy restrictions:\n      null\n"
        "    Effective restrictions:\n      no_wallpaper",
        "    Restrictions:\n      none",
        "  Started users state: [0=RUNNING_UNLOCKED]",
        "  Max users: 8 (limit reached: false)\n  Supports switchable users: true",
        "Can add private profile: true",
        "User types (12 types):",
        f"    {PROFILE}CLONE: \n"
        f"        mName: {PROFILE}CLONE\n"
        "        mBaseType: PROFILE\n"
        "        mEnabled: true\n"
        "        mMaxAllowed: -1\n"
        "        mMaxAllowedPerParent: 1",
    )

    await device.restrictions.set_by_policy(10, "no_printing", owner="profile")
    await device.restrictions.set_by_policy(0, "no_camera", owner="device")
    await device.restrictions.set_guest_defaults(["no_fun"])
    await device.users.create_profile("Private", type=f"{PROFILE}PRIVATE")
    assert_has_lines(
        await dumpsys(device, "user"),
        "    Device policy restrictions:\n      no_printing\n"
        "    Effective restrictions:\n      no_wallpaper\n      no_printing\n      no_camera",
        "  Device policy global restrictions:\n    no_camera\n  Guest restrictions:\n    no_fun",
        "Can add private profile: false",
    )


@automotive
async def test_dumpsys_user_on_a_car(device):
    await create_users(device, 2)
    assert_has_lines(
        await dumpsys(device, "user"),
        "Current user: 10",
        "  Max users: 4 (limit reached: true)",
        "  All guests ephemeral: true\n  Is headless-system mode: true",
        "Can add private profile: false",
        f"        mName: {PROFILE}CLONE\n        mBaseType: PROFILE\n        mEnabled: false",
    )


async def test_dumpsys_activity_users_has_profile_groups(device):
    await create_users(device, 1)
    await device.users.create_profile("Work")
    await device.activity.start_user(11)
    assert_has_lines(await dumpsys(device, "activity users"), "  mCurrentProfileIds:[0, 11]")

    await device.activity.stop_user(11)
    await device.activity.switch_user(10)
    assert (await dumpsys(device, "activity users")).startswith(
        "ACTIVITY MANAGER USERS (dumpsys activity users)\n"
        "  mStartedUsers:\n"
        "    User #0: state=RUNNING_UNLOCKED\n"
        "    User #10: state=RUNNING_UNLOCKED\n"
        "  mStartedUserArray: [0, 10]\n"
        "  mUserLru: [0, 10]\n"
        "  mUserProfileGroupIds:\n"
        "    User #0 -> profile #0\n"
        "    User #11 -> profile #0\n"
        "  mCurrentProfileIds:[10]\n"
        "  mCurrentUserId:10\n"
        "  mTargetUserId:-10000\n"
    )


async def test_dumpsys_statusbar(device):
    await device.users.create("Ada")
    await device.users.create_profile("Work")
    await device.users.create_profile("Private", type=f"{PROFILE}PRIVATE")
    assert_has_lines(
        await dumpsys(device, "statusbar"),
        "  Screen on: true",
        "  Work profile: 11 (on)\n  Work badge: true\n  Private space: 12 (unlocked)",
        "  Credential prompt: none",
        "  Actions: ENTER_GUEST_MODE, ADD_USER, NAVIGATE_TO_USER_MANAGEMENT",
        "  Switcher:\n    0: Owner (current)\n    10: Ada",
    )

    await device.locks.set_pin(0, "1234")
    for user_id in (11, 12):
        await device.users.set_quiet_mode(user_id, True)
    await device.screen.turn_off()
    await device.users.set_quiet_mode(12, False)
    await device.users.set_in_call(True)
    assert_has_lines(
        await dumpsys(device, "statusbar"),
        "  Screen on: false\n  Keyguard showing: true\n  Keyguard credential: PIN",
        "  Work profile: 11 (paused)\n  Work badge: false\n  Private space: 12 (locked)",
        "  Credential prompt: 12",
        "    10: Ada (not selectable)",
    )
