"""The built-in scenarios.

They leave the judging to the checker, because an injected fault may reboot the device between any
two of their lines.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from systemserver.device.device import Device
from systemserver.scenarios.sample_admin import ADMIN, ADMIN_MANIFEST
from systemserver.scenarios.sample_apps import APP, activity_of, manifest_of
from systemserver_binder.errors import IllegalArgumentError, IllegalStateError, ServiceSpecificError


async def boot(device: Device) -> None:
    """A first boot, and then a second on the same files. Fault rules apply to both."""
    await device.reboot()


async def create(device: Device) -> None:
    await device.users.create("Alice")


async def switch(device: Device) -> None:
    alice = await device.users.create("Alice")
    await device.activity.switch_user(alice.id)


async def stop(device: Device) -> None:
    alice = await device.users.create("Alice")
    await device.activity.start_user(alice.id)
    await device.wait_until_idle()
    await device.activity.stop_user(alice.id)


async def remove(device: Device) -> None:
    alice = await device.users.create("Alice")
    await device.activity.start_user(alice.id)
    await device.wait_until_idle()
    await device.users.remove(alice.id)


async def guest(device: Device) -> None:
    """A guest comes to the front, is reset, is stopped on leaving it, and is removed."""
    async with _unless_rebooted(device):
        await device.screen.enter_guest()
        await device.wait_until_idle()
        await device.screen.reset_guest()
        await device.wait_until_idle()
        await device.screen.exit_guest(remove=True)


async def work_profile(device: Device) -> None:
    """A work profile is started, paused, resumed and removed."""
    if await device.users.main_user() is None:
        await device.users.set_main(await device.activity.current_user(), True)
    work = await device.users.create_profile("Work")
    await device.activity.start_user(work.id)
    await device.wait_until_idle()
    await device.users.set_quiet_mode(work.id, True)
    await device.users.set_quiet_mode(work.id, False)
    await device.wait_until_idle()
    await device.users.remove(work.id)


async def provision(device: Device) -> None:
    """An admin is installed, and gets a work profile."""
    if await device.users.main_user() is None:
        await device.users.set_main(await device.activity.current_user(), True)
    await device.packages.install(ADMIN_MANIFEST, user=await device.activity.current_user())
    await device.policy.provision_work_profile(ADMIN)


async def credential(device: Device) -> None:
    """A user with a PIN comes to the front, gives it at the keyguard, and changes it."""
    alice = await device.users.create("Alice")
    await device.locks.set_pin(alice.id, "2580")
    await device.activity.switch_user(alice.id)
    await device.wait_until_idle()
    async with _unless_rebooted(device):
        await device.screen.dismiss_keyguard("2580")
    await device.locks.set_password(alice.id, "correct horse", old="2580")


async def apps(device: Device) -> None:
    """An app boots with a new user, shows an activity, is left behind, and dies with its user."""
    await device.packages.install(manifest_of(APP), system=True)
    home = await device.activity.current_user()
    alice = await device.users.create("Alice")
    await device.activity.switch_user(alice.id)
    await device.wait_until_idle()
    async with _unless_rebooted(device):
        await device.apps.start_activity(activity_of(APP))
    await device.activity.switch_user(home)
    await device.wait_until_idle()
    await device.activity.stop_user(alice.id)


@asynccontextmanager
async def _unless_rebooted(device: Device) -> AsyncIterator[None]:
    """A boot removes an ephemeral guest and changes who is in front, so refusals may follow."""
    try:
        yield
    except (IllegalArgumentError, IllegalStateError, ServiceSpecificError):
        if len((await device.trace()).events("epoch_began")) == 1:
            raise
