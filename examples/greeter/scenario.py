"""systemserver protoc greeter.proto
systemserver run scenario.py --config device.toml
systemserver chaos scenario.py --config device.toml
"""

from contextlib import suppress

from greeter_rpc import GreeterProxy

import systemserver


async def scenario(device: systemserver.Device) -> None:
    greeter = device.service("greeter", GreeterProxy)
    ada = await device.users.create("Ada")
    await device.activity.switch_user(ada.id)
    await device.wait_until_idle()
    # Under chaos a power cut may have stopped Ada, or a `fail` rule cost the service her unlock.
    with suppress(systemserver.IllegalStateError):
        first = await greeter.greet(user_id=ada.id)
        await device.kill("greeter")
        second = await greeter.greet(user_id=ada.id)
        print(second.text, second.count)
        assert second.count == first.count + 1
