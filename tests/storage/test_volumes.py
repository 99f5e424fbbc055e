import pytest

import systemserver
from storage.apps import MAIL, NOTES, files_of, give_apps, output, started_user
from systemserver import UserType

pytestmark = pytest.mark.anyio


async def test_emulated_storage_is_mounted_from_the_unlock_to_the_stop(sim_device):
    await sim_device.users.create("Ada")
    assert await output(sim_device, "ls /storage/emulated") == ["0"]
    await sim_device.activity.start_user(10)
    app = files_of(sim_device, 1010123)
    await app.write("/sdcard/Download/f", "ten")
    await sim_device.kill("storage")
    assert await output(sim_device, "ls /storage/emulated") == ["0", "10"]
    assert await output(sim_device, "cat /data/media/10/Download/f") == ["ten"]
    assert await files_of(sim_device, 1010124).read("/storage/self/primary/Download/f") == b"ten"
    assert await files_of(sim_device, 10123).list("/sdcard/Download") == []

    await sim_device.activity.stop_user(10)
    assert await output(sim_device, "ls /storage/emulated") == ["0"]
    assert not await app.exists("/sdcard/Download/f")


@pytest.mark.systemserver(config={"restart_policy": "android"})
async def test_a_framework_restart_unmounts(sim_device):
    await started_user(sim_device)
    await sim_device.kill("activity")
    await sim_device.wait_until_idle()
    assert await output(sim_device, "ls /storage/emulated") == ["0"]


@pytest.mark.parametrize("kind", [UserType.MANAGED, UserType.PRIVATE])
async def test_other_profiles_share_nothing(sim_device, kind):
    await sim_device.users.create_profile("P", type=kind)
    await sim_device.activity.start_user(10)
    await files_of(sim_device, 10123).write("/sdcard/f", "")
    assert not await files_of(sim_device, 1010123).exists("/sdcard/f")
    for uid, path in [(1010123, "/storage/emulated/0"), (10123, "/storage/emulated/10")]:
        with pytest.raises(PermissionError):
            await files_of(sim_device, uid).list(path)


async def test_a_clone_shares_all_but_its_apps_directories(sim_device):
    await sim_device.users.create_profile("C", type=UserType.CLONE)
    await sim_device.activity.start_user(10)
    for user_id in (0, 10):
        await give_apps(sim_device, user_id, NOTES)
    parent, clone = files_of(sim_device, 10123), files_of(sim_device, 1010123)
    await clone.write("/sdcard/DCIM/photo", "shared")
    assert await parent.read("/sdcard/DCIM/photo") == b"shared"
    assert await clone.read("/storage/emulated/0/DCIM/photo") == b"shared"

    own = "Android/data/com.example.notes/f"
    await parent.write(f"/sdcard/{own}", "parent's")
    await clone.write(f"/sdcard/{own}", "clone's")
    for app, user_id in [(clone, 0), (parent, 10)]:
        with pytest.raises(PermissionError):
            await app.read(f"/storage/emulated/{user_id}/{own}")
    for path in ("/sdcard/Android", "/sdcard/Android/data"):
        with pytest.raises(OSError, match="busy"):
            await clone.remove(path)

    await sim_device.users.remove(10)
    assert await parent.read(f"/sdcard/{own}") == b"parent's"
    assert await parent.read("/sdcard/DCIM/photo") == b"shared"


async def test_an_adopted_volume_follows_its_users_and_apps(sim_device):
    await started_user(sim_device, NOTES, MAIL)
    volume = await sim_device.storage.adopt_volume()
    assert volume.path == f"/mnt/expand/{volume.uuid}"
    await sim_device.users.create("Bea")
    assert await output(sim_device, f"ls {volume.path}/user_de") == ["0", "10", "11"]
    assert await output(sim_device, f"ls {volume.path}/user") == ["0", "10"]
    app, own = files_of(sim_device, 1010123), f"{volume.path}/user/10/com.example.notes"
    await app.write(f"{own}/f", "moved")
    with pytest.raises(PermissionError):
        await files_of(sim_device, 1010124).read(f"{own}/f")

    await sim_device.cut_power()
    assert volume in await sim_device.storage.volumes()
    with pytest.raises(systemserver.StorageLockedError):
        await app.read(f"{own}/f")
    await sim_device.activity.start_user(10)
    assert await app.read(f"{own}/f") == b"moved"

    await give_apps(sim_device, 10, ("com.example.notes", 10123, 2))
    assert await app.list(own) == []
    await sim_device.users.remove(10)
    assert await output(sim_device, f"ls {volume.path}/user") == ["0"]


async def test_sm_adopts_lists_and_forgets(sim_device):
    shell = sim_device.as_uid(2000)
    assert await output(shell, "sm list-disks; sm has-adoptable") == ["true"]
    (disk,) = await output(shell, "sm set-virtual-disk true; sm list-disks adoptable")
    internal, adopted, emulated = await output(
        shell, f"sm partition {disk} private; sm list-volumes"
    )
    assert (internal, emulated) == ("private mounted null", "emulated;0 mounted null")
    name, state, uuid = adopted.split()
    assert (name, state) == ("private:7,10", "mounted")
    assert await output(sim_device, "ls /mnt/expand") == [uuid]
    assert await output(shell, f"sm forget {uuid}; sm list-volumes private") == [internal]

    await sim_device.storage.adopt_volume()
    await output(shell, f"sm partition {disk} private; sm partition {disk} private")
    assert len(await output(sim_device, "ls /mnt/expand")) == 2
    assert await output(sim_device, "sm forget all; ls /mnt/expand") == []

    for line, reason in [
        ("sm", "usage: sm list-disks"),
        ("sm forget ..", "no adopted volume has the UUID '..'"),
        ("sm partition disk:1,1 private", "there is no disk 'disk:1,1'"),
        (f"sm partition {disk} public", "Unsupported partition type public"),
    ]:
        result = await shell.shell(line)
        assert (result.exit_code, reason in result.stderr) == (1, True), line
    with pytest.raises(systemserver.SecurityError):
        await sim_device.as_uid(10123).storage.adopt_volume()


async def test_a_volume_that_was_half_forgotten_is_erased(sim_device):
    volume = await sim_device.storage.adopt_volume()
    await sim_device.files.write(f"{volume.path}/user/0/f", b"")
    await sim_device.faults.add("kill to=storage at=write path=/mnt/expand when=before nth=1")
    with pytest.raises(systemserver.DeadObjectError):
        await sim_device.storage.forget_volume(volume.uuid)
    assert await output(sim_device, "ls /mnt/expand") == []
