"""systemserver protoc greeter.proto
systemserver run scenario.py --config device.toml
systemserver chaos scenario.py --config device.toml
"""

from greeter_rpc import GreeterProxy

import systemserver


async def scenario(device: systemserver.Device) -> None:
    greeter = device.service("greeter", GreeterProxy)
    ada = await device.users.create("Ada")
    await device.activity.switch_user(ada.id)
    await device.wait_until_idle()
    try:
        first = await greeter.greet(user_id=ada.id)
    except systemserver.IllegalStateError:
        return  # Under chaos, a `fail` rule may have cost the service the news of Ada's unlock.
    await device.faults.clear()
    await device.kill("greeter")
    await device.wait_until_idle()
    await device.activity.start_user(ada.id)  # In case a power cut has stopped her.
    await device.wait_until_idle()
    second = await greeter.greet(user_id=ada.id)
    print(second.text, second.count)
    assert second.count == first.count + 1
