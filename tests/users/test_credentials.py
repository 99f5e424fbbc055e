import anyio
import pytest

import systemserver
from support import (
    APP_UID,
    RUNNING_LOCKED,
    RUNNING_UNLOCKED,
    assert_in_order,
    broadcasts_sent,
    create_users,
    log_lines,
    refused,
    settled_trace,
    states_entered,
    story,
)
from systemserver import (
    CredentialRefusal,
    DeadObjectError,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    ServiceSpecificError,
)

pytestmark = pytest.mark.anyio

NONE, PATTERN, PIN_TYPE, PASSWORD = -1, 1, 3, 4
WRONG, THROTTLED = CredentialRefusal.WRONG, CredentialRefusal.THROTTLED
PIN, NEW_PIN, BAD_PIN = "1234", "5678", "0000"
NOTE = b"hello"

# The wait in seconds after each count of failures.
WAITS = {
    range(1, 5): 0,
    range(5, 6): 30,
    range(6, 10): 0,
    range(10, 40): 30,
    range(40, 50): 60,
    range(50, 60): 120,
    range(60, 70): 240,
    range(70, 80): 480,
    range(80, 90): 960,
    range(90, 100): 1920,
    range(100, 110): 3840,
    range(110, 120): 7680,
    range(120, 130): 15360,
    range(130, 140): 30720,
    range(140, 142): 86400,
}


async def states(device):
    await device.wait_until_idle()
    return await device.activity.user_states()


async def create_user_with_pin(device, pin=PIN):
    """It has a CE file, and is stopped."""
    user = await device.users.create("Ada")
    await device.activity.start_user(user.id)
    await device.storage.write(user.id, "note", NOTE)
    await device.locks.set_pin(user.id, pin)
    await device.activity.stop_user(user.id)


async def start_work_profile(device):
    await device.users.create_profile("Work")
    await device.activity.start_user(10)
    await device.storage.write(10, "note", NOTE)
    await device.wait_until_idle()


async def works(device, user_id, credential):
    try:
        await device.locks.verify(user_id, credential)
    except ServiceSpecificError:
        return False
    return True


async def guess_wrong(device, count):
    assert not any([await works(device, 0, BAD_PIN) for _ in range(count)])


async def survivors(device, processes_before):
    pids = {each.pid for each in processes_before}
    return {each.name for each in await device.processes() if each.pid in pids}


@pytest.mark.parametrize(
    ("setter", "kind", "right", "wrong"),
    [
        ("set_pin", PIN_TYPE, "0012", "12"),
        ("set_password", PASSWORD, "Open sesame!", "open sesame!"),
        ("set_pattern", PATTERN, "14789", "98741"),
    ],
)
async def test_each_type_of_credential_guards_its_user(sim_device, setter, kind, right, wrong):
    await sim_device.storage.write(0, "note", NOTE)
    await getattr(sim_device.locks, setter)(0, right)
    await sim_device.cut_power()
    lock, ui = await sim_device.locks.state(0), await sim_device.screen.systemui()
    assert (lock.secure, lock.type) == (True, kind)
    assert (ui.keyguard_showing, ui.keyguard_credential) == (True, kind)

    with refused(WRONG):
        await sim_device.screen.dismiss_keyguard(wrong)
    assert await states(sim_device) == {0: RUNNING_LOCKED}
    await sim_device.screen.dismiss_keyguard(right)
    assert await sim_device.storage.read(0, "note") == NOTE


@pytest.mark.parametrize(
    ("setter", "values"),
    [
        ("set_pin", ["", "123", "12a4", "1234\n", "\u0661\u0662\u0663\u0664"]),
        ("set_password", ["", "abc", "tab\tbed", "pässword"]),
        ("set_pattern", ["", "123", "1231", "0123", "abcd"]),
    ],
)
async def test_a_malformed_credential_is_refused(sim_device, setter, values):
    for value in values:
        with pytest.raises(IllegalArgumentError):
            await getattr(sim_device.locks, setter)(0, value)
    assert (await sim_device.locks.state(0)).type == NONE


async def test_changing_or_clearing_a_credential_takes_the_old_one(sim_device):
    locks = sim_device.locks
    await locks.set_pin(0, PIN)
    with refused(CredentialRefusal.NEEDED):
        await locks.set_pin(0, NEW_PIN)
    with refused(WRONG):
        await locks.clear(0, old=BAD_PIN)
    await locks.set_password(0, "secret", old=PIN)
    assert not await works(sim_device, 0, PIN)

    await locks.clear(0, old="secret")
    await sim_device.reboot()
    assert not (await locks.state(0)).secure
    assert await states(sim_device) == {0: RUNNING_UNLOCKED}


async def test_an_app_can_neither_set_nor_try_a_credential(sim_device):
    locks = sim_device.as_uid(APP_UID).locks
    for call in (locks.set_pin, locks.verify):
        with pytest.raises(SecurityError):
            await call(0, PIN)


async def test_a_user_stays_locked_until_its_pin_is_given_also_after_a_kill(device):
    async def assert_locked_until_the_pin():
        assert await states(device) == {0: RUNNING_UNLOCKED, 10: RUNNING_LOCKED}
        assert not await device.activity.unlock_user(10)
        with pytest.raises(IllegalStateError):
            await device.storage.read(10, "note")
        with refused(CredentialRefusal.NEEDED):
            await device.screen.dismiss_keyguard()
        assert (await device.screen.systemui()).keyguard_showing

        await device.screen.dismiss_keyguard(PIN)
        assert await states(device) == {0: RUNNING_UNLOCKED, 10: RUNNING_UNLOCKED}
        assert await device.storage.read(10, "note") == NOTE
        assert not (await device.screen.window()).keyguard_showing

    await create_user_with_pin(device)
    await device.activity.switch_user(10)
    await assert_locked_until_the_pin()
    await device.kill("storage")
    await assert_locked_until_the_pin()


@pytest.mark.parametrize("victim", ["storage", "activity", "user", "window", "systemui"])
async def test_no_kill_unlocks_a_user_or_lifts_its_keyguard(sim_device, victim):
    await create_user_with_pin(sim_device)
    await sim_device.activity.switch_user(10)
    await sim_device.kill(victim)
    await anyio.sleep(60)
    assert (await states(sim_device))[10] == RUNNING_LOCKED
    assert not await sim_device.storage.is_unlocked(10)
    assert (await sim_device.screen.systemui()).keyguard_showing


async def test_users_without_a_credential_do_not_notice_a_relock(sim_device):
    await create_user_with_pin(sim_device)
    await sim_device.users.create("Grace")
    await sim_device.activity.start_user(10)
    await sim_device.locks.verify(10, PIN)
    await sim_device.activity.switch_user(11)
    await sim_device.storage.write(11, "note", NOTE)
    before = await settled_trace(sim_device)
    await sim_device.kill("storage")

    assert await states(sim_device) == {0: 3, 10: RUNNING_LOCKED, 11: 3}
    assert await sim_device.storage.read(11, "note") == NOTE
    assert not (await sim_device.screen.window()).keyguard_showing
    after = await sim_device.trace()
    for user_id in (0, 11):
        assert states_entered(after, user_id) == [1, 2, 3]
        assert broadcasts_sent(after, user_id) == broadcasts_sent(before, user_id)


async def test_no_credential_is_in_the_directory_or_the_trace(tmp_path):
    pin, wrong, malformed, password = "7391048265519", "6280937154408", "55x8172630", "Zq8-horse"
    directory, saved = tmp_path / "device", tmp_path / "trace.jsonl"
    async with systemserver.boot(directory) as device:
        await start_work_profile(device)
        await device.locks.set_pin(0, pin)
        await device.locks.set_password(10, password, old=pin)
        with pytest.raises(IllegalArgumentError):
            await device.locks.set_pin(0, malformed, old=pin)
        await device.kill("storage")
        await device.wait_until_idle()
        with refused(WRONG):
            await device.screen.dismiss_keyguard(wrong)
        await device.screen.dismiss_keyguard(pin)
        await device.users.set_quiet_mode(10, True)
        assert await device.users.set_quiet_mode(10, False, credential=password)
        assert (await device.shell(f"locksettings verify --old {pin}")).exit_code == 0
        assert (await device.shell(f"locksettings verify --old {wrong}")).exit_code != 0
        trace = await settled_trace(device)
        trace.check()
        trace.save(saved)

    files = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert b"VerifyCredential" in files[saved]
    for secret in (pin, wrong, malformed, password):
        assert [path for path, content in files.items() if secret.encode() in content] == []


def test_the_waits_are_gatekeepers():
    waits = {}

    async def keep_guessing(device):
        await device.locks.set_pin(0, PIN)
        for _ in range(141):
            await guess_wrong(device, 1)
            lock = await device.locks.state(0)
            waits[lock.failed_attempts] = round(lock.throttled_s)
            await anyio.sleep(lock.throttled_s)

    # That takes nine days, in which the watchdog need not look in.
    systemserver.simulate(keep_guessing, config={"timeouts.watchdog": 10**7}, time_limit_s=10**6)
    assert waits == {count: wait_s for counts, wait_s in WAITS.items() for count in counts}


async def test_during_a_wait_nothing_works_or_counts_and_success_clears_the_count(sim_device):
    await sim_device.locks.set_pin(0, PIN)
    await guess_wrong(sim_device, 5)
    await anyio.sleep(29)
    for guess in (PIN, BAD_PIN):
        with refused(THROTTLED):
            await sim_device.locks.verify(0, guess)
        with refused(THROTTLED):
            await sim_device.locks.clear(0, old=guess)
    assert (await sim_device.locks.state(0)).failed_attempts == 5

    await anyio.sleep(1)
    await sim_device.locks.verify(0, PIN)
    await sim_device.cut_power()
    assert (await sim_device.locks.state(0)).failed_attempts == 0


async def test_a_wait_goes_on_through_a_kill(sim_device):
    await sim_device.locks.set_pin(0, PIN)
    await guess_wrong(sim_device, 5)
    ends_at = anyio.current_time() + 30
    await anyio.sleep(20)
    await sim_device.kill("storage")
    lock = await sim_device.locks.state(0)
    assert lock.failed_attempts == 5
    assert lock.throttled_s == pytest.approx(ends_at - anyio.current_time(), abs=0.1)


@pytest.mark.parametrize("restart", ["reboot", "cut_power"])
async def test_a_reboot_restarts_the_wait(sim_device, restart):
    await sim_device.locks.set_pin(0, PIN)
    await guess_wrong(sim_device, 5)
    await anyio.sleep(20)
    await getattr(sim_device, restart)()
    lock = await sim_device.locks.state(0)
    assert (lock.failed_attempts, lock.throttled_s) == (5, pytest.approx(30, abs=3))
    with refused(THROTTLED):
        await sim_device.locks.verify(0, PIN)


async def test_a_new_user_inherits_no_credential_or_failures_with_the_id(sim_device):
    await create_user_with_pin(sim_device)
    assert not await works(sim_device, 10, BAD_PIN)
    await sim_device.users.remove(10)
    await sim_device.reboot()
    assert await create_users(sim_device, 1) == [10]
    lock = await sim_device.locks.state(10)
    assert (lock.secure, lock.failed_attempts) == (False, 0)


@pytest.mark.parametrize("loss", ["reboot", "kill"])
async def test_a_unified_profile_unlocks_with_its_parent_and_after_it(sim_device, loss):
    await start_work_profile(sim_device)
    await sim_device.locks.set_pin(0, PIN)
    await sim_device.locks.set_pin(0, NEW_PIN, old=PIN)
    lock = await sim_device.locks.state(10)
    assert (lock.secure, lock.unified) == (True, True)
    await (sim_device.reboot() if loss == "reboot" else sim_device.kill("storage"))
    assert await states(sim_device) == {0: RUNNING_LOCKED, 10: RUNNING_LOCKED}
    assert not await sim_device.storage.is_unlocked(10)
    with refused(CredentialRefusal.UNIFIED, "Profile uses unified challenge"):
        await sim_device.locks.verify(10, NEW_PIN)

    await sim_device.locks.verify(0, NEW_PIN)
    assert await states(sim_device) == {0: RUNNING_UNLOCKED, 10: RUNNING_UNLOCKED}
    assert await sim_device.storage.read(10, "note") == NOTE
    unlocking = [line for line in story(await sim_device.trace()) if line.endswith(",2]")]
    assert unlocking[-2:] == ["am_user_state_changed: [0,2]", "am_user_state_changed: [10,2]"]


async def test_a_separate_challenge_keeps_a_profile_locked_until_it_is_cleared(sim_device):
    await start_work_profile(sim_device)
    await sim_device.locks.set_pin(0, PIN)
    await sim_device.locks.set_pin(10, NEW_PIN, old=PIN)
    assert not (await sim_device.locks.state(10)).unified
    await sim_device.reboot()
    await sim_device.locks.verify(0, PIN)
    assert not await works(sim_device, 10, PIN)
    assert await states(sim_device) == {0: RUNNING_UNLOCKED, 10: RUNNING_LOCKED}
    await sim_device.locks.verify(10, NEW_PIN)
    assert await sim_device.storage.read(10, "note") == NOTE

    await sim_device.locks.clear(10, old=NEW_PIN)
    await sim_device.reboot()
    assert await states(sim_device) == {0: RUNNING_LOCKED, 10: RUNNING_LOCKED}
    await sim_device.locks.verify(0, PIN)
    assert await states(sim_device) == {0: RUNNING_UNLOCKED, 10: RUNNING_UNLOCKED}


async def test_no_unified_password_keeps_a_separate_challenge(sim_device):
    await start_work_profile(sim_device)
    await sim_device.locks.set_pin(10, PIN)
    await sim_device.restrictions.set(10, "no_unified_password")
    with pytest.raises(SecurityError):
        await sim_device.locks.clear(10, old=PIN)
    assert (await sim_device.locks.state(10)).type == PIN_TYPE


async def test_a_switch_to_a_secure_user_waits_for_the_keyguard(sim_device):
    await create_user_with_pin(sim_device)
    async with sim_device.faults.hold(to="systemui", method="AwaitKeyguard") as held:
        await sim_device.activity.switch_user(10, wait=False)
        await held.reached()
        await anyio.sleep(19)
        window = await sim_device.screen.window()
        assert (window.frozen, window.keyguard_showing) == (True, True)
        assert "uc_dispatch_user_switch: [0,10]" not in story(await sim_device.trace())

    assert_in_order(
        story(await settled_trace(sim_device)),
        "window.SetCurrentUser",
        "window.LockNow",
        "systemui.AwaitKeyguard",
        "uc_dispatch_user_switch: [0,10]",
        "USER_SWITCHED 10",
    )
    await sim_device.activity.switch_user(0)
    assert not (await sim_device.screen.window()).keyguard_showing


async def test_a_keyguard_20_s_late_costs_systemui_its_life_when_isolated(sim_device):
    await create_user_with_pin(sim_device)
    await sim_device.faults.add("delay 50s to=systemui method=AwaitKeyguard times=1")
    processes, began_at = await sim_device.processes(), anyio.current_time()
    await sim_device.activity.switch_user(10)
    assert 20 <= anyio.current_time() - began_at < 25

    assert (await states(sim_device))[10] == RUNNING_LOCKED
    alive = await survivors(sim_device, processes)
    assert [each.name for each in processes if each.name not in alive] == ["systemui"]
    ui = await sim_device.screen.systemui()
    assert (ui.current_user, ui.keyguard_showing, ui.dialog) == (10, True, None)
    assert "Keyguard is not shown in 20000 ms." in log_lines(await sim_device.trace())


@pytest.mark.systemserver(config={"restart_policy": "android"})
async def test_a_keyguard_20_s_late_restarts_the_framework_as_on_android(sim_device):
    await create_user_with_pin(sim_device)
    await sim_device.faults.add("delay 50s to=systemui method=AwaitKeyguard times=1")
    processes, began_at = await sim_device.processes(), anyio.current_time()
    with pytest.raises(DeadObjectError):
        await sim_device.activity.switch_user(10)
    assert 20 <= anyio.current_time() - began_at < 25

    assert await states(sim_device) == {0: RUNNING_UNLOCKED}
    assert await survivors(sim_device, processes) == {"supervisor", "storage"}
    window = await sim_device.screen.window()
    assert (window.current_user, window.frozen) == (0, False)


async def change_credential(device, old, new):
    if new is None:
        await device.locks.clear(0, old=old)
    else:
        await device.locks.set_pin(0, new, old=old)


@pytest.mark.parametrize(
    ("old", "new"), [(None, PIN), (PIN, NEW_PIN), (PIN, None)], ids=["set", "change", "clear"]
)
@pytest.mark.parametrize("when", ["before", "during", "after"])
@pytest.mark.parametrize("crash", ["kill", "power-cut"])
async def test_a_change_of_credential_is_atomic_at_every_write(sim_device, crash, when, old, new):
    await start_work_profile(sim_device)
    await sim_device.storage.write(0, "note", NOTE)
    present = None
    for nth in range(1, 10):
        await change_credential(sim_device, present, old)
        fault = await sim_device.faults.add(f"{crash} to=storage at=write when={when} nth={nth}")
        try:
            await change_credential(sim_device, old, new)
        except DeadObjectError:
            await sim_device.wait_until_idle()
        else:
            break
        await sim_device.faults.remove(fault)

        [present] = [each for each in (old, new) if await works(sim_device, 0, each)]
        assert await states(sim_device) == {0: RUNNING_UNLOCKED, 10: RUNNING_UNLOCKED}
        for user_id in (0, 10):
            assert await sim_device.storage.read(user_id, "note") == NOTE

    assert 1 < nth < 9
    await sim_device.faults.clear()
    await sim_device.cut_power()
    assert [each for each in (old, new) if await works(sim_device, 0, each)] == [new]
