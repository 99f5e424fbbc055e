"""The built-in scenarios.

They leave the judging to the checker, because an injected fault may reboot the device between any
two of their lines.
"""

from systemserver.device.device import Device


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
    """A guest comes to the front, is stopped on leaving it, and is removed."""
    visitor = await device.users.create_guest()
    await device.activity.switch_user(visitor.id)
    await device.wait_until_idle()
    await device.activity.switch_user(0)
    await device.wait_until_idle()
    await device.users.remove(visitor.id)
