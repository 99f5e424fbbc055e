import re
from contextlib import suppress

import pytest

import systemserver
from storage.apps import MAIL, NOTES, directories_of, files_of, give_apps, output, started_user

pytestmark = pytest.mark.anyio

CE, DE, EXTERNAL = OWN = directories_of(10, "com.example.notes")
CLEARED = ("com.example.notes", 10123, 2)


async def fill(device, uid=1010123, directories=OWN):
    for directory in directories:
        await files_of(device, uid).write(f"{directory}/f", "text")
    await device.as_uid(uid).keystore.generate("k")


async def holdings(device, uid=1010123, directories=OWN):
    aliases = await device.as_uid(uid).keystore.aliases()
    return [*[await files_of(device, uid).list(each) for each in directories], aliases]


FULL, EMPTY = [["f"], ["f"], ["f"], ["k"]], [[], [], [], []]


async def test_an_app_owns_its_directories(device):
    await started_user(device, NOTES)
    app = files_of(device, 1010123)
    for directory in OWN:
        assert not await app.exists(f"{directory}/a/b/note")
        await app.make_directory(f"{directory}/a/b")
        await app.write(f"{directory}/a/b/note", "héllo")
        assert await app.read(f"{directory}/a/b/note") == "héllo".encode()
        assert await app.list(directory) == ["a"]
        await app.remove(f"{directory}/a")
        with pytest.raises(FileNotFoundError):
            await app.read(f"{directory}/a/b/note")
        with pytest.raises(OSError, match="busy"):
            await app.remove(directory)
    _total, row = await output(device, "ls -l /data/user/10")
    assert re.fullmatch(r"drwx------ 1 u10_a123 u10_a123 .* com\.example\.notes", row)


@pytest.mark.parametrize("uid", [10123, 1010124, 1110123, 1001000, 1101000, 1000000, 2000])
async def test_no_other_app_or_user_gets_in(sim_device, uid):
    await give_apps(sim_device, 0, NOTES)
    await started_user(sim_device, NOTES, MAIL, ("com.android.settings", 1000, 1))
    await started_user(sim_device, NOTES)
    await fill(sim_device)
    other = files_of(sim_device, uid)
    for directory in OWN:
        for attempt in (other.read, other.exists, other.remove, other.make_directory):
            for name in ("f", "absent"):
                with pytest.raises(PermissionError):
                    await attempt(f"{directory}/{name}")
        with pytest.raises(PermissionError):
            await other.write(f"{directory}/f", "mine")
        for path in (directory, f"{directory}/.."):
            with pytest.raises(PermissionError):
                await other.list(path)
    for path in ("/data", "/data/system/users", "/data/system_de/10", "/data/media/10"):
        with pytest.raises(PermissionError):
            await other.list(path)
    assert await holdings(sim_device) == FULL


async def test_the_systems_app_id_stays_in_its_own_user(sim_device):
    await started_user(sim_device, ("com.android.settings", 1000, 1))
    await files_of(sim_device, 1001000).write("/data/user/10/com.android.settings/f", "")
    assert "u10_system" in (await output(sim_device, "ls -l /data/user/10"))[1]
    await sim_device.storage.write(0, "diary", b"")
    with pytest.raises(systemserver.SecurityError):
        await sim_device.as_uid(1001000).storage.read(0, "diary")


async def test_the_record_lasts_and_an_unchanged_list_writes_nothing(sim_device):
    await started_user(sim_device, NOTES, MAIL)
    await fill(sim_device)
    await sim_device.cut_power()
    await sim_device.activity.start_user(10)
    await sim_device.wait_until_idle()
    before = list((await sim_device.trace()).events("disk"))
    await give_apps(sim_device, 10, MAIL, NOTES)
    assert list((await sim_device.trace()).events("disk")) == before
    assert await holdings(sim_device) == FULL


@pytest.mark.parametrize("steps", [[[CLEARED, MAIL]], [[MAIL], [NOTES, MAIL]]])
async def test_a_clear_or_an_uninstall_takes_files_and_keys_even_while_locked(sim_device, steps):
    mail = directories_of(10, MAIL[0])
    await started_user(sim_device, NOTES, MAIL)
    await fill(sim_device)
    await fill(sim_device, 1010124, mail)
    await sim_device.activity.stop_user(10)
    for apps in steps:
        await give_apps(sim_device, 10, *apps)
    await sim_device.activity.start_user(10)
    assert await holdings(sim_device) == EMPTY
    assert await holdings(sim_device, 1010124, mail) == FULL


async def test_a_shared_uid_keeps_its_keys_until_its_last_package_goes(sim_device):
    sibling = ("com.example.sibling", 10123, 1)
    keys = sim_device.as_uid(1010123).keystore
    await started_user(sim_device, NOTES, sibling)
    await fill(sim_device)
    await give_apps(sim_device, 10, sibling)
    assert await keys.aliases() == ["k"]
    await give_apps(sim_device, 10)
    assert await keys.aliases() == []
    await keys.generate("made on the way out")
    await give_apps(sim_device, 10, ("com.example.heir", 10123, 1))
    assert await keys.aliases() == []


@pytest.mark.parametrize("action", ["kill", "power-cut", "io-error"])
async def test_a_clear_that_is_cut_short_is_wholly_done_or_undone(sim_device, action):
    await started_user(sim_device, NOTES)
    outcomes = []
    # The record, the four removals, and the record again.
    for nth in range(1, 7):
        await fill(sim_device)
        await sim_device.faults.add(f"{action} to=storage at=write when=during nth={nth}")
        with pytest.raises((systemserver.DeadObjectError, systemserver.DiskError)):
            await give_apps(sim_device, 10, ("com.example.notes", 10123, 1 + nth))
        await sim_device.wait_until_idle()
        await sim_device.faults.clear()
        await sim_device.activity.start_user(10)
        outcomes.append(await holdings(sim_device))
    assert outcomes == [FULL] + [EMPTY] * 5


@pytest.mark.parametrize("action", ["kill", "power-cut"])
@pytest.mark.parametrize("path", ["user_keys/10", "data/user/10", "keystore/10", "installd/10"])
async def test_the_heir_to_an_id_inherits_nothing(sim_device, action, path):
    await started_user(sim_device, NOTES)
    await fill(sim_device)
    await sim_device.files.write("/storage/emulated/10/Download/f", b"")
    await sim_device.faults.add(f"{action} to=storage at=write path={path} when=before nth=1")
    with suppress(systemserver.DeadObjectError):
        await sim_device.users.remove(10)
    await sim_device.wait_until_idle()
    assert list((await sim_device.trace()).events("fault"))
    await sim_device.reboot()

    assert (await sim_device.users.create("Bea")).id == 10
    await sim_device.activity.start_user(10)
    assert await output(sim_device, "ls /data/user/10; ls /storage/emulated/10/Download") == []
    assert await sim_device.as_uid(1010123).keystore.aliases() == []
    await give_apps(sim_device, 10, NOTES)
    assert await holdings(sim_device) == EMPTY


@pytest.mark.parametrize(
    ("apps", "reason"),
    [
        ([("..", 10123, 1)], "cannot name"),
        ([("a/b", 10123, 1)], "cannot name"),
        ([("", 10123, 1)], "cannot name"),
        ([("a.b", 100_000, 1)], "not an app id"),
        ([MAIL, MAIL], "listed twice"),
    ],
)
async def test_a_bad_list_changes_nothing(sim_device, apps, reason):
    await started_user(sim_device, NOTES)
    await fill(sim_device)
    with pytest.raises(systemserver.IllegalArgumentError, match=reason):
        await give_apps(sim_device, 10, *apps)
    assert await holdings(sim_device) == FULL


async def test_a_locked_directory_shows_encoded_names_and_no_content(sim_device):
    await started_user(sim_device, NOTES)
    await fill(sim_device)
    await sim_device.locks.set_pin(10, "1234")
    await sim_device.activity.stop_user(10)
    await sim_device.activity.start_user(10)

    app = files_of(sim_device, 1010123)
    assert await app.read(f"{DE}/f") == b"text"
    for path in (CE, f"{CE}/f", f"{CE}/absent", f"{EXTERNAL}/f"):
        for attempt in (app.read, app.list, app.exists, app.remove, app.make_directory):
            with pytest.raises(systemserver.StorageLockedError):
                await attempt(path)

    (directory,) = await output(sim_device, "ls /data/user/10")
    (file,) = await output(sim_device, f"ls /data/user/10/{directory}")
    assert re.fullmatch(r"[\w-]{22} [\w-]{22}", f"{directory} {file}")
    path = f"/data/user/10/{directory}/{file}"
    assert re.match(
        r"-rw------- 1 u10_a123 u10_a123 +4 ", (await output(sim_device, f"ls -l {path}"))[0]
    )
    for tool, word in [("cat", path), ("cat", f"{CE}/f"), ("touch", path), ("rm", path)]:
        result = await sim_device.shell(f"{tool} {word}")
        assert result.stderr == f"{tool}: {word}: Required key not available\n"

    await sim_device.locks.verify(10, "1234")
    await sim_device.wait_until_idle()
    assert await output(sim_device, "ls /data/user/10") == ["com.example.notes"]
    assert await holdings(sim_device) == FULL
