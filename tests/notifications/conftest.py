import pytest


@pytest.fixture
def systemserver_config(systemserver_config):
    disabled = [name for name in systemserver_config["disabled_services"] if name != "notification"]
    return systemserver_config | {"disabled_services": disabled}
