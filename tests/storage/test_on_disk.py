"""What is in a real device's directory, and what a boot makes of strays there."""

import shutil
from pathlib import Path

import pytest

import systemserver
from storage.apps import NOTES, directories_of, files_of, output, started_user
from support import log_lines, settled_trace

pytestmark = pytest.mark.anyio


def stamps(directory):
    return [path.name for path in directory.glob(".~serial.*")]


async def test_no_text_is_on_the_hosts_disk_and_nothing_stays_of_a_user(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        volume = await device.storage.adopt_volume()
        await started_user(device, NOTES)
        for directory in (*directories_of(10, NOTES[0]), f"{volume.path}/user/10/{NOTES[0]}"):
            await files_of(device, 1010123).write(f"{directory}/diary", "dear diary")
        keys = device.as_uid(1010123).keystore
        await keys.generate("k", ce_bound=True)
        await keys.decrypt("k", await keys.encrypt("k", "dear diary"))

        assert len(list(tmp_path.rglob("diary"))) == 4
        for path in filter(Path.is_file, tmp_path.rglob("*")):
            assert b"dear diary" not in path.read_bytes(), path
        await device.users.remove(10)
        assert list(tmp_path.rglob("10")) == []


async def test_a_boot_destroys_strays_and_stamps_what_has_no_stamp(tmp_path):
    data = tmp_path / "data"
    async with systemserver.boot(tmp_path) as device:
        await started_user(device)
        await device.files.write("/data/user_de/10/old", b"from before stamps")
        await device.files.write("/data/system_de/10/f", b"")
        assert stamps(data / "user_de/10") == [".~serial.10"]
        assert await output(device, "ls -A /data/system_de/10") == ["f"]

        (data / "user_de/10/.~serial.10").rmdir()
        (data / "system_de/10/.~serial.10").rename(data / "system_de/10/.~serial.7")
        shutil.copytree(data / "user_de/10", data / "user/42")
        (data / "user/lost+found").mkdir()
        await device.kill("storage")
        await device.wait_until_idle()
        assert (data / "user/42").exists()

        await device.reboot()
        assert not (data / "user/42").exists()
        assert not (data / "system_de/10").exists()
        assert (data / "user/lost+found").exists()
        assert stamps(data / "user_de/10") == [".~serial.10"]
        assert await device.files.read("/data/user_de/10/old") == b"from before stamps"


async def test_a_foreign_stamp_is_wiped_only_for_a_user_that_never_logged_in(tmp_path):
    data = tmp_path / "data"
    async with systemserver.boot(tmp_path) as device:
        await started_user(device)
        await device.activity.stop_user(10)
        await device.users.create("Bea")
        for user_id in (10, 11):
            await device.files.write(f"/data/user_de/{user_id}/f", b"")
            directory = data / f"user_de/{user_id}"
            (directory / f".~serial.{user_id}").rename(directory / ".~serial.7")
            await device.activity.start_user(user_id)
        assert (data / "user_de/10/f").exists()
        assert not (data / "user_de/11/f").exists()
        assert stamps(data / "user_de/11") == [".~serial.11"]
        lines = log_lines(await settled_trace(device), process="user")
        assert any("stamped with serial number 7, not 10" in line for line in lines)

        (data / "misc/keystore/12").mkdir(parents=True)
        (data / "misc/keystore/12/10123").write_text("a removed user's")
        assert (await device.users.create("Cy")).id == 12
        assert await device.as_uid(1210123).keystore.aliases() == []
