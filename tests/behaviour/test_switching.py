import re

import anyio
import pytest

import systemserver
from support import (
    RUNNING_UNLOCKED,
    GatedObserver,
    action,
    assert_in_order,
    create_users,
    event_log,
    holding,
    log_lines,
    patient,
    refused,
    settled_trace,
    story,
    wait_for_event,
)
from systemserver_protos.activity_rpc import ActivityManagerProxy, UserSwitchObserverServicer

pytestmark = pytest.mark.anyio

BEFORE, SWITCHING = "onBeforeUserSwitching", "onUserSwitching"
# What a busy machine may add to a wait.
SLACK_S = 1.5


class Recorder(systemserver.UserSwitchObserver):
    def __init__(self):
        self.calls = []
        self.booted = []

    async def on_before_user_switching(self, user_id):
        self.calls.append(("before", user_id))

    async def on_user_switching(self, user_id):
        self.calls.append(("switching", user_id))

    async def on_user_switch_complete(self, user_id):
        self.calls.append(("complete", user_id))

    async def on_locked_boot_complete(self, user_id):
        self.booted.append(user_id)


def calls_for(*user_ids):
    return [(name, user) for user in user_ids for name in ("before", "switching", "complete")]


def time_of(trace, kind, **fields):
    (event,) = trace.events(kind, **fields)
    return event["time"]


def silent_in_each_phase(trace):
    return [(event["callback"], event["silent"]) for event in trace.events("phase_ended")]


def assert_waited_out_both_phases(trace, budget_s):
    first_began = time_of(trace, "phase_began", callback=BEFORE)
    first_ended = time_of(trace, "phase_ended", callback=BEFORE)
    second_began = time_of(trace, "phase_began", callback=SWITCHING)
    second_ended = time_of(trace, "phase_ended", callback=SWITCHING)
    assert budget_s - 0.01 <= first_ended - first_began < budget_s + SLACK_S
    # The second timer is armed before the services are called, and so before the phase begins.
    assert second_ended - first_ended >= budget_s - 0.01
    assert second_ended - second_began < budget_s + SLACK_S
    expired = trace.events("timeout", timeout="user_switch")
    assert [event["budget_s"] for event in expired] == [budget_s, budget_s]


@patient
async def test_a_switch_goes_in_androids_order(device):
    await create_users(device, 2)
    observer = Recorder()
    async with device.activity.observe_switches(observer):
        await device.activity.switch_user(10)
        await device.wait_until_idle()
        await device.activity.switch_user(10)
        await device.activity.start_user(11)
        trace = await settled_trace(device)

    assert observer.calls == calls_for(10)
    assert observer.booted == [10, 11]
    assert await device.activity.current_user() == 10
    assert await device.activity.user_state(10) == RUNNING_UNLOCKED
    assert_in_order(
        story(trace),
        "uc_switch_user: [10]",
        "systemui.ShowUserSwitchingDialog",
        "uc_start_user_internal: [10,1,0]",
        "client.OnBeforeUserSwitching",
        "window.SetCurrentUser",
        "window.SetSwitchingUser",
        "USER_STARTED 10",
        "USER_STARTING 10",
        "ssm_user_starting: [10]",
        "ssm_user_switching: [0,10]",
        "uc_dispatch_user_switch: [0,10]",
        "client.OnUserSwitching",
        "uc_continue_user_switch: [0,10]",
        "systemui.DismissUserSwitchingDialog",
        "window.SetSwitchingUser",
        "client.OnUserSwitchComplete",
        "USER_BACKGROUND 0",
        "USER_FOREGROUND 10",
        "USER_SWITCHED 10",
    )
    assert event_log(trace, "am_switch_user") == [[10]]

    await device.activity.switch_user(0)
    await device.wait_until_idle()
    assert observer.calls == calls_for(10)


async def test_a_silent_observer_costs_three_seconds_a_phase_and_is_named(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await device.users.create("Ada")
        async with (
            device.activity.observe_switches(GatedObserver(), name="Mute"),
            device.activity.observe_switches(GatedObserver(), name="Deaf"),
        ):
            await device.activity.switch_user(10)
        trace = await device.trace()

    assert_waited_out_both_phases(trace, 3.0)
    took_s = time_of(trace, "switch_ended") - time_of(trace, "switch_began")
    assert 5.98 <= took_s < 8.5
    silent = ["client/Mute", "client/Deaf"]
    assert silent_in_each_phase(trace) == [(BEFORE, silent), (SWITCHING, silent)]
    assert log_lines(trace, priority="E").count("User switch timeout: from 0 to 10") == 2
    assert sum("#1 Mute, #2 Deaf" in line for line in log_lines(trace)) >= 2


async def test_an_observer_delays_only_the_phase_that_it_ignores(device):
    await device.users.create("Ada")
    observer = GatedObserver()
    observer.before.open()
    async with device.activity.observe_switches(observer, name="Mute"):
        await device.activity.switch_user(10)
        await wait_for_event(
            device,
            "log",
            message="User switch timeout: from 0 to 10. Observers that didn't respond: {#1 Mute}",
        )
    trace = await device.trace()

    assert silent_in_each_phase(trace) == [(BEFORE, []), (SWITCHING, ["client/Mute"])]
    (expired,) = trace.events("timeout", timeout="user_switch")
    assert expired["waiting_for"] == "client/Mute"
    waited_s = expired["time"] - time_of(trace, "phase_began", callback=SWITCHING)
    assert waited_s < device.config.timeouts.user_switch + SLACK_S


@pytest.mark.systemserver(config={"timeouts.silent_observer": 60.0})
async def test_a_late_reply_changes_nothing(device):
    await device.users.create("Ada")
    observer = GatedObserver()
    async with device.activity.observe_switches(observer, name="Late"):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(device.activity.switch_user, 10)
            # The first reply comes while the second phase waits, the second after the switch.
            await observer.switching.reached()
            observer.before.open()
        observer.switching.open()
        await wait_for_event(device, "observer_replied", observer="client/Late", callback=SWITCHING)
    trace = await settled_trace(device)

    replies = trace.events("observer_replied", observer="client/Late")
    assert [reply["late"] for reply in replies] == [True, True]
    assert_waited_out_both_phases(trace, device.config.timeouts.user_switch)
    assert event_log(trace, "uc_continue_user_switch") == [[0, 10]]
    assert len(trace.events("call", to="client", method="OnUserSwitchComplete")) == 1
    slow = r"User switch slowed down by observer #1 Late: result took \d+ ms to process\."
    assert any(re.fullmatch(slow, line) for line in log_lines(trace, priority="W"))


class RepliesTwice(UserSwitchObserverServicer):
    def __init__(self, activity):
        self._activity = activity

    async def on_before_user_switching(self, request):
        for _ in range(2):
            await self._activity.finish_user_switch_callback(reply_id=request.reply_id)

    on_user_switching = on_before_user_switching

    def on_user_switch_complete(self, request):
        pass

    on_locked_boot_complete = on_user_switch_complete


async def test_a_double_reply_does_not_answer_for_another_observer(device):
    await device.users.create("Ada")
    link = await device._connection.binder.connect("activity")
    activity = link.proxy(ActivityManagerProxy)
    observer = link.export(RepliesTwice(activity))
    await activity.register_user_switch_observer(name="Twice", observer=observer)
    async with device.activity.observe_switches(GatedObserver(), name="Mute"):
        await device.activity.switch_user(10)
    trace = await settled_trace(device)

    assert len(trace.events("handle", caller="client", method="FinishUserSwitchCallback")) == 4
    assert silent_in_each_phase(trace) == [(BEFORE, ["client/Mute"]), (SWITCHING, ["client/Mute"])]
    assert_waited_out_both_phases(trace, device.config.timeouts.user_switch)
    assert event_log(trace, "uc_continue_user_switch") == [[0, 10]]


@patient
async def test_twenty_concurrent_switches_finish_one_at_a_time(device):
    targets = [0, *await create_users(device, 4)] * 4
    observer = Recorder()
    async with device.activity.observe_switches(observer):
        async with anyio.create_task_group() as tasks:
            for user_id in reversed(targets):
                tasks.start_soon(device.activity.switch_user, user_id)
        trace = await settled_trace(device)

    queued = [event["user"] for event in trace.events("switch_queued")]
    assert sorted(queued) == sorted(targets)
    assert [event["user"] for event in trace.events("switch_ended")] == queued
    # A switch to whoever is current by then has nothing to do.
    needed = [new for old, new in zip([0, *queued], queued, strict=False) if new != old]
    assert observer.calls == calls_for(*needed)
    marks = [
        (event["event"], event["user"])
        for event in trace
        if event["event"] == "switch_began" or event.get("outcome") == "completed"
    ]
    assert marks == [(kind, user) for user in needed for kind in ("switch_began", "switch_ended")]
    assert await device.activity.current_user() == queued[-1]
    assert (await device.screen.window()).current_user == queued[-1]
    assert len(await device.activity.user_states()) == 3


@patient
async def test_the_target_is_protected_and_a_removed_one_does_not_strand_the_queue(device):
    await create_users(device, 3)
    observer = GatedObserver()
    observer.switching.open()
    async with device.activity.observe_switches(observer):
        for user_id in (10, 11, 12):
            await device.activity.switch_user(user_id, wait=False)
        await observer.before.reached()
        assert await device.activity.current_user() == 10
        with refused(-2):
            await device.activity.stop_user(10)
        with refused(-1):
            await device.users.remove(10)
        await device.users.remove(11)
        observer.before.open()
        trace = await settled_trace(device)

    assert event_log(trace, "uc_continue_user_switch") == [[0, 10], [10, 12]]


@patient
async def test_a_switch_to_a_user_that_is_shutting_down_starts_it_afresh(device):
    await device.users.create("Ada")
    await device.activity.start_user(10)
    async with holding(device, action("ACTION_SHUTDOWN")) as gate:
        await device.activity.stop_user(10, wait=False)
        await gate.reached()
        await device.activity.switch_user(10, wait=False)
        gate.open()
        trace = await settled_trace(device)

    assert_in_order(story(trace), "ssm_user_stopped: [10]", "USER_STARTED 10", "USER_SWITCHED 10")
    assert await device.activity.user_state(10) == RUNNING_UNLOCKED
    assert await device.storage.is_unlocked(10)


async def test_a_user_in_place_of_its_id_is_told_so(sim_device):
    ada = await sim_device.users.create("Ada")
    with pytest.raises(systemserver.IllegalArgumentError, match=r"pass its `\.id`"):
        await sim_device.activity.switch_user(ada)
    with pytest.raises(systemserver.IllegalArgumentError, match=r"as an integer$"):
        await sim_device.activity.switch_user("10")
