import pytest

from policy.helpers import POLICY_ONLY
from systemserver.scenarios.sample_admin import ADMIN, ADMIN_MANIFEST


@pytest.fixture
def systemserver_config(systemserver_config):
    return systemserver_config | POLICY_ONLY


@pytest.fixture
async def phone(sim_device):
    """A simulated device that has the admin's app."""
    await sim_device.packages.install(ADMIN_MANIFEST)
    return sim_device


@pytest.fixture
async def work(phone):
    return await phone.policy.provision_work_profile(ADMIN)
