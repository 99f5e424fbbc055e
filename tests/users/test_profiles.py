import anyio
import pytest

import systemserver
from support import (
    APP_UID,
    FOREGROUND,
    HANDLE,
    REGISTERED_ONLY,
    RUNNING_LOCKED,
    RUNNING_UNLOCKED,
    USER,
    action,
    assert_in_order,
    broadcasts_sent,
    create_users,
    listening,
    refused,
    settled_trace,
    short,
    story,
    user_ids,
)
from systemserver import (
    LAUNCHER_UID,
    SHELL_UID,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    UserType,
)

pytestmark = pytest.mark.anyio

WORK, CLONE, PRIVATE = UserType.MANAGED, UserType.CLONE, UserType.PRIVATE
QUIET = "android.intent.extra.QUIET_MODE"
QUIET_MODE = 0x80
ONLY_IF_CREDENTIAL_NOT_REQUIRED, DONT_ASK_CREDENTIAL = 1, 2
PER_USER_RANGE = 100_000
TARGET = "com.example.OPEN"
PIN, WORK_PIN = "1234", "5678"

# What a work profile's parent hears over its life: created, started, paused, resumed, removed.
TO_THE_PARENT = [
    "PROFILE_ADDED",
    "PROFILE_ACCESSIBLE",
    "MANAGED_PROFILE_UNLOCKED",
    "PROFILE_UNAVAILABLE",
    "MANAGED_PROFILE_UNAVAILABLE",
    "PROFILE_INACCESSIBLE",
    "PROFILE_AVAILABLE",
    "MANAGED_PROFILE_AVAILABLE",
    "MANAGED_PROFILE_REMOVED",
    "PROFILE_REMOVED",
]

without_a_main_user = pytest.mark.systemserver(
    profile="headless", config={"main_user_is_permanent_admin": False}
)
locks_after_screen_off = pytest.mark.systemserver(config={"private_space_auto_lock": "screen-off"})
locks_with_keyguard = pytest.mark.systemserver(config={"private_space_auto_lock": "keyguard"})


async def start_profile(device, kind=WORK):
    profile = await device.users.create_profile("Profile", type=kind)
    await device.activity.start_user(profile.id)
    await device.wait_until_idle()
    return profile.id


async def paused_profile(device, kind=WORK, *, parent_pin=None, own_pin=None):
    await start_profile(device, kind)
    for user_id, pin in {0: parent_pin, 10: own_pin}.items():
        if pin:
            await device.locks.set_pin(user_id, pin)
    assert await device.users.set_quiet_mode(10, True)


async def is_quiet(device, user_id=10):
    return bool((await device.users.get(user_id)).flags & QUIET_MODE)


async def running(device):
    await device.wait_until_idle()
    return set(await device.activity.user_states())


async def shown(device):
    await device.wait_until_idle()
    return await device.screen.systemui()


async def whose_credential_is_asked(device):
    prompt = (await shown(device)).prompt
    return prompt and prompt.credential_user_id


async def group_of(device, user_id):
    return [user.id for user in await device.users.profiles(user_id)]


async def live_a_whole_life(device, kind):
    await start_profile(device, kind)
    for enabled in (True, False):
        assert await device.users.set_quiet_mode(10, enabled)
        await device.wait_until_idle()
    await device.users.remove(10)
    await device.wait_until_idle()


async def test_profiles_form_a_group_with_their_parent(sim_device):
    profiles = [await sim_device.users.create_profile("P", type=t) for t in (WORK, CLONE, PRIVATE)]
    await sim_device.users.create("Ada")
    assert [(p.flags, p.parent_id, p.badge) for p in profiles] == [
        (0x1020, 0, 0),
        (0x1000, 0, 0),
        (0x1000, 0, 0),
    ]
    await sim_device.reboot()
    for user_id in (0, 10, 11, 12):
        assert await group_of(sim_device, user_id) == [0, 10, 11, 12]
    assert await group_of(sim_device, 13) == [13]


@pytest.mark.systemserver(profile="tablet")
@pytest.mark.parametrize("kind", [UserType.COMMUNAL, UserType.SUPERVISING])
async def test_a_profile_without_a_parent_is_in_no_group_and_always_visible(sim_device, kind):
    await start_profile(sim_device, kind)
    assert (await sim_device.users.get(10)).parent_id is None
    assert await group_of(sim_device, 0) == [0]
    await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(11)
    assert await running(sim_device) == {0, 10, 11}
    assert set(await sim_device.displays.visible_users()) == {10, 11}

    await sim_device.users.remove(10)
    assert not set(broadcasts_sent(await settled_trace(sim_device), 10)) & set(TO_THE_PARENT)


@pytest.mark.systemserver(profile="headless", config={"max_running_users": 5})
async def test_profiles_stop_with_their_parent_and_start_with_it(device):
    for kind in (WORK, CLONE, PRIVATE):
        await start_profile(device, kind)
    await device.activity.switch_user(0)
    assert await running(device) == {0, 10, 11, 12, 13}
    await device.activity.stop_user(10)
    assert await running(device) == {0}

    await device.activity.switch_user(10)
    await device.wait_until_idle()
    assert await device.activity.user_states() == dict.fromkeys([0, 10, 11, 12, 13], 3)


async def test_only_initialised_profiles_that_are_not_quiet_start_at_boot(sim_device):
    await sim_device.users.create_profile("Never started", type=CLONE)
    work = await start_profile(sim_device)
    await start_profile(sim_device, UserType.SUPERVISING)
    await sim_device.reboot()
    assert await running(sim_device) == {0, work}

    await sim_device.users.set_quiet_mode(work, True)
    await sim_device.reboot()
    assert await running(sim_device) == {0}


@pytest.mark.systemserver(profile="headless")
async def test_a_profile_of_the_current_user_stops_only_by_force_and_alone(sim_device):
    await start_profile(sim_device)
    with refused(-4):
        await sim_device.activity.stop_user(11, force=False)
    with pytest.raises(IllegalArgumentError):
        await sim_device.activity.switch_user(11)
    await sim_device.activity.stop_user(11)
    assert await running(sim_device) == {0, 10}


@without_a_main_user
async def test_profiles_are_removed_with_their_parent_and_before_it(sim_device):
    await sim_device.users.set_main(10, True)
    await start_profile(sim_device)
    await sim_device.users.create_profile("Private", type=PRIVATE)
    await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(13)
    await sim_device.users.remove(10)

    assert await user_ids(sim_device, include_partial=True) == [0, 13]
    assert await running(sim_device) == {0, 13}
    lines = story(await sim_device.trace())
    for profile_id in (11, 12):
        assert_in_order(lines, f"USER_REMOVED {profile_id}", "USER_REMOVED 10")


@without_a_main_user
@pytest.mark.parametrize("crash", ["kill", "power-cut"])
async def test_a_crash_in_a_parents_removal_leaves_no_profile_behind(sim_device, crash):
    await sim_device.users.set_main(10, True)
    await start_profile(sim_device)
    await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(12)
    await sim_device.wait_until_idle()
    await sim_device.faults.add(f"{crash} to=user at=write path=10.xml when=after")
    with pytest.raises(systemserver.DeadObjectError):
        await sim_device.users.remove(10)
    await sim_device.wait_until_idle()
    assert await user_ids(sim_device, include_partial=True) == [0, 12]


async def test_a_work_profiles_broadcasts_have_androids_order_flags_and_extras(device):
    async with listening(device, *map(action, TO_THE_PARENT), user=0) as inbox:
        await live_a_whole_life(device, WORK)
    trace = await device.trace()

    assert set(inbox.names) == set(TO_THE_PARENT)
    assert_in_order(inbox.names, *TO_THE_PARENT)
    assert {broadcast.extras[USER] for broadcast in inbox} == {10}
    assert [(short(b.action), b.extras) for b in inbox if "AVAILABLE" in b.action] == [
        ("PROFILE_UNAVAILABLE", {QUIET: True, USER: 10, HANDLE: 10}),
        ("MANAGED_PROFILE_UNAVAILABLE", {QUIET: True, USER: 10, HANDLE: 10}),
        ("PROFILE_AVAILABLE", {QUIET: False, USER: 10, HANDLE: 10}),
        ("MANAGED_PROFILE_AVAILABLE", {QUIET: False, USER: 10, HANDLE: 10}),
    ]
    sent = [e for e in trace.events("broadcast_sent") if short(e["action"]) in TO_THE_PARENT]
    assert {event["to_user"] for event in sent} == {0}
    calls = trace.events("call", method="PerformReceive", to="client")
    assert {call["args"]["intent"]["flags"] for call in calls} == {REGISTERED_ONLY | FOREGROUND}
    assert_in_order(
        broadcasts_sent(trace, 10),
        *("USER_ADDED", "PROFILE_ADDED", "USER_UNLOCKED", "PROFILE_ACCESSIBLE"),
        *("PROFILE_REMOVED", "USER_STOPPED", "PROFILE_INACCESSIBLE", "USER_REMOVED"),
    )


@pytest.mark.parametrize(("kind", "boots"), [(CLONE, True), (PRIVATE, False)])
async def test_other_profiles_cause_no_managed_broadcasts(sim_device, kind, boots):
    await live_a_whole_life(sim_device, kind)
    sent = broadcasts_sent(await sim_device.trace(), 10)
    assert_in_order(sent, *(name for name in TO_THE_PARENT if "MANAGED" not in name))
    assert not [name for name in sent if "MANAGED" in name]
    assert ("LOCKED_BOOT_COMPLETED" in sent, "BOOT_COMPLETED" in sent) == (boots, boots)


async def test_profiles_go_to_the_background_and_foreground_with_their_parent(sim_device):
    await start_profile(sim_device)
    await sim_device.users.create("Ada")
    async with listening(sim_device, action("USER_BACKGROUND"), action("USER_FOREGROUND")) as inbox:
        for user_id in (11, 0):
            await sim_device.activity.switch_user(user_id)
            await sim_device.wait_until_idle()
    assert [(short(b.action), b.user_id) for b in inbox] == [
        ("USER_BACKGROUND", 0),
        ("USER_BACKGROUND", 10),
        ("USER_FOREGROUND", 11),
        ("USER_BACKGROUND", 11),
        ("USER_FOREGROUND", 0),
        ("USER_FOREGROUND", 10),
    ]


async def test_quiet_mode_stops_a_profile_until_it_is_turned_off(sim_device):
    await paused_profile(sim_device)
    assert (await sim_device.users.get(10)).flags == 0x10B0
    assert await sim_device.activity.user_state(10) is None
    with pytest.raises(IllegalStateError):
        await sim_device.activity.start_user(10)
    await sim_device.cut_power()
    assert await is_quiet(sim_device)

    assert await sim_device.users.set_quiet_mode(10, False)
    assert (await sim_device.users.get(10)).flags == 0x1030
    assert await sim_device.activity.user_state(10) == RUNNING_UNLOCKED


async def test_asking_for_the_present_mode_sends_nothing(sim_device):
    await start_profile(sim_device)
    for enabled in (False, True, True):
        assert await sim_device.users.set_quiet_mode(10, enabled)
    sent = broadcasts_sent(await settled_trace(sim_device), 10)
    assert (sent.count("PROFILE_AVAILABLE"), sent.count("PROFILE_UNAVAILABLE")) == (0, 1)


async def test_quiet_mode_that_was_stored_takes_effect_after_a_kill(sim_device):
    await start_profile(sim_device)
    await sim_device.faults.add("kill to=user at=write path=10.xml when=after")
    with pytest.raises(systemserver.DeadObjectError):
        await sim_device.users.set_quiet_mode(10, True)
    assert await running(sim_device) == {0}
    assert broadcasts_sent(await sim_device.trace(), 10).count("PROFILE_UNAVAILABLE") == 1


@pytest.mark.parametrize(
    ("kind", "user_id", "enabled", "options"),
    [
        (WORK, 10, False, {"flags": 3}),
        (WORK, 10, True, {"target": TARGET}),
        (WORK, 0, True, {}),
        (WORK, 99, True, {}),
        (PRIVATE, 10, False, {"flags": DONT_ASK_CREDENTIAL}),
    ],
    ids=["both flags", "target when enabling", "no profile", "no user", "flag 2 when not managed"],
)
async def test_a_malformed_quiet_mode_request(sim_device, kind, user_id, enabled, options):
    await paused_profile(sim_device, kind)
    with pytest.raises(IllegalArgumentError):
        await sim_device.users.set_quiet_mode(user_id, enabled, **options)
    assert (await is_quiet(sim_device, 0), await is_quiet(sim_device, 10)) == (False, True)


@pytest.mark.parametrize("uid", [LAUNCHER_UID, SHELL_UID])
async def test_without_manage_users_there_is_no_target_and_no_skipping(sim_device, uid):
    await start_profile(sim_device)
    users = sim_device.as_uid(uid).users
    assert await users.set_quiet_mode(10, True)
    for options in ({"target": TARGET}, {"flags": DONT_ASK_CREDENTIAL}):
        with pytest.raises(SecurityError):
            await users.set_quiet_mode(10, False, **options)
    assert await is_quiet(sim_device)
    assert await users.set_quiet_mode(10, False, flags=ONLY_IF_CREDENTIAL_NOT_REQUIRED)


@pytest.mark.parametrize(
    "uid",
    [APP_UID, LAUNCHER_UID, 11 * PER_USER_RANGE + LAUNCHER_UID, 11 * PER_USER_RANGE + SHELL_UID],
    ids=["app", "background launcher", "launcher of another group", "shell of another group"],
)
async def test_who_may_not_change_quiet_mode(sim_device, uid):
    await start_profile(sim_device)
    await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(11)
    with pytest.raises(SecurityError):
        await sim_device.as_uid(uid).users.set_quiet_mode(10, True)
    assert not await is_quiet(sim_device)
    assert await sim_device.users.set_quiet_mode(10, True)


async def test_the_target_fires_once_the_profile_is_unlocked(sim_device):
    await paused_profile(sim_device)
    async with listening(sim_device, action("USER_UNLOCKED"), TARGET, user=10) as inbox:
        assert await sim_device.users.set_quiet_mode(10, False, target=TARGET)
        await sim_device.wait_until_idle()
    assert inbox.names == ["USER_UNLOCKED", "OPEN"]


async def test_a_separate_challenge_is_prompted_for_and_the_target_waits(sim_device):
    await paused_profile(sim_device, own_pin=WORK_PIN)
    async with listening(sim_device, TARGET) as inbox:
        assert not await sim_device.users.set_quiet_mode(10, False, target=TARGET)
        assert await whose_credential_is_asked(sim_device) == 10
        with refused(systemserver.CredentialRefusal.WRONG):
            await sim_device.screen.answer_prompt(PIN)
        assert await is_quiet(sim_device)
        assert inbox == []

        await sim_device.screen.answer_prompt(WORK_PIN)
        assert await whose_credential_is_asked(sim_device) is None
    assert await sim_device.activity.user_state(10) == RUNNING_UNLOCKED
    assert inbox.names == ["OPEN"]


async def test_a_cancelled_prompt_leaves_the_profile_quiet(sim_device):
    await paused_profile(sim_device, own_pin=WORK_PIN)
    assert not await sim_device.users.set_quiet_mode(10, False)
    await sim_device.screen.answer_prompt(None)
    assert await whose_credential_is_asked(sim_device) is None
    assert await is_quiet(sim_device)


async def test_flag_1_refuses_without_a_prompt(sim_device):
    await paused_profile(sim_device, own_pin=WORK_PIN)
    flags = ONLY_IF_CREDENTIAL_NOT_REQUIRED
    assert not await sim_device.users.set_quiet_mode(10, False, flags=flags)
    assert await whose_credential_is_asked(sim_device) is None
    assert await is_quiet(sim_device)


async def test_flag_2_starts_a_work_profile_locked(sim_device):
    await paused_profile(sim_device, own_pin=WORK_PIN)
    assert await sim_device.users.set_quiet_mode(10, False, flags=DONT_ASK_CREDENTIAL)
    assert await whose_credential_is_asked(sim_device) is None
    assert await sim_device.activity.user_state(10) == RUNNING_LOCKED


async def test_the_target_of_a_profile_started_locked_fires_at_its_unlocking(sim_device):
    await paused_profile(sim_device, own_pin=WORK_PIN)
    async with listening(sim_device, TARGET) as inbox:
        await sim_device.users.set_quiet_mode(10, False, flags=DONT_ASK_CREDENTIAL, target=TARGET)
        await sim_device.wait_until_idle()
        assert inbox == []
        await sim_device.locks.verify(10, WORK_PIN)
        await sim_device.wait_until_idle()
    assert inbox.names == ["OPEN"]


@pytest.mark.parametrize(
    ("is_screen_locked", "flags", "granted"), [(False, 0, True), (True, 0, False), (True, 1, True)]
)
async def test_a_unified_challenge_is_asked_for_only_behind_the_keyguard(
    sim_device, is_screen_locked, flags, granted
):
    await paused_profile(sim_device, parent_pin=PIN)
    if is_screen_locked:
        await sim_device.screen.lock()
    assert await sim_device.users.set_quiet_mode(10, False, flags=flags) == granted
    assert await whose_credential_is_asked(sim_device) == (None if granted else 0)
    assert await sim_device.activity.user_state(10) == (RUNNING_UNLOCKED if granted else None)


async def test_private_space_always_takes_its_parents_credential(sim_device):
    await paused_profile(sim_device, PRIVATE, parent_pin=PIN)
    assert not await sim_device.users.set_quiet_mode(10, False, flags=1)
    assert not await sim_device.users.set_quiet_mode(10, False)
    assert await whose_credential_is_asked(sim_device) == 0
    await sim_device.screen.answer_prompt(PIN)
    assert await sim_device.activity.user_state(10) == RUNNING_UNLOCKED


async def test_a_hidden_profile_is_kept_from_an_app(sim_device):
    app, launcher = sim_device.as_uid(APP_UID), sim_device.as_uid(LAUNCHER_UID)
    actions = [*map(action, TO_THE_PARENT), action("USER_INFO_CHANGED")]
    async with (
        listening(app, *actions, user=0, name="app") as app_inbox,
        listening(launcher, *actions, user=0, name="launcher") as launcher_inbox,
    ):
        for kind in (WORK, PRIVATE):
            user_id = await start_profile(sim_device, kind)
            await sim_device.users.rename(user_id, "Renamed")
            await sim_device.users.set_quiet_mode(user_id, True)
        await sim_device.wait_until_idle()

    assert await group_of(app, 0) == [0, 10]
    assert await group_of(launcher, 0) == [0, 10, 11]
    assert {broadcast.user_id for broadcast in launcher_inbox} == {10, 11}
    assert {broadcast.user_id for broadcast in app_inbox} == {10}


@locks_after_screen_off
@pytest.mark.parametrize("victim", [None, "user", "window"])
async def test_private_space_locks_five_minutes_after_screen_off(sim_device, victim):
    await start_profile(sim_device, PRIVATE)
    await start_profile(sim_device, WORK)
    await sim_device.screen.turn_off()
    off_at = anyio.current_time()
    await anyio.sleep(200)
    if victim:
        await sim_device.kill(victim)

    await anyio.sleep_until(off_at + 299)
    assert not await is_quiet(sim_device)
    await anyio.sleep_until(off_at + 301)
    assert await is_quiet(sim_device)
    assert await running(sim_device) == {0, 11}


@locks_after_screen_off
@pytest.mark.parametrize("victim", [None, "user", "window"])
async def test_private_space_stays_open_if_the_screen_comes_on_first(sim_device, victim):
    await start_profile(sim_device, PRIVATE)
    await sim_device.screen.turn_off()
    await anyio.sleep(290)
    if victim:
        await sim_device.kill(victim)
    await sim_device.screen.turn_on()
    await anyio.sleep(600)
    assert not await is_quiet(sim_device)
    assert await running(sim_device) == {0, 10}


@locks_after_screen_off
async def test_each_screen_off_starts_the_five_minutes_afresh(sim_device):
    await start_profile(sim_device, PRIVATE)
    await sim_device.screen.turn_off()
    await anyio.sleep(200)
    await sim_device.screen.turn_on()
    await sim_device.screen.turn_off()
    await anyio.sleep(299)
    assert not await is_quiet(sim_device)
    await anyio.sleep(2)
    assert await is_quiet(sim_device)


@locks_with_keyguard
async def test_private_space_locks_each_time_that_the_keyguard_does(sim_device):
    await start_profile(sim_device, PRIVATE)
    for lock in (sim_device.screen.lock, sim_device.screen.turn_off):
        await lock()
        await anyio.sleep(1)
        assert await is_quiet(sim_device)
        await sim_device.screen.dismiss_keyguard()
        assert await sim_device.users.set_quiet_mode(10, False)
        await sim_device.kill("user")
        await anyio.sleep(5)
        assert not await is_quiet(sim_device)


async def test_by_default_private_space_locks_only_at_boot(sim_device):
    await start_profile(sim_device, PRIVATE)
    await sim_device.screen.turn_off()
    await sim_device.kill("user")
    await anyio.sleep(600)
    assert not await is_quiet(sim_device)


async def test_the_auto_lock_mode_can_be_overridden(sim_device):
    await start_profile(sim_device, PRIVATE)
    with pytest.raises(IllegalArgumentError):
        await sim_device.users.set_private_space_auto_lock("never")
    await sim_device.users.set_private_space_auto_lock("keyguard")
    await sim_device.kill("user")
    await sim_device.screen.lock()
    await anyio.sleep(5)
    assert await is_quiet(sim_device)


@pytest.mark.parametrize(
    "mode",
    [
        "restart",
        pytest.param("screen-off", marks=locks_after_screen_off),
        pytest.param("keyguard", marks=locks_with_keyguard),
    ],
)
async def test_every_boot_locks_private_space(sim_device, mode):
    await start_profile(sim_device, PRIVATE)
    for restart in (sim_device.reboot, sim_device.cut_power):
        await restart()
        assert await is_quiet(sim_device)
        assert await running(sim_device) == {0}
        assert not await sim_device.storage.is_unlocked(10)
        assert await sim_device.users.set_quiet_mode(10, False)


async def test_systemui_shows_the_current_users_work_profile_and_private_space(sim_device):
    async def entries():
        ui = await shown(sim_device)
        pairs = [each and (each.user_id, each.quiet) for each in (ui.work_toggle, ui.private_space)]
        return (ui.work_badge, *pairs)

    assert await entries() == (False, None, None)
    await start_profile(sim_device, WORK)
    await start_profile(sim_device, PRIVATE)
    assert await entries() == (True, (10, False), (11, False))
    for user_id in (10, 11):
        await sim_device.users.set_quiet_mode(user_id, True)
    assert await entries() == (False, (10, True), (11, True))
    await sim_device.kill("systemui")
    assert await entries() == (False, (10, True), (11, True))
    dump = await sim_device.dump("statusbar")
    assert "Work profile: 10 (paused)" in dump
    assert "Private space: 11 (locked)" in dump

    await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(12)
    assert await entries() == (False, None, None)
    await sim_device.users.remove(10)
    await sim_device.activity.switch_user(0)
    assert await entries() == (False, None, (11, True))


async def test_the_switcher_lists_enabled_people_with_the_guest_last(sim_device):
    await sim_device.users.create_guest()
    await sim_device.users.create_profile("Work")
    await sim_device.users.create("Ada")
    await sim_device.users.create("Disabled", flags=0x40)
    await sim_device.users.pre_create()
    await sim_device.users.rename(12, "Grace")
    await sim_device.wait_until_idle()
    await sim_device.screen.select_user(12)

    rows = (await shown(sim_device)).switcher
    assert [(row.user_id, row.name, row.guest, row.current, row.selectable) for row in rows] == [
        (0, "Owner", False, False, True),
        (12, "Grace", False, True, True),
        (10, "Guest", True, False, True),
    ]
    with pytest.raises(IllegalArgumentError):
        await sim_device.screen.select_user(11)


@pytest.mark.systemserver(config={"max_users": 3})
async def test_the_switchers_actions_follow_the_limits_and_who_is_in_front(sim_device):
    async def actions():
        return (await shown(sim_device)).actions

    assert await actions() == ("ENTER_GUEST_MODE", "ADD_USER", "NAVIGATE_TO_USER_MANAGEMENT")
    await sim_device.restrictions.set(0, "no_add_user")
    assert await actions() == ("NAVIGATE_TO_USER_MANAGEMENT",)
    await sim_device.restrictions.set(0, "no_add_user", False)
    await create_users(sim_device, 2)
    assert await actions() == ("ENTER_GUEST_MODE", "NAVIGATE_TO_USER_MANAGEMENT")
    await sim_device.screen.enter_guest()
    assert await actions() == ("RESET_GUEST", "EXIT_GUEST")
    await sim_device.screen.exit_guest()
    assert await actions() == ("NAVIGATE_TO_USER_MANAGEMENT",)
    await sim_device.screen.select_user(10)
    assert await actions() == ()
