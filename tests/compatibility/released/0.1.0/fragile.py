async def scenario(device):
    await device.activity.current_user()
    assert not any(process.restarts for process in await device.processes())
