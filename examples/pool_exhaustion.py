"""A service has 31 binder threads. With all of them in slow calls, a switch waits for one.

The switch needs nothing that is slow: it only has to queue.
"""

import anyio

import systemserver

POOL_SIZE = 31


async def scenario(device: systemserver.Device, slow_calls: int = POOL_SIZE) -> None:
    ada = await device.users.create("Ada")
    await device.faults.add("delay 2s from=client to=user method=GetUsers")
    async with anyio.create_task_group() as tasks:
        for _ in range(slow_calls):
            tasks.start_soon(device.users.list)
        await anyio.sleep(0.1)
        await device.activity.switch_user(ada.id)


def main() -> None:
    for slow_calls in (POOL_SIZE - 1, POOL_SIZE):
        trace = systemserver.simulate(lambda device, n=slow_calls: scenario(device, n))
        [switch] = trace.operations("switch")
        print(f"{slow_calls} slow calls: {switch.explain().summary}")


if __name__ == "__main__":
    main()
