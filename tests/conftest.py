import gc

import pytest

from support import CORE_ONLY

pytest_plugins = ["pytester"]

# Processes wait in real time, so the waits that tests sit through are short.
SHORT_TIMEOUTS = {
    "timeouts.user_switch": 1.0,
    "timeouts.silent_observer": 0.5,
    "timeouts.broadcast_foreground": 1.5,
    "timeouts.broadcast_background": 2.0,
    "timeouts.idle": 30.0,
    "timeouts.operation": 60.0,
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
    return SHORT_TIMEOUTS | CORE_ONLY


@pytest.fixture
def device(each_device):
    """Here the name means both hosts."""
    return each_device
