"""One app in two users, and a locked user's apps, tried from inside."""

import shutil

import pytest

import systemserver
from apps.kit import (
    PROBE,
    PROBE_DIRECTORY,
    inside,
    preinstall,
    running,
    second_user,
    story,
    with_probe,
)
from support import APP_UID

pytestmark = [pytest.mark.anyio, with_probe]

PIN = "2580"
SECRET = "the owl flies at midnight"


def diary(user_id):
    return f"/data/user/{user_id}/{PROBE}/diary"


async def test_one_app_in_two_users_is_two_processes_that_share_nothing(device):
    ada = await second_user(device)
    own, other = [
        await device.content.call(f"content://{id_}@probe", "aliases") for id_ in (0, ada)
    ]
    assert own["pid"] != other["pid"]
    assert other["uid"] == ada * 100_000 + own["uid"]
    processes = {process.name: (process.pid, process.uid) for process in await device.processes()}
    assert processes[f"{PROBE}@0"] == (own["pid"], own["uid"])
    assert processes[f"{PROBE}@{ada}"] == (other["pid"], other["uid"])

    for user_id, stranger in ((0, ada), (ada, 0)):
        assert (
            await inside(device, user_id, "write", diary(user_id), text=f"of {user_id}")
            == "ok None"
        )
        assert await inside(device, user_id, "read", diary(user_id)) == f"ok b'of {user_id}'"
        for path in (
            diary(stranger),
            f"/data/user_de/{stranger}/{PROBE}/early",
            f"/storage/emulated/{stranger}/x",
        ):
            assert await inside(device, user_id, "read", path) == "PermissionError"
            assert await inside(device, user_id, "write", path) == "PermissionError"

        await device.content.insert(f"content://{user_id}@probe/notes", {"owner": user_id})
        assert await inside(device, user_id, "query", "content://probe/notes") == (
            f"ok [{{'owner': {user_id}, 'by': 1000}}]"
        )
        assert (
            await inside(device, user_id, "query", f"content://{stranger}@probe") == "SecurityError"
        )

    assert await inside(device, 0, "broadcast", "com.example.PING", user=ada) == "SecurityError"
    await inside(device, 0, "generate", "key")
    sealed = (await inside(device, 0, "encrypt", "key", text=SECRET)).split("'")[1]
    assert await inside(device, ada, "aliases") == "ok []"
    assert await inside(device, ada, "decrypt", "key", text=sealed) == "ServiceSpecificError"
    await inside(device, ada, "generate", "key")
    assert await inside(device, ada, "decrypt", "key", text=sealed) == "ServiceSpecificError"
    assert await inside(device, 0, "decrypt", "key", text=sealed) == f"ok {SECRET.encode()!r}"


async def test_a_locked_user_runs_only_the_direct_boot_receiver(device):
    ada = await second_user(device)
    await inside(device, ada, "write", diary(ada), text=SECRET)
    await inside(device, ada, "generate", "key")
    await device.locks.set_pin(ada, PIN)
    await device.activity.stop_user(ada)
    before = len(await story(device, PROBE, user=ada))

    await device.activity.start_user(ada)
    assert (await story(device, PROBE, user=ada))[before:] == [
        "Early on_receive LOCKED_BOOT_COMPLETED"
    ]
    early, late = (f"/data/user_de/{ada}/{PROBE}/{name}" for name in ("early", "late"))
    assert await device.files.read(early) == b"StorageLockedError"
    assert await inside(device, ada, "encrypt", "key", text="x") == "ServiceSpecificError"
    with pytest.raises(systemserver.IllegalStateError, match="not directBootAware"):
        await device.apps.start_service(
            systemserver.Intent(component=f"{PROBE}/.Listener"), user=ada
        )

    await device.locks.verify(ada, PIN)
    assert (await story(device, PROBE, user=ada))[-1] == "Late on_receive BOOT_COMPLETED"
    assert await device.files.read(late) == f"ok {SECRET.encode()!r}".encode()


async def test_what_an_app_writes_is_not_on_the_hosts_disk_in_the_clear(tmp_path):
    async with systemserver.boot(tmp_path, config={"apps": [PROBE_DIRECTORY]}) as device:
        assert await inside(device, 0, "write", diary(0), text=SECRET) == "ok None"
        assert SECRET in await inside(device, 0, "read", diary(0))
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert any(PROBE in str(path) and "trace" not in path.parts for path in files)
    assert not [path for path in files if SECRET.encode() in path.read_bytes()]


async def test_a_user_with_a_removed_users_id_inherits_nothing(sim_device):
    device, ada = sim_device, await second_user(sim_device)
    await inside(device, ada, "write", diary(ada), text=SECRET)
    await inside(device, ada, "write", f"/storage/emulated/{ada}/photo", text=SECRET)
    await inside(device, ada, "generate", "key")
    await device.apps.force_stop(PROBE, user=ada)
    await device.users.remove(ada)
    await device.reboot()

    assert await second_user(device) == ada
    assert f"{PROBE}@{ada}" in await running(device), "it is not stopped, so it got BOOT_COMPLETED"
    assert await inside(device, ada, "read", diary(ada)) == "FileNotFoundError"
    assert (
        await inside(device, ada, "read", f"/storage/emulated/{ada}/photo") == "FileNotFoundError"
    )
    assert await inside(device, ada, "aliases") == "ok []"


async def test_losing_the_key_kills_the_users_apps(sim_device):
    device, ada = sim_device, await second_user(sim_device)
    await device.locks.set_pin(ada, PIN)
    before = await running(device)
    await device.kill("storage")
    after = await running(device)
    assert f"{PROBE}@{ada}" in before.keys() - after.keys()
    assert after[f"{PROBE}@0"].pid == before[f"{PROBE}@0"].pid


async def test_a_provider_answers_with_rows_errors_and_its_callers_uid(sim_device):
    content = sim_device.as_uid(APP_UID).content
    assert await content.insert("content://probe/notes", {"n": 1}) == "content://probe/notes/1"
    await content.insert("content://0@probe/notes", {"n": 2})
    assert await content.query("content://probe/notes", {"n": 2}) == [{"n": 2, "by": APP_UID}]
    assert await content.update("content://probe/notes", {"n": 3}) == 0
    with pytest.raises(systemserver.UnsupportedOperationError, match="nothing is forgotten"):
        await content.delete("content://probe/notes")
    for uri, message in (
        ("probe/notes", "is no content://"),
        ("content://nobody", "no provider for"),
    ):
        with pytest.raises(systemserver.IllegalArgumentError, match=message):
            await content.query(uri)
    with pytest.raises(systemserver.IllegalStateError, match="user 12 is not running"):
        await sim_device.content.query("content://12@probe")


async def test_a_providers_permissions_and_export_are_enforced(sim_device):
    device = sim_device
    await preinstall(
        device,
        '<provider android:name=".Closed" android:authorities="closed" android:exported="false" />',
        '<provider android:name=".Guarded" android:authorities="guarded" android:exported="true"'
        ' android:writePermission="android.permission.WRITE_CONTACTS" />',
    )
    assert await inside(device, 0, "query", "content://closed") == "SecurityError"
    assert await inside(device, 0, "query", "content://guarded") == "ok []"
    with pytest.raises(
        systemserver.SecurityError, match=r"requires android\.permission\.WRITE_CONTACTS"
    ):
        await device.as_uid(APP_UID).content.insert("content://guarded", {})


def test_interact_across_users_opens_another_users_provider_and_not_its_files(tmp_path):
    directory = shutil.copytree(PROBE_DIRECTORY, tmp_path / "probe")
    file = directory / "AndroidManifest.xml"
    file.write_text(file.read_text().replace("RECEIVE_BOOT_COMPLETED", "INTERACT_ACROSS_USERS"))

    async def scenario(device):
        ada = await second_user(device)
        await device.content.insert(f"content://{ada}@probe", {"owner": ada})
        assert f"'owner': {ada}" in await inside(device, 0, "query", f"content://{ada}@probe")
        assert await inside(device, 0, "broadcast", "com.example.PING", user=ada) == "ok None"
        assert await inside(device, 0, "read", diary(ada)) == "PermissionError"

    systemserver.simulate(scenario, config={"apps": [directory]})


@pytest.mark.parametrize(
    "name", ["SYSTEM", "MEMBER", "MANAGE_USERS", "CREATE_USERS", "DUMP", "REBOOT"]
)
async def test_an_app_cannot_grant_itself_the_systems_permissions(sim_device, name):
    text = (PROBE_DIRECTORY / "AndroidManifest.xml").read_text().replace(PROBE, "com.example.sly")
    own = (
        f'<permission android:name="android.permission.{name}" android:protectionLevel="normal" />'
    )
    text = text.replace("RECEIVE_BOOT_COMPLETED", name).replace(
        "<application", f"{own}<application"
    )
    try:
        await sim_device.packages.install(text.replace('"probe"', '"sly"'))
    except (systemserver.IllegalArgumentError, systemserver.ServiceSpecificError):
        return
    await sim_device.content.query("content://sly")
    (start,) = (
        call
        for call in (await sim_device.trace()).events("call", method="StartApp")
        if "sly" in call["args"]["package"]
    )
    assert "permissions" not in start["args"]
