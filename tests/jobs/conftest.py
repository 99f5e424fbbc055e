from pathlib import Path

import pytest


@pytest.fixture
def systemserver_config():
    return {
        "apps": [Path(__file__).parent / "worker"],
        "disabled_services": ["settings", "device_policy", "notification"],
    }
