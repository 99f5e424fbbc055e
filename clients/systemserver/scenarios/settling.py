"""What follows a scenario or a test: the faults end, and the device must come to rest and work."""

from contextlib import suppress

from systemserver.device.device import Device
from systemserver_binder.errors import DeviceError, ServiceSpecificError, TimedOutError
from systemserver_services.api import UserFlag
from systemserver_services.api.users import CreateRefusal


async def settle(device: Device) -> None:
    """Lets the work that is pending meet the faults too, ends them, and audits the device."""
    if await device.faults.list():
        with suppress(TimedOutError):
            await device.wait_until_idle(timeout_s=device.config.timeouts.report)
    await device.faults.clear()
    for process in await device.processes():
        if process.state == "paused":
            await device.resume(process.name)
    await device.audit()


async def probe(device: Device) -> None:
    """Shows that a user can still be created and switched to."""
    try:
        await device.users.create("Probe", even_when_disallowed=True)
    except ServiceSpecificError as refusal:
        if refusal.code != CreateRefusal.MAX_USERS:
            raise
    users = await device.users.list()
    full_users = [user for user in users if UserFlag.FULL in user.flags]
    target = [user.id for user in full_users if UserFlag.DISABLED not in user.flags][-1]
    await device.activity.switch_user(target)
    if await device.activity.current_user() != target:
        raise DeviceError(f"after the faults, a switch to user {target} did not take effect")
