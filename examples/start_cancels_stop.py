"""A stop can be cancelled until its USER_STOPPING has finished. Here a receiver holds it there."""

import anyio

import systemserver


async def scenario(device: systemserver.Device) -> None:
    ada = await device.users.create("Ada")
    await device.activity.start_user(ada.id)
    await device.wait_until_idle()
    is_stopping, may_finish = anyio.Event(), anyio.Event()

    async def dawdle(broadcast: systemserver.Broadcast) -> None:
        is_stopping.set()
        await may_finish.wait()

    async def stop() -> None:
        try:
            await device.activity.stop_user(ada.id)
        except systemserver.OperationCancelledError as error:
            print(f"The stop's caller is told: {error}")

    async with (
        device.activity.receive([systemserver.Action.USER_STOPPING], dawdle),
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(stop)
        await is_stopping.wait()
        await device.activity.start_user(ada.id, wait=False)
        may_finish.set()


def main() -> None:
    trace = systemserver.simulate(scenario)
    print("User 10 went", " → ".join(e["new"] for e in trace.events("user_state", user=10)))
    [stop] = trace.operations("stop")
    print(stop.explain().summary)


if __name__ == "__main__":
    main()
