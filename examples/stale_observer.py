"""An observer with a race, for `systemserver chaos examples/stale_observer.py` to find.

`systemserver chaos examples/stale_observer.py:fixed` runs the mended one.
"""

import anyio

import systemserver


class Greeter(systemserver.UserSwitchObserver):
    """Shows the name of the user in front, as a status bar would."""

    def __init__(self, device: systemserver.Device) -> None:
        self.device = device
        self.latest_user = 0
        self.greeting = "Hello, Owner"
        self.busy = 0

    async def on_user_switching(self, user_id: int) -> None:
        self.latest_user = user_id
        self.busy += 1
        user = await self.device.users.get(user_id)
        self.greet(user)
        self.busy -= 1

    def greet(self, user: systemserver.User) -> None:
        # The bug. A switch waits for this observer, so it looks safe; but it waits only 3 s.
        self.greeting = f"Hello, {user.name}"


class CarefulGreeter(Greeter):
    def greet(self, user: systemserver.User) -> None:
        if user.id == self.latest_user:
            super().greet(user)


async def scenario(device: systemserver.Device) -> None:
    await switch_twice(device, Greeter(device))


async def fixed(device: systemserver.Device) -> None:
    await switch_twice(device, CarefulGreeter(device))


async def switch_twice(device: systemserver.Device, greeter: Greeter) -> None:
    names = {0: "Owner"}
    for name in ("Ada", "Ben"):
        names[(await device.users.create(name)).id] = name
    async with device.activity.observe_switches(greeter):
        for user_id in list(names)[1:]:
            await device.activity.switch_user(user_id)
        while greeter.busy:
            await anyio.sleep(0.1)
    assert greeter.greeting == f"Hello, {names[greeter.latest_user]}"
