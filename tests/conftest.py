import pytest

import systemserver

# Processes wait in real time, so the waits that tests sit through are short.
SHORT_TIMEOUTS = {
    "timeouts.user_switch": 1.0,
    "timeouts.silent_observer": 0.5,
    "timeouts.broadcast_foreground": 1.5,
    "timeouts.broadcast_background": 2.0,
    "timeouts.idle": 30.0,
    "timeouts.operation": 60.0,
}


def pytest_configure(config):
    config.addinivalue_line("markers", "systemserver(profile, config): how to boot the device")


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
async def device(request):
    marker = request.node.get_closest_marker("systemserver")
    config = SHORT_TIMEOUTS | (marker.kwargs.get("config", {}) if marker else {})
    async with systemserver.boot(config=config) as device:
        yield device


@pytest.fixture
async def real_device(device):
    return device
