"""Each action and each filter, on both hosts."""

import anyio
import pytest

import systemserver
from support import listening, patient, settled_trace, user_ids, wait_for_event
from systemserver import DeadObjectError, DiskError, DiskFullError, InjectedFaultError

pytestmark = pytest.mark.anyio

PING = "com.example.PING"


async def failures(call, count, error=InjectedFaultError):
    """Which of that many calls raise the error, counted from 1."""
    failed = []
    for number in range(1, count + 1):
        try:
            await call()
        except error:
            failed.append(number)
    return failed


async def process(device, name):
    return next(each for each in await device.processes() if each.name == name)


async def firings(device, fault):
    """The rule's events in the trace, which must be as many as the list of rules says."""
    events = (await device.trace()).events("fault", rule=fault.id)
    assert [each.fired for each in await device.faults.list() if each.id == fault.id] == [
        len(events)
    ]
    assert all(event["text"] == fault.rule for event in events)
    return events


async def test_a_delay_slows_a_call_and_never_reorders_oneway_calls(device):
    slow = await device.faults.add("delay 200ms to=user method=GetUsers times=1")
    began = anyio.current_time()
    assert await user_ids(device) == [0]
    assert anyio.current_time() - began >= 0.2
    (event,) = await firings(device, slow)
    assert (event["action"], event["caller"], event["to"]) == ("delay", "client", "user")

    # Were they not queued, the first would come last.
    first = await device.faults.add("delay 300ms to=client method=PerformReceive nth=1")
    third = await device.faults.add("delay 100ms to=client method=PerformReceive nth=3")
    async with listening(device, PING, user=0) as inbox:
        for number in range(6):
            await device.activity.broadcast(PING, {"number": number}, user=0, wait=False)
        await device.activity.broadcast(PING, {"number": 6}, user=0)
    assert [broadcast.extras["number"] for broadcast in inbox] == list(range(7))
    assert len(await firings(device, first)) == len(await firings(device, third)) == 1
    trace = await device.trace()
    sent = [event["id"] for event in trace.events("call", to="client", method="PerformReceive")]
    handled = trace.events("handle", process="client", method="PerformReceive")
    assert [event["call"] for event in handled] == sent


async def test_drop_and_fail_strike_before_the_handler_or_after_it(device):
    for action, error in [
        ("drop", DeadObjectError),
        ("fail", InjectedFaultError),
        ("fail SecurityError", systemserver.SecurityError),
    ]:
        await device.storage.write(0, "note", b"old")
        for when, content in [("before", b"old"), ("after", b"new")]:
            fault = await device.faults.add(f"{action} method=WriteFile when={when} times=1")
            with pytest.raises(error):
                await device.storage.write(0, "note", b"new")
            assert await device.storage.read(0, "note") == content
            assert [event["when"] for event in await firings(device, fault)] == [when]


async def test_a_dropped_oneway_call_resets_its_link(device):
    alice = await device.users.create("Alice")
    fault = await device.faults.add("drop to=systemui method=OnUserSwitching nth=1")
    await device.activity.switch_user(alice.id)
    trace = await settled_trace(device)

    (drop,) = await firings(device, fault)
    assert not trace.events("handle", call=drop["call"])
    for name, peer in [("activity", "systemui"), ("systemui", "activity")]:
        closed = trace.events("link_closed", process=name, peer=peer)
        assert [event["clock"] > drop["clock"] for event in closed] == [True]
    assert len(trace.events("registered", name="systemui/UserTracker")) == 2
    assert (await process(device, "systemui")).restarts == 0


async def test_filters_pick_the_calls(device):
    alice = await device.users.create("Alice")
    await device.wait_until_idle()

    def get_alice():
        return device.users.get(alice.id)

    for filters, expected in [
        ("from=client to=user", [1, 2, 3, 4, 5]),
        ("from=window to=user", []),
        ("from=client to=window", []),
        ("method=GetUserInfo", [1, 2, 3, 4, 5]),
        ("method=UserManager.GetUserInfo", [1, 2, 3, 4, 5]),
        ("method=GetUsers", []),
        (f"user={alice.id}", [1, 2, 3, 4, 5]),
        ("user=0", []),
        ("to=user nth=3", [3]),
        ("to=user times=2", [1, 2]),
        ("to=user nth=2 times=3", [2, 3, 4]),
        ("to=user chance=0", []),
        ("to=user chance=1", [1, 2, 3, 4, 5]),
    ]:
        fault = await device.faults.add(f"fail {filters}")
        assert await failures(get_alice, 5) == expected, filters
        assert len(await firings(device, fault)) == len(expected), filters
        await device.faults.remove(fault)

    fault = await device.faults.add("fail method=GetUserInfo chance=0.5")
    failed = await failures(get_alice, 60)
    # Chance alone misses these bounds less than once in 10**11 runs.
    assert 3 < len(failed) < 57
    assert len(await firings(device, fault)) == len(failed)


async def test_a_hold_stops_one_call_until_it_is_released(device):
    for when, while_held in [("before", b"old"), ("after", b"new")]:
        await device.storage.write(0, "note", b"old")
        returned = anyio.Event()

        async def write(returned=returned):
            await device.storage.write(0, "note", b"new")
            returned.set()

        async with (
            anyio.create_task_group() as tasks,
            device.faults.hold(from_="client", to="storage", method="WriteFile", when=when) as held,
        ):
            tasks.start_soon(write)
            await held.reached()
            await device.storage.write(0, "other", b"only the first call is held")
            assert await device.storage.read(0, "note") == while_held
            with pytest.raises(systemserver.TimedOutError, match="hold"):
                await device.wait_until_idle(timeout_s=0.2)
            assert not returned.is_set()
        assert returned.is_set()
        assert await device.storage.read(0, "note") == b"new"
    assert await device.faults.list() == []
    assert len((await device.trace()).events("fault", action="hold")) == 2


async def test_a_kill_strikes_around_a_handler_or_at_a_write(device):
    for restarts, (point, content) in enumerate(
        [
            ("method=WriteFile when=before", b"old"),
            ("method=WriteFile when=after", b"new"),
            ("at=write path=note when=during", b"old"),
            ("at=write path=note when=after", b"new"),
        ],
        start=1,
    ):
        await device.storage.write(0, "note", b"old")
        fault = await device.faults.add(f"kill to=storage {point}")
        with pytest.raises(DeadObjectError):
            await device.storage.write(0, "note", b"new")
        await device.wait_until_idle()
        assert await device.storage.read(0, "note") == content, point
        assert (await process(device, "storage")).restarts == restarts
        assert [event["target"] for event in await firings(device, fault)] == ["storage"]
    assert [fault.spent for fault in await device.faults.list()] == [True] * 4


async def test_a_pause_ends_with_resume_its_time_or_its_rule(device):
    for end in (lambda: device.resume("user"), device.faults.clear):
        fault = await device.faults.add("pause to=user method=GetUsers")
        found = []

        async def ask(found=found):
            found.extend(await user_ids(device))

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(ask)
            await wait_until_paused(device, "user")
            assert await device.activity.current_user() == 0
            assert found == []
            await end()
        assert found == [0]
        assert len((await device.trace()).events("fault", rule=fault.id)) == 1

    await device.faults.add("pause 200ms to=user method=GetUsers")
    began = anyio.current_time()
    assert await user_ids(device) == [0]
    assert anyio.current_time() - began >= 0.2
    user = await process(device, "user")
    assert (user.state, user.restarts) == ("running", 0)


async def wait_until_paused(device, name):
    with anyio.fail_after(30):
        while (await process(device, name)).state != "paused":
            pass


async def test_a_partition_cuts_both_ways_until_it_heals(device):
    there = await device.faults.add("partition from=client to=user")
    back = await device.faults.add("partition from=window to=client")
    assert await failures(device.users.list, 2, DeadObjectError) == [1, 2]
    assert await failures(device.screen.window, 2, DeadObjectError) == [1, 2]
    assert await device.activity.current_user() == 0
    assert len(await firings(device, there)) == len(await firings(device, back)) == 2

    await device.faults.add("heal to=user")
    assert await user_ids(device) == [0]
    assert await failures(device.screen.window, 1, DeadObjectError) == [1]
    await device.faults.heal()
    assert (await device.screen.window()).current_user == 0

    brief = await device.faults.add("partition 100ms from=client to=user")
    assert await failures(device.users.list, 1, DeadObjectError) == [1]
    await wait_for_event(device, "fault_removed", rule=brief.id)
    assert await user_ids(device) == [0]


async def test_a_failing_disk_refuses_a_write_and_keeps_the_old_file(device):
    await device.storage.write(0, "note", b"old")
    for rule, error in [
        ("disk-full to=storage path=note", DiskFullError),
        ("io-error to=storage path=note when=during", DiskError),
    ]:
        fault = await device.faults.add(rule)
        for _ in range(2):
            with pytest.raises(DiskError) as caught:
                await device.storage.write(0, "note", b"new")
            assert type(caught.value) is error
        await device.storage.write(0, "other", b"another path")
        assert await device.storage.read(0, "note") == b"old"
        assert len(await firings(device, fault)) == 2
        await device.faults.remove(fault)

    await device.faults.add("disk-full to=user")
    with pytest.raises(systemserver.SystemServerError):
        await device.users.create("Alice")
    await device.faults.clear()
    await device.wait_until_idle()
    assert await user_ids(device, include_partial=True) == [0]


async def test_rules_outlive_their_target_and_a_spent_one_stays_spent(device):
    def write():
        return device.storage.write(0, "note", b"new")

    at_call = await device.faults.add("fail to=storage method=GetStorageState from=client times=2")
    at_write = await device.faults.add("io-error to=storage path=note times=2")

    async def expect(failed):
        await device.wait_until_idle()
        assert await failures(lambda: device.storage.is_unlocked(0), 1) == failed
        assert await failures(write, 1, DiskError) == failed

    await expect([1])
    await device.kill("storage")
    await expect([1])
    await device.kill("storage")
    await expect([])
    await device.cut_power()
    await expect([])
    assert len(await firings(device, at_call)) == len(await firings(device, at_write)) == 2
    assert [fault.spent for fault in await device.faults.list()] == [True, True]


async def test_the_list_keeps_a_write_rules_count_while_its_writer_is_paused(device):
    await device.faults.add("io-error to=storage path=note times=1")
    with pytest.raises(DiskError):
        await device.storage.write(0, "note", b"new")
    before = await device.faults.list()
    await device.pause("storage")
    assert await device.faults.list() == before
    assert [(fault.fired, fault.spent) for fault in before] == [(1, True)]


async def test_a_bad_rule_is_refused_and_leaves_nothing(device):
    with pytest.raises(systemserver.IllegalArgumentError, match="did you mean 'window'"):
        await device.faults.add("drop to=windw")
    with pytest.raises(systemserver.IllegalArgumentError, match="no fault rule 9"):
        await device.faults.remove(9)
    assert await device.faults.list() == []


@patient
@pytest.mark.systemserver(config={"restart_policy": "isolated"}, seeds=5)
@pytest.mark.parametrize("victim", ["activity", "window"])
async def test_a_switch_survives_one_kill(device, victim):
    alice = await device.users.create("Alice")
    fault = await device.faults.add(f"kill {victim} to=window method=SetCurrentUser")
    await device.activity.switch_user(alice.id, wait=False)
    await wait_for_event(device, "switch_ended", user=alice.id, outcome="completed")
    await device.wait_until_idle()

    assert len(await firings(device, fault)) == 1
    assert {each.name: each.restarts for each in await device.processes() if each.restarts} == {
        victim: 1
    }
    assert await device.activity.current_user() == alice.id
    assert await device.activity.user_state(alice.id) == systemserver.UserState.RUNNING_UNLOCKED
    window = await device.screen.window()
    assert (window.current_user, window.frozen) == (alice.id, False)
