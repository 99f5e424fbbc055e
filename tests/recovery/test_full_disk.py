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
