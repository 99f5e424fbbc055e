import gc

import pytest

from support import CORE_ONLY

pytest_plugins = ["pytester"]

TIMEOUTS = {
    # A hang is reported by the device, with its cause, before pytest ends the test.
    "timeouts.idle": 30.0,
    "timeouts.operation": 120.0,
    # Or their calls would fall into whatever step a test has reached when the timer fires.
    "timeouts.user_completed_event": 10.0**6,
    "timeouts.background_user_completed_event": 10.0**6,
}


def pytest_collection_finish():
    # Or each full collection would walk through all the tests, which live to the end.
    gc.freeze()


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
def systemserver_config():
    """The core services alone. A folder that tests another overrides this."""
    return TIMEOUTS | CORE_ONLY


@pytest.fixture
def device(each_device):
    """Here the name means both hosts."""
    return each_device
