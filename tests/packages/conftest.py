import pytest


@pytest.fixture
def device(sim_device):
    return sim_device
