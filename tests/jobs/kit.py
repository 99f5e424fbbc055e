WORKER = "com.example.worker"
WORK = f"{WORKER}/.Work"
FOR_EVER = {"takes_s": 10**6}


async def story(device, user_id=-1):
    """What has reached job services, as in "start 1" and "stop 1 timeout"."""
    await device.wait_until_idle()
    events = await device.apps.events(user=user_id)
    return [
        f"{event.callback.split('_')[1]} {event.subject}"
        for event in events
        if event.callback.endswith("_job")
    ]


async def states(device, user_id=None):
    await device.wait_until_idle()
    return {job.id: job.state for job in await device.jobs.list(user=user_id)}
