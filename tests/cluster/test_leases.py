"""What no test can do to a real host: reboot it."""

from types import SimpleNamespace

import anyio
import pytest

from systemserver_protos.cluster_pb2 import JoinRequest
from systemserver_supervisor.remote.cluster import Cluster
from systemserver_supervisor.remote.leases import RemoteHost

pytestmark = pytest.mark.anyio


def applicant(lease_id, boot):
    return JoinRequest(name="user", lease_id=lease_id, directory_id="d", host_boot_id=boot)


async def test_from_another_boot_it_waits_out_the_lease_and_costs_the_epoch(sim_device):
    host = RemoteHost(Cluster({"supervisor": "127.0.0.1:1"}), apps=None)
    first = await host.spawn(SimpleNamespace(name="user", epoch=1))
    await host.place(applicant("a", "boot 1"))
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(host.place, applicant("b", "boot 1"))
        assert (await first.wait()).description == "its successor has joined"
        second = await host.spawn(SimpleNamespace(name="user", epoch=1))
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(host.place, applicant("c", "boot 2"))
        assert (await second.wait()).description == "its lease lapsed"
        third = await host.spawn(SimpleNamespace(name="user", epoch=1))
        assert (await third.wait()).lost_power
        fourth = await host.spawn(SimpleNamespace(name="user", epoch=2))
    assert fourth.id == "c"
