"""Small scenarios that pass on sound services. Each gives some rule a chance to fail."""

from contextlib import AsyncExitStack, suppress

import anyio

import systemserver
from support import action, create_users, holding, listening, wait_for_event
from systemserver.scenarios.sample_apps import APP, DAEMON, activity_of, manifest_of

PING = "com.example.PING"
PIN = "2580"


async def _dawdle(_argument):
    await anyio.sleep(1)


class SlowObserver(systemserver.UserSwitchObserver):
    on_before_user_switching = on_user_switching = staticmethod(_dawdle)


async def start(device):
    (user,) = await create_users(device, 1)
    await device.activity.start_user(user)
    await device.wait_until_idle()
    return user


async def restart(device):
    user = await start(device)
    await device.activity.stop_user(user)
    await device.activity.start_user(user)


async def slow_receivers(device):
    actions = [action(name) for name in ("PRE_BOOT_COMPLETED", "USER_STOPPING", "ACTION_SHUTDOWN")]
    async with device.activity.receive(actions, _dawdle):
        await device.activity.stop_user(await start(device))


async def cancelled_stop(device):
    user = await start(device)
    async with holding(device, action("USER_STOPPING")) as gate:
        await device.activity.stop_user(user, wait=False)
        await gate.reached()
        await device.activity.start_user(user)
        gate.open()


async def parked_start(device):
    user = await start(device)
    async with holding(device, action("ACTION_SHUTDOWN")) as gate:
        await device.activity.stop_user(user, wait=False)
        await gate.reached()
        await device.activity.start_user(user, wait=False)
        gate.open()


async def observed_switch(device):
    (user,) = await create_users(device, 1)
    async with device.activity.observe_switches(SlowObserver()):
        await device.activity.switch_user(user)
    return user


async def stop_of_current_user(device):
    user = await observed_switch(device)
    with suppress(systemserver.ServiceSpecificError):
        await device.activity.stop_user(user)


async def queued_switches(device):
    users = await create_users(device, 3)
    async with device.activity.observe_switches(SlowObserver()):
        for user in users:
            await device.activity.switch_user(user, wait=False)
        await device.wait_until_idle()


async def replaced_user(device):
    (user,) = await create_users(device, 1)
    await device.users.remove(user)
    await create_users(device, 1)


async def reboot_with_a_user(device):
    await create_users(device, 1)
    await device.reboot()


async def plain_broadcasts(device):
    await device.faults.add("delay 1s method=PerformReceive when=after")
    async with listening(device, PING):
        for _ in range(3):
            await device.activity.broadcast(PING, wait=False)
        await device.wait_until_idle()


async def ordered_broadcast(device, aborts=False):
    async def sign(broadcast):
        await anyio.sleep(1)
        broadcast.result.code += 1
        if aborts:
            broadcast.abort()

    async with AsyncExitStack() as stack:
        for priority in (1, 2):
            client = await stack.enter_async_context(device.new_client())
            receiver = client.activity.receive([PING], sign, priority=priority)
            await stack.enter_async_context(receiver)
        await device.activity.broadcast(PING, ordered=True)


async def aborted_broadcast(device):
    await ordered_broadcast(device, aborts=True)


async def crash_during_a_broadcast(device):
    async with holding(device, action("USER_ADDED")) as gate:
        await create_users(device, 1)
        await gate.reached()
        await device.kill("activity")
        gate.open()
        await device.wait_until_idle()


async def heard_creation(device):
    async with listening(device, action("USER_ADDED")):
        await create_users(device, 1)
        await device.wait_until_idle()


async def many_slow_calls(device):
    await device.faults.add("delay 1s to=user method=GetUsers when=after")
    async with anyio.create_task_group() as tasks:
        for _ in range(40):
            tasks.start_soon(device.users.list)


async def refused_call(device):
    with suppress(systemserver.SystemServerError):
        await device.users.get(99)


async def death_during_a_call(device):
    async def lock():
        with suppress(systemserver.DeadObjectError):
            await device.screen.lock()

    await device.faults.add("kill to=window method=LockNow")
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(lock)
        await wait_for_event(device, "death", name="window")
        await device.audit()
        tasks.cancel_scope.cancel()


async def switch_to_a_profile(device):
    work = await device.users.create_profile("Work")
    with suppress(systemserver.IllegalArgumentError):
        await device.activity.switch_user(work.id)


async def pre_created_user(device):
    user = await device.users.pre_create()
    await device.wait_until_idle()
    return user.id


async def switch_to_a_pre_created_user(device):
    with suppress(systemserver.IllegalArgumentError):
        await device.activity.switch_user(await pre_created_user(device))


async def locked_user_in_front(device):
    (user,) = await create_users(device, 1)
    await device.locks.set_pin(user, PIN)
    await device.activity.switch_user(user)
    await device.wait_until_idle()
    return user


async def wrong_guess(device):
    with suppress(systemserver.ServiceSpecificError):
        await device.locks.verify(await locked_user_in_front(device), "0000")


async def lost_key(device):
    await locked_user_in_front(device)
    await device.screen.dismiss_keyguard(PIN)
    await device.kill("storage")


async def profile_of_a_locked_parent(device):
    profile = await device.users.create_profile("Test", type=systemserver.UserType.TEST)
    await device.locks.set_pin(0, PIN)
    await device.reboot()
    await device.activity.start_user(profile.id)


async def quiet_profile(device):
    work = await device.users.create_profile("Work")
    await device.activity.start_user(work.id)
    await device.users.set_quiet_mode(work.id, True)


async def parent_in_the_background(device):
    """It needs a headless device, whose main user can be stopped."""
    work = await device.users.create_profile("Work")
    await device.activity.start_user(work.id)
    await device.activity.switch_user(0)
    return work.parent_id


async def stopped_parent(device):
    await device.activity.stop_user(await parent_in_the_background(device))


async def ephemeral_user(device):
    return (await device.users.create("Eve", flags=systemserver.UserFlag.EPHEMERAL)).id


async def stopped_ephemeral_user(device):
    user = await ephemeral_user(device)
    await device.activity.start_user(user)
    await device.activity.stop_user(user)


async def rebooted_ephemeral_user(device):
    await ephemeral_user(device)
    await device.reboot()


async def passenger(device):
    (user,) = await create_users(device, 1)
    await device.activity.start_user(user, display=2)
    return user


async def departed_passenger(device):
    await device.activity.stop_user(await passenger(device))


async def locked_user_with_apps(device):
    await device.packages.install(manifest_of(DAEMON), system=True)
    user = await start(device)
    await device.locks.set_pin(user, PIN)
    await device.activity.stop_user(user)
    await device.activity.start_user(user)
    await device.wait_until_idle()
    await device.activity.broadcast(systemserver.Intent(component=f"{DAEMON}/.Late"))


async def killed_daemon(device):
    await device.packages.install(manifest_of(DAEMON), system=True)
    await device.wait_until_idle()
    await device.reboot()
    await device.kill(f"{DAEMON}@0")


async def activity_left_behind(device):
    await device.packages.install(manifest_of(APP), system=True)
    await device.apps.start_activity(activity_of(APP))
    await device.activity.switch_user(await start(device))


async def uninstalled_daemon(device):
    await device.packages.install(manifest_of(DAEMON), system=True)
    await device.wait_until_idle()
    await device.packages.uninstall(DAEMON, user=0)
