import pytest

import systemserver
from support import create_users

pytestmark = pytest.mark.anyio

SECRET = b"the quick brown fox jumps over the lazy dog"


async def assert_only_de_is_readable(device):
    assert not await device.storage.is_unlocked(10)
    with pytest.raises(systemserver.IllegalStateError, match="locked"):
        await device.storage.read(10, "diary")
    with pytest.raises(systemserver.IllegalStateError, match="locked"):
        await device.storage.write(10, "diary", b"overwritten")
    assert await device.storage.read(10, "alarm", area="de") == b"07:00"


async def test_ce_storage_is_unreadable_after_a_stop_or_a_reboot(device):
    await device.users.create("Ada")
    await device.activity.start_user(10)
    await device.storage.write(10, "diary", SECRET)
    await device.storage.write(10, "alarm", b"07:00", area="de")

    await device.activity.stop_user(10)
    await assert_only_de_is_readable(device)
    await device.activity.start_user(10)
    assert await device.storage.read(10, "diary") == SECRET

    await device.reboot()
    await assert_only_de_is_readable(device)
    await device.activity.start_user(10)
    assert await device.storage.read(10, "diary") == SECRET
    assert (await device.properties())["sys.user.10.ce_available"] == "true"


async def test_a_path_stays_inside_its_users_area(device):
    await device.users.create("Ada")
    await device.storage.write(10, "notes/empty", b"")
    assert await device.storage.read(10, "notes/empty") == b""
    for user_id, area in [(0, "ce"), (10, "de"), (42, "ce")]:
        with pytest.raises(systemserver.IllegalArgumentError):
            await device.storage.read(user_id, "notes/empty", area=area)
    for path in ("", "/diary", "../0/diary", "notes/../diary", "a\0b"):
        with pytest.raises(systemserver.IllegalArgumentError):
            await device.storage.write(10, path, SECRET)


async def test_the_disk_holds_ciphertext_and_nothing_of_a_removed_user(tmp_path):
    data = tmp_path / "data"

    def paths_of(user_id):
        return {str(p.relative_to(data)) for p in data.rglob("*") if p.stem == str(user_id)}

    async with systemserver.boot(tmp_path) as device:
        for user_id in await create_users(device, 2):
            await device.activity.start_user(user_id)
            await device.storage.write(user_id, "diary", SECRET)
            await device.storage.write(user_id, "diary", SECRET, area="de")
        await device.wait_until_idle()

        sealed = [path.read_bytes() for path in data.rglob("diary")]
        assert len(set(sealed)) == 4
        # That takes in the trace and the journals.
        files = [path for path in tmp_path.rglob("*") if path.is_file()]
        assert not [path for path in files if SECRET in path.read_bytes()]
        assert paths_of(10) >= {
            "misc/vold/user_keys/10",
            "system_ce/10",
            "system_de/10",
            "user/10",
            "user_de/10",
            "media/10",
        }

        (data / "system_de/11/diary").write_bytes((data / "system_de/10/diary").read_bytes())
        with pytest.raises(systemserver.DiskError, match="damaged"):
            await device.storage.read(11, "diary", area="de")

        others = paths_of(11)
        await device.users.remove(10)
        assert paths_of(10) == set()
        assert paths_of(11) == others
        assert await device.storage.read(11, "diary") == SECRET
