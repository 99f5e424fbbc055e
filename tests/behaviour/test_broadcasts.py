import sys
from contextlib import AsyncExitStack, asynccontextmanager

import anyio
import pytest
from anyio.streams.buffered import BufferedByteReceiveStream

import systemserver
from support import (
    FOREGROUND,
    NO_ABORT,
    OFFLOAD,
    PATIENT_TIMEOUTS,
    STOPPING,
    WAIT_S,
    action,
    create_users,
    event_log,
    holding,
    impatient,
    listening,
    log_lines,
    patient,
    settled_trace,
)
from systemserver import BroadcastResult

pytestmark = pytest.mark.anyio

PING = "com.example.PING"
HOLD = "com.example.HOLD"

STUCK_RECEIVER = """
import sys
import anyio
import systemserver

async def stuck(broadcast):
    broadcast.result.data = "never handed on"
    print("receiving", flush=True)
    await anyio.sleep_forever()

async def main():
    async with systemserver.connect(sys.argv[1]) as device:
        async with device.activity.receive([sys.argv[2]], stuck, priority=5):
            print("registered", flush=True)
            await anyio.sleep(120)

anyio.run(main)
"""


@asynccontextmanager
async def signing(device, priorities, aborter=None):
    """A receiver for each name, which adds that name to the result."""

    def receiver_for(name):
        async def receiver(broadcast):
            broadcast.result.code += 1
            broadcast.result.data = (broadcast.result.data or "") + name
            broadcast.result.extras[name] = True
            if name == aborter:
                broadcast.abort()

        return receiver

    async with AsyncExitStack() as stack:
        for name, priority in priorities.items():
            await stack.enter_async_context(
                device.activity.receive([PING], receiver_for(name), priority=priority, name=name)
            )
        yield


async def test_a_plain_broadcast_reaches_the_receivers_of_its_action_and_user(device):
    await device.users.create("Ada")
    await device.activity.start_user(10)
    extras = {"text": "å", "count": -3, "flag": False, "ratio": 0.5}
    async with (
        listening(device, PING) as everyone,
        listening(device, PING, user=0) as owner,
        listening(device, PING, user=10) as ada,
        listening(device, HOLD) as other,
    ):
        for user in (-1, 10, -2):
            await device.activity.broadcast(PING, extras, user=user, wait=False)
        await device.wait_until_idle()
    await device.activity.broadcast(PING)

    assert [b.user_id for b in everyone] == [-1, 10, 0]
    assert [b.user_id for b in owner] == [-1, 0]
    assert [b.user_id for b in ada] == [-1, 10]
    assert other == []
    assert (ada[0].extras, ada[0].ordered, ada[0].sticky) == (extras, False, False)
    assert ada[0].extras["flag"] is False
    with pytest.raises(systemserver.IllegalStateError):
        ada[0].abort()


async def test_an_ordered_broadcast_hands_its_result_down_the_priorities(device):
    initial = BroadcastResult(10, ">")
    assert await device.activity.broadcast(PING, ordered=True, initial_result=initial) == initial

    async with signing(device, {"c": -5, "a": 100, "b": 0}):
        result = await device.activity.broadcast(PING, ordered=True, initial_result=initial)
        unordered = await device.activity.broadcast(PING)
    assert result == BroadcastResult(13, ">abc", {"a": True, "b": True, "c": True})
    assert unordered == BroadcastResult()


async def test_an_abort_skips_later_receivers_unless_it_is_forbidden(device):
    async with signing(device, {"a": 3, "b": 2, "c": 1}, aborter="b"):
        aborted = await device.activity.broadcast(PING, ordered=True)
        whole = await device.activity.broadcast(PING, ordered=True, flags=NO_ABORT)
    assert (aborted.data, aborted.aborted) == ("ab", True)
    assert (whole.data, whole.aborted) == ("abc", False)


@patient
async def test_completion_waits_for_the_receivers_and_a_plain_send_does_not(device):
    finished = anyio.Event()

    async def send():
        await device.activity.broadcast(HOLD)
        finished.set()

    async with holding(device, PING) as plain, holding(device, HOLD) as awaited:
        await device.activity.broadcast(PING, wait=False)
        await plain.reached()
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(send)
            await awaited.reached()
            trace = await device.trace()
            assert not trace.events("broadcast_finished", action=HOLD)
            assert not finished.is_set()
            awaited.open()
    assert finished.is_set()


@pytest.mark.parametrize(
    ("flags", "timeout"), [(FOREGROUND, "broadcast_foreground"), (0, "broadcast_background")]
)
@impatient
async def test_a_stuck_receiver_gets_an_anr_and_the_rest_go_on(device, flags, timeout):
    async with signing(device, {"a": 9, "b": 1}), holding(device, PING, priority=5, name="stuck"):
        result = await device.activity.broadcast(PING, ordered=True, flags=flags)
    trace = await settled_trace(device)

    assert result.data == "ab"
    (expired,) = trace.events("timeout")
    assert (expired["timeout"], expired["waiting_for"]) == (timeout, "client/stuck")
    (began,) = trace.events("delivery_began", receiver="client/stuck")
    budget_s = getattr(device.config.timeouts, timeout)
    assert budget_s - 0.01 <= expired["time"] - began["time"] < budget_s + 1.5
    ((user, _pid, process, _flags, reason),) = event_log(trace, "am_anr")
    assert (user, process) == (0, "client")
    assert reason.startswith(f"Broadcast of Intent {{ act={PING} ")
    assert any(line.startswith("ANR in client") for line in log_lines(trace, priority="E"))


async def test_the_last_sticky_broadcast_greets_later_receivers_until_a_reboot(device):
    for level in (1, 2):
        await device.activity.broadcast(PING, {"level": level}, sticky=True)
    await device.activity.broadcast(PING, {"level": 3})
    async with listening(device, PING) as inbox:
        await device.wait_until_idle()
        await device.activity.broadcast(PING, {"level": 4}, sticky=True)
    assert [(b.extras["level"], b.sticky) for b in inbox] == [(2, True), (4, False)]

    await device.reboot()
    async with listening(device, PING) as inbox:
        await device.wait_until_idle()
    assert inbox == []


async def test_a_broadcast_to_a_stopped_user_reaches_nobody(device):
    await create_users(device, 1)
    async with listening(device, PING) as inbox:
        for ordered in (False, True):
            assert (await device.activity.broadcast(PING, user=10, ordered=ordered)).code == -2
        assert inbox == []
        await device.activity.start_user(10)
        assert (await device.activity.broadcast(PING, user=10)).code == 0
    assert [broadcast.user_id for broadcast in inbox] == [10]


@pytest.mark.parametrize(
    "ordered",
    [
        pytest.param(
            setting == "ordered",
            id=setting,
            marks=pytest.mark.systemserver(
                config=PATIENT_TIMEOUTS | {"lifecycle_broadcasts": setting}
            ),
        )
        for setting in ("ordered", "unordered")
    ],
)
async def test_lifecycle_broadcasts_follow_the_setting_and_are_awaited(device, ordered):
    names = ["USER_STARTING", "USER_INITIALIZE", "BOOT_COMPLETED", "ACTION_SHUTDOWN"]
    await device.users.create("Ada")
    async with (
        listening(device, *map(action, [*names, "USER_STOPPING"]), priority=1) as inbox,
        holding(device, action("USER_STOPPING")) as gate,
    ):
        await device.activity.start_user(10)
        await device.wait_until_idle()
        await device.activity.stop_user(10, wait=False)
        await gate.reached()
        assert await device.activity.user_state(10) == STOPPING
        gate.open()
        await device.wait_until_idle()

    assert sorted(inbox.names) == sorted([*names, "USER_STOPPING"])
    assert {broadcast.ordered for broadcast in inbox} == {ordered}
    assert await device.activity.user_state(10) is None


async def test_unordered_lifecycle_broadcasts_reach_two_clients_at_once(tmp_path):
    config = {"lifecycle_broadcasts": "unordered"}
    async with (
        systemserver.boot(tmp_path, config=config) as device,
        systemserver.connect(tmp_path) as other,
        holding(device, action("USER_STOPPING")) as first,
        holding(other, action("USER_STOPPING")) as second,
    ):
        await device.users.create("Ada")
        await device.activity.start_user(10)
        await device.activity.stop_user(10, wait=False)
        await first.reached()
        await second.reached()
        first.open()
        assert await device.activity.user_state(10) == STOPPING
        second.open()
        await device.wait_until_idle()
        assert await device.activity.user_state(10) is None


@patient
async def test_a_higher_lane_overtakes_but_does_not_starve_a_lower_one(device):
    async def order_of(**flags_by_name):
        async with listening(device, PING) as inbox, holding(device, HOLD) as gate:
            await device.activity.broadcast(HOLD, ordered=True, wait=False)
            await gate.reached()
            for name, flags in flags_by_name.items():
                await device.activity.broadcast(PING, {"name": name}, flags=flags, wait=False)
            gate.open()
            await device.wait_until_idle()
        return " ".join(broadcast.extras["name"] for broadcast in inbox)

    assert await order_of(offload=OFFLOAD, n1=0, n2=0, urgent=FOREGROUND) == "urgent n1 n2 offload"
    urgent = {f"u{number}": FOREGROUND for number in range(1, 6)}
    assert await order_of(normal=0, **urgent) == "u1 u2 u3 normal u4 u5"


async def test_a_killed_receiver_does_not_stall_an_ordered_broadcast(tmp_path):
    command = [sys.executable, "-c", STUCK_RECEIVER, str(tmp_path), PING]
    results = []

    async def send():
        results.append(await device.activity.broadcast(PING, ordered=True))

    async with (
        systemserver.boot(tmp_path) as device,
        signing(device, {"a": 9, "b": 1}),
        await anyio.open_process(command, stderr=None) as app,
    ):
        lines = BufferedByteReceiveStream(app.stdout)
        # Well short of the 60 s after which the broadcast would go on anyway.
        with anyio.fail_after(WAIT_S):
            async with anyio.create_task_group() as tasks:
                try:
                    assert await lines.receive_until(b"\n", 100) == b"registered"
                    tasks.start_soon(send)
                    assert await lines.receive_until(b"\n", 100) == b"receiving"
                finally:
                    app.kill()
        trace = await settled_trace(device)

    assert [result.data for result in results] == ["ab"]
    ended = trace.events("delivery_ended", action=PING)
    assert [event["outcome"] for event in ended] == ["delivered", "skipped", "delivered"]
    assert event_log(trace, "am_anr") == []


async def test_a_users_sticky_intents_end_with_its_stop(device):
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    for user_id in (ada.id, 0):
        await device.activity.broadcast("test.STICKY", user=user_id, sticky=True)
    await device.activity.stop_user(ada.id)
    replayed = []

    async def note(broadcast):
        replayed.append(broadcast.user_id)

    async with device.activity.receive(["test.STICKY"], note):
        await device.wait_until_idle()
    assert replayed == [0]


async def test_a_system_action_by_its_short_name_is_refused(sim_device):
    with pytest.raises(systemserver.IllegalArgumentError, match=r"Action\.USER_SWITCHED"):
        async with sim_device.activity.receive(["USER_SWITCHED"], anyio.sleep):
            pass
