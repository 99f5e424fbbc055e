"""Past a limit on how many, the next is refused in plain words, and there is room again later.

Where reaching a limit takes seconds, the test lowers it.
"""

from contextlib import AsyncExitStack, nullcontext
from pathlib import Path

import anyio
import pytest

import systemserver
from jobs.kit import WORK
from support import (
    APP_UID,
    GatedObserver,
    Inbox,
    create_users,
    holding,
    listening,
    patient,
    wait_for_event,
)
from systemserver import DeadObjectError, IllegalStateError
from systemserver_binder import dispatch
from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.keystore_rpc import KeystoreProxy
from systemserver_protos.rpc import Servicer
from systemserver_protos.user_rpc import UserManagerProxy
from systemserver_services.activity import broadcasts, registry
from systemserver_services.api import file_server
from systemserver_services.api.callbacks import callback_list
from systemserver_services.jobscheduler import service as jobscheduler
from systemserver_services.notification import board
from systemserver_services.storage import keystore
from systemserver_services.user import followups
from systemserver_supervisor import fault_board, properties

pytestmark = pytest.mark.anyio
PING = "com.example.PING"
WORKER_FOLDER = Path(__file__).parents[1] / "jobs/worker"


async def test_receivers_and_observers_of_one_process(sim_device, monkeypatch):
    monkeypatch.setattr(registry, "REGISTRATIONS_PER_PROCESS_MAX", 20)
    activity = sim_device.activity
    registrations = {
        "receivers": lambda: activity.receive([PING], Inbox()),
        "observers": lambda: activity.observe_switches(systemserver.UserSwitchObserver()),
    }
    for kind, register in registrations.items():
        async with AsyncExitStack() as stack:
            for _ in range(20):
                await stack.enter_async_context(register())
            with pytest.raises(IllegalStateError, match=f"Too many {kind}, total of 20"):
                await stack.enter_async_context(register())
        async with register():
            pass


async def test_listeners_of_one_process(sim_device, monkeypatch):
    monkeypatch.setattr(callback_list, "LISTENERS_PER_LINK_MAX", 20)
    link = await sim_device._process.binder.connect("user")
    register = link.proxy(UserManagerProxy).register_user_lifecycle_listener
    listener = link.export(Servicer())
    for number in [*range(20), 0]:
        await register(name=str(number), listener=listener)
    with pytest.raises(IllegalStateError, match="Too many listeners, total of 20"):
        await register(name="one more", listener=listener)


@patient
async def test_queued_switches(sim_device):
    (ada,) = await create_users(sim_device, 1)
    activity, observer = sim_device.activity, GatedObserver()
    async with activity.observe_switches(observer):
        for _ in range(256):
            await activity.switch_user(ada, wait=False)
        with pytest.raises(IllegalStateError, match="256 switches are queued already"):
            await activity.switch_user(0, wait=False)
        observer.before.open()
        observer.switching.open()
    await sim_device.wait_until_idle()
    await activity.switch_user(0)


@patient
async def test_pending_broadcasts_do_not_hold_up_the_systems_own(sim_device, monkeypatch):
    monkeypatch.setattr(broadcasts, "BROADCASTS_PENDING_MAX", 20)
    (ada,) = await create_users(sim_device, 1)
    await sim_device.wait_until_idle()
    activity = sim_device.activity
    async with holding(sim_device, PING) as gate:
        for _ in range(20):
            await activity.broadcast(PING, ordered=True, wait=False)
        with pytest.raises(IllegalStateError, match=r"20 broadcasts .* a receiver is stuck"):
            await activity.broadcast(PING)
        await activity.switch_user(ada)
        gate.open()
        await sim_device.wait_until_idle()
    async with listening(sim_device, PING) as inbox:
        await activity.broadcast(PING)
    assert inbox.names == ["PING"]


async def test_sticky_intents_can_still_be_replaced(sim_device):
    for number in range(256):
        await sim_device.activity.broadcast(f"{PING}{number}", sticky=True, wait=False)
    with pytest.raises(IllegalStateError, match="256 sticky intents already"):
        await sim_device.activity.broadcast(PING, sticky=True)
    await sim_device.activity.broadcast(f"{PING}0", sticky=True)


@pytest.mark.parametrize("limit", ["TWO_WAY_CALLS_PER_UID_MAX", "TWO_WAY_CALLS_QUEUED_MAX"])
async def test_queued_two_way_calls(sim_device, monkeypatch, limit):
    await sim_device.wait_until_idle()
    monkeypatch.setattr(dispatch, limit, 5)
    app, other = sim_device.as_uid(APP_UID), sim_device.as_uid(APP_UID + 1)
    await sim_device.faults.add("delay 1s to=user method=GetProfiles")
    overflow = pytest.raises(DeadObjectError, match="user has too many two-way calls queued")

    async def ask(device):
        return await device.service("user", UserManagerProxy).get_profiles(user_id=0)

    async with anyio.create_task_group() as tasks:
        for _ in range(5):
            tasks.start_soon(ask, app)
        await anyio.sleep(0.5)
        with overflow:
            await ask(app)
        with nullcontext() if "PER_UID" in limit else overflow:
            await ask(other)
    assert await ask(app) == await ask(other)


async def test_queued_oneway_calls_end_the_link(sim_device, monkeypatch):
    await sim_device.wait_until_idle()
    monkeypatch.setattr(dispatch, "ONEWAY_CALLS_QUEUED_MAX", 5)
    link = await sim_device._process.binder.connect("activity")
    await sim_device.faults.add("delay 1s from=client method=FinishReceiver")
    for _ in range(7):
        await link.proxy(ActivityManagerProxy).finish_receiver()
    refusal = await wait_for_event(sim_device, "refused", method="FinishReceiver")
    assert "activity has too many oneway calls queued" in refusal["error"]
    await sim_device.wait_until_idle()
    assert not link.is_open
    assert await sim_device.activity.current_user() == 0


async def test_system_properties(sim_device, monkeypatch):
    await sim_device.shell("setprop debug.a 1")
    monkeypatch.setattr(properties, "PROPERTIES_MAX", 1)
    assert "1 properties already" in (await sim_device.shell("setprop debug.b 1")).stderr
    assert (await sim_device.shell("setprop debug.a 2; getprop debug.a")).stdout == "2\n"


async def test_fault_rules(sim_device, monkeypatch):
    monkeypatch.setattr(fault_board, "RULES_MAX", 3)
    for _ in range(3):
        await sim_device.faults.add("delay 1s method=GetProfiles")
    with pytest.raises(IllegalStateError, match="3 fault rules already; clear them"):
        await sim_device.faults.add("delay 1s method=GetProfiles")


async def test_changes_that_a_user_has_not_announced(sim_device, monkeypatch):
    monkeypatch.setattr(followups, "OWED_PER_USER_MAX", 3)
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.start_user(ada.id)
    await sim_device.wait_until_idle()
    async with sim_device.faults.hold(to="activity", method="BroadcastIntent"):
        with pytest.raises(IllegalStateError, match=f"3 changes to user {ada.id} are pending"):
            await restrict_apps(sim_device, ada.id, times=10)
    await sim_device.wait_until_idle()
    await restrict_apps(sim_device, ada.id, times=1)


async def restrict_apps(device, user_id, times):
    for number in range(times):
        await device.restrictions.set_for_app(user_id, f"com.example.app{number}", {"a": times})


async def test_keys_of_one_uid(sim_device, monkeypatch):
    monkeypatch.setattr(keystore, "KEYS_PER_UID_MAX", 1)
    keys = sim_device.service("storage", KeystoreProxy)
    await keys.generate_key(alias="a")
    with pytest.raises(IllegalStateError, match="uid 1000 has 1 keys already"):
        await keys.generate_key(alias="b")
    await keys.delete_key(alias="a")
    await keys.generate_key(alias="b")


@pytest.mark.systemserver(config={"disabled_services": [], "apps": [WORKER_FOLDER]})
async def test_jobs_and_notifications_of_one_user(sim_device, monkeypatch):
    monkeypatch.setattr(jobscheduler, "JOBS_PER_USER_MAX", 2)
    monkeypatch.setattr(board, "PER_USER_MAX", 2)
    for number in range(2):
        await sim_device.jobs.schedule(WORK, number, requires_idle=True)
        await sim_device.notifications.post("hello", id=number)
    with pytest.raises(IllegalStateError, match="a user may not have more than 2 jobs"):
        await sim_device.jobs.schedule(WORK, 2)
    with pytest.raises(IllegalStateError, match="user 0 has 2 notifications already"):
        await sim_device.notifications.post("hello", id=2)


async def test_bytes_of_a_file(sim_device, monkeypatch):
    monkeypatch.setattr(file_server, "FILE_BYTES_MAX", 10_000)
    append = "cat >> /data/local/tmp/log"
    assert (await sim_device.shell(append, stdin=bytes(10_000))).exit_code == 0
    assert "File too large" in (await sim_device.shell(append, stdin=b"x")).stderr
    assert (await sim_device.shell("wc -c < /data/local/tmp/log")).stdout == "10000\n"
