"""Up to Android 13 a stop waits for its receivers one by one. Since 14 it asks them all at once.

Three processes each take a second over USER_STOPPING.
"""

from contextlib import AsyncExitStack

import anyio

import systemserver


async def save_state(broadcast: systemserver.Broadcast) -> None:
    await anyio.sleep(1)


async def scenario(device: systemserver.Device) -> None:
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    await device.wait_until_idle()
    async with AsyncExitStack() as stack:
        for name in ("mail", "music", "maps"):
            process = await stack.enter_async_context(device.new_client())
            receiving = process.activity.receive(
                [systemserver.Action.USER_STOPPING], save_state, name=name
            )
            await stack.enter_async_context(receiving)
        await device.activity.stop_user(ada.id)


def main() -> None:
    for mode in ("ordered", "unordered"):
        trace = systemserver.simulate(scenario, config={"lifecycle_broadcasts": mode})
        [stop] = trace.operations("stop")
        print(f"{mode}: {stop.explain()}\n")


if __name__ == "__main__":
    main()
