import subprocess

import pytest

import systemserver
from support import RUNNING_UNLOCKED, refused, user_ids

pytestmark = pytest.mark.anyio


async def test_a_full_disk_fails_what_must_be_stored_and_damages_nothing(device):
    ada, ben = await device.users.create("Ada"), await device.users.create("Ben")
    await device.storage.write(ada.id, "diary", b"old", area="de")
    await device.faults.add("disk-full when=during")

    with refused(5, "Cannot add user. Not enough space on disk."):
        await device.users.create("Cy")
    with pytest.raises(systemserver.DiskFullError, match=r"11\.xml: No space left on device"):
        await device.users.remove(ben.id)
    with pytest.raises(systemserver.DiskFullError):
        await device.storage.write(ada.id, "diary", b"new", area="de")
    await device.activity.switch_user(ada.id)
    await device.wait_until_idle()
    assert await device.activity.user_state(ada.id) == RUNNING_UNLOCKED

    await device.faults.clear()
    await device.cut_power()
    assert await user_ids(device, include_partial=True) == [0, ada.id, ben.id]
    assert await device.storage.read(ada.id, "diary", area="de") == b"old"


async def test_a_creation_that_runs_out_of_room_halfway_is_undone(device):
    await device.faults.add("disk-full to=package nth=1")
    with refused(5):
        await device.users.create("Ada")
    await device.wait_until_idle()
    assert await user_ids(device, include_partial=True) == [0]
    assert (await device.users.create("Ada")).serial == 11


@pytest.mark.systemserver(config={"timeouts.report": 10.0})
async def test_a_removal_that_is_stored_says_so_and_waits_for_room(device):
    ada = await device.users.create("Ada")
    await device.faults.add("disk-full to=user path=userlist.xml")
    with pytest.raises(systemserver.DiskFullError, match="user 10 is removed, but its files"):
        await device.users.remove(ada.id)
    with pytest.raises(systemserver.TimedOutError, match="No space left on device"):
        await device.wait_until_idle(timeout_s=0.5)
    await device.faults.clear()
    await device.wait_until_idle()
    assert await user_ids(device, include_partial=True) == [0]


async def test_a_creation_undone_before_it_was_listed_has_still_used_its_serial(device):
    await device.faults.add("disk-full to=user path=userlist.xml nth=1")
    with refused(5):
        await device.users.create("Ada")
    await device.wait_until_idle()
    await device.kill("user")
    assert (await device.users.create("Ada")).serial == 11


@pytest.fixture
def small_disk(tmp_path):
    mount = ["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", tmp_path]
    if subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("mounting a small file system needs root")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


async def test_a_disk_that_is_really_full_kills_nobody(small_disk):
    async with systemserver.boot(small_disk) as device:
        ada = await device.users.create("Ada")
        with pytest.raises(OSError, match="No space left"):
            (small_disk / "ballast").write_bytes(bytes(3_000_000))
        with refused(5):
            await device.users.create("Ben")
        await device.activity.switch_user(ada.id)
        await device.wait_until_idle()
        (small_disk / "ballast").unlink()
        await device.users.create("Ben")
        assert [process.restarts for process in await device.processes()] == [0] * 11
        assert (await device.trace()).verdict().status == "unknown"
