"""A delay is planted, and `explain` must name it."""

import re

import anyio
import pytest

import systemserver
from apps.kit import APP, MAIN, manifest, receiver
from support import patient
from systemserver import Action

pytestmark = pytest.mark.anyio

# Longer than what a busy machine adds to any other step.
DELAY_S = 3


class Slow(systemserver.UserSwitchObserver):
    def __init__(self, delay_s=DELAY_S):
        self.delay_s = delay_s

    async def on_user_switching(self, user_id):
        await anyio.sleep(self.delay_s)


async def explained(device, kind):
    await device.wait_until_idle()
    operation = max((await device.trace()).operations(kind), key=lambda each: each.began_s)
    explanation = operation.explain()
    assert sum(d.seconds for d in explanation.delays) == pytest.approx(
        operation.duration_s, abs=1e-4
    )
    return explanation


def worst(explanation):
    return explanation.delays[0].kind, explanation.delays[0].culprit


@patient
async def test_a_slow_observer_among_quick_ones_and_its_margin(device):
    ada = await device.users.create("Ada")
    async with (
        device.activity.observe_switches(Slow(0), name="quick"),
        device.activity.observe_switches(Slow(), name="slow"),
    ):
        await device.activity.switch_user(ada.id)
    explanation = await explained(device, "switch")
    assert worst(explanation) == ("observer", "slow")
    margin = explanation.margins[0]
    assert (margin.timeout, margin.budget_s) == ("user_switch", 60.0)
    assert margin.used_s >= DELAY_S
    assert margin.used_s + margin.left_s == pytest.approx(60.0)


async def test_an_observer_that_times_out_is_named_with_its_pid(sim_device):
    ada = await sim_device.users.create("Ada")
    async with sim_device.activity.observe_switches(Slow(10), name="slow"):
        await sim_device.activity.switch_user(ada.id)
    explanation = await explained(sim_device, "switch")
    [client] = (await sim_device.trace()).events("process_started", process="client")
    assert explanation.summary.startswith("switch 0 to 10 took 3.0")
    assert explanation.summary.endswith(f"`slow` (client, pid {client['pid']}), which timed out")
    assert explanation.margins[0].expired


async def test_a_slow_receiver_in_a_stop(device):
    async def dawdle(broadcast):
        await anyio.sleep(DELAY_S)

    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    async with device.activity.receive([Action.USER_STOPPING], dawdle):
        await device.activity.stop_user(ada.id)
    assert worst(await explained(device, "stop")) == ("receiver", "dawdle")


@pytest.mark.parametrize(
    ("kind", "rule"),
    [
        ("switch", "delay 2s to=window method=SetCurrentUser"),
        ("switch", "delay 2s to=package method=OnUserSwitching when=after"),
        ("switch", "delay 2s to=storage method=ReconcileAppData"),
        ("start", "delay 2s to=storage method=UnlockCeStorage"),
        ("create", "delay 2s from=user to=package nth=1"),
        ("remove", "delay 2s to=storage method=LockCeStorage"),
    ],
)
@pytest.mark.systemserver(seeds=2)
async def test_a_delayed_call(sim_device, kind, rule):
    await sim_device.faults.add(rule)
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(ada.id)
    await sim_device.wait_until_idle()
    if kind == "remove":
        await sim_device.activity.switch_user(0)
        await sim_device.users.remove(ada.id)
    explanation = await explained(sim_device, kind)
    assert worst(explanation) == ("fault", rule)
    assert explanation.delays[0].seconds == pytest.approx(2, abs=0.01)


async def test_a_delay_beside_the_switch_is_not_blamed_on_it(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.faults.add("delay 5s to=storage method=UnlockCeStorage")
    async with sim_device.activity.observe_switches(Slow(0.6), name="slow"):
        await sim_device.activity.switch_user(ada.id)
    assert worst(await explained(sim_device, "switch")) == ("observer", "slow")


async def test_a_paused_service(device):
    ada = await device.users.create("Ada")
    await device.faults.add(f"pause {DELAY_S}s to=window method=SetCurrentUser")
    await device.activity.switch_user(ada.id)
    assert worst(await explained(device, "switch")) == ("pause", "window")


@pytest.mark.parametrize("victim", ["window", "activity"])
async def test_a_service_that_dies_and_is_slow_to_return(sim_device, victim):
    ada = await sim_device.users.create("Ada")
    await sim_device.faults.add(f"kill {victim} to=window method=SetCurrentUser")
    await sim_device.faults.add(f"delay 300ms from=supervisor to={victim} nth=1")
    await sim_device.activity.switch_user(ada.id, wait=False)
    explanation = await explained(sim_device, "switch")
    assert victim in explanation.delays[0].culprit
    assert ("restart", victim) in [(each.kind, each.culprit) for each in explanation.delays]


async def test_a_dialog_that_outlasts_its_timeout_names_the_fault(sim_device):
    ada = await sim_device.users.create("Ada")
    await sim_device.faults.add("delay 4s to=systemui method=ShowUserSwitchingDialog")
    await sim_device.activity.switch_user(ada.id)
    explanation = await explained(sim_device, "switch")
    assert worst(explanation) == ("handler", "systemui.ShowUserSwitchingDialog")
    assert "timed out, under the fault `delay 4s" in explanation.summary


@pytest.mark.parametrize(
    "rule", ["fail to=storage method=CreateUserStorageKeys", "disk-full to=user nth=1"]
)
async def test_a_refusal_names_the_fault_behind_it(sim_device, rule):
    await sim_device.faults.add(rule)
    with pytest.raises(systemserver.SystemServerError):
        await sim_device.users.create("Ada")
    summary = (await explained(sim_device, "create")).summary
    assert summary.startswith("create was refused after ")
    assert f", under the fault `{rule}`; " in summary


async def test_a_switch_that_has_not_ended(sim_device):
    ada = await sim_device.users.create("Ada")
    async with sim_device.faults.hold(to="window", method="SetCurrentUser") as held:
        await sim_device.activity.switch_user(ada.id, wait=False)
        await held.reached()
        await anyio.sleep(4)
        await sim_device.users.list()
        [switch] = (await sim_device.trace()).operations("switch")
    assert switch.outcome == "unfinished"
    assert worst(switch.explain()) == ("handler", "window.SetCurrentUser")


async def test_an_apps_receiver(sim_device):
    action = "com.example.PING"
    await sim_device.packages.install(manifest(MAIN, receiver(action)), system=True)
    await sim_device.faults.add("delay 1s to=activity method=AttachApplication")
    await sim_device.activity.broadcast(systemserver.Intent(action, package=APP), user=0)
    explanation = await explained(sim_device, "broadcast")
    assert explanation.operation.title == "broadcast com.example.PING for user 0"
    assert "AttachApplication" in explanation.summary


@pytest.mark.parametrize(
    ("kind", "method"), [("create", "CreateUser"), ("switch", "SwitchUser"), ("stop", "StopUser")]
)
async def test_a_delay_on_the_request_itself(sim_device, kind, method):
    await sim_device.faults.add(f"delay 2s method={method}")
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(ada.id)
    await sim_device.activity.switch_user(0)
    await sim_device.activity.stop_user(ada.id)
    explanation = await explained(sim_device, kind)
    assert explanation.operation.events[0]["method"] == method
    assert explanation.delays[0].kind == "fault"
    assert explanation.delays[0].seconds == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        ("create", "CreateNewUser"),
        ("start", "OnBeforeStartUser"),
        ("stop", "LockCeStorage"),
        ("remove", "CleanUpUser"),
    ],
)
async def test_an_operation_that_is_stuck_is_listed_as_unfinished(sim_device, kind, method):
    await sim_device.faults.add(f"hold method={method}")
    with anyio.move_on_after(5):
        ada = await sim_device.users.create("Ada")
        await sim_device.activity.start_user(ada.id)
        await sim_device.activity.stop_user(ada.id)
        await sim_device.users.remove(ada.id)
    trace = await sim_device.trace()
    [stuck] = [each for each in trace.operations() if each.outcome == "unfinished"]
    assert stuck.title == f"{kind} user 10"
    assert re.search(rf"since calling \w+\.{method}\b", stuck.explain().summary)
    assert str(stuck.explain()).startswith(f"{stuck.title} had not ended after")
