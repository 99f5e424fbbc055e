from xml.etree import ElementTree

import anyio
import pytest

import systemserver
from support import HANDLE, action, create_users, listening, refused, settled_trace, user_ids

pytestmark = pytest.mark.anyio

SECONDARY = "android.os.usertype.full.SECONDARY"
GUEST = "android.os.usertype.full.GUEST"
USERS = "data/system/users"


async def test_a_new_user_is_listed_and_announced_but_not_started(device):
    async with listening(device, action("USER_ADDED"), action("USER_REMOVED")) as inbox:
        ada = await device.users.create("Ada")
        guest = await device.users.create_guest()
        assert [(u.id, u.serial, u.name, u.type, u.flags) for u in await device.users.list()] == [
            (0, 0, "Owner", "android.os.usertype.full.SYSTEM", 0x4C13),
            (10, 10, "Ada", SECONDARY, 0x400),
            (11, 11, "Guest", GUEST, 0x404),
        ]
        assert await device.users.get(10) == ada
        assert list(await device.activity.user_states()) == [0]

        await device.users.remove(guest.id)
        await device.wait_until_idle()
    assert inbox.names == ["USER_ADDED", "USER_ADDED", "USER_REMOVED"]
    assert [broadcast.extras[HANDLE] for broadcast in inbox] == [10, 11, 11]
    assert await user_ids(device, include_partial=True) == [0, 10]


async def test_a_phone_holds_eight_users_and_one_guest(device):
    assert await create_users(device, 7) == [10, 11, 12, 13, 14, 15, 16]
    with refused(6, "Cannot add user. Maximum user limit is reached."):
        await device.users.create("Ninth")

    assert (await device.users.create_guest()).id == 17
    with refused(
        6, f"Cannot add more users of type {GUEST}. Maximum number of that type already exists."
    ):
        await device.users.create_guest()

    # A user stops counting as soon as its removal begins.
    await device.users.remove(12, wait=False)
    assert (await device.users.create("Eighth")).id == 18


@pytest.mark.systemserver(config={"max_users": 4})
async def test_concurrent_creations_share_no_id_and_keep_the_limit(device):
    created, codes = [], []

    async def create():
        try:
            created.append(await device.users.create("Twin"))
        except systemserver.ServiceSpecificError as error:
            codes.append(error.code)

    async with anyio.create_task_group() as tasks:
        for _ in range(6):
            tasks.start_soon(create)
    assert sorted((user.id, user.serial) for user in created) == [(10, 10), (11, 11), (12, 12)]
    assert codes == [6, 6, 6]


async def test_refusals_have_androids_codes_and_words(device):
    with refused(1, "Cannot create user of invalid user type: robot"):
        await device.users.create("A", type="robot")
    with refused(
        1, f"Cannot add user. Flags (604) and userTypeDetails ({GUEST}) are inconsistent."
    ):
        await device.users.create("A", type=GUEST, flags=0x200)
    with refused(1, "Cannot add user. Flags (c00) indicated SYSTEM user, which cannot be created."):
        await device.users.create("A", flags=0x800)
    with refused(6, "Cannot add user with FLAG_MAIN as main user already exists."):
        await device.users.create("A", flags=0x4000)

    ada = await device.users.create("Ada")
    assert (ada.id, ada.serial) == (10, 10)
    await device.activity.switch_user(10)
    for user_id, code in [(0, -4), (42, -3), (10, -1)]:
        with refused(code):
            await device.users.remove(user_id)
    with pytest.raises(systemserver.IllegalArgumentError):
        await device.users.get(42)
    assert await user_ids(device) == [0, 10]


async def test_an_id_returns_after_a_reboot_and_a_serial_never(device):
    await create_users(device, 2)
    await device.users.remove(10)
    third = await device.users.create("Third")
    assert (third.id, third.serial) == (12, 12)
    await device.users.remove(12)
    await device.activity.switch_user(11)

    await device.reboot()

    assert await user_ids(device) == [0, 11]
    assert await device.activity.user_states() == {0: 3}
    assert await device.activity.current_user() == 0
    fourth = await device.users.create("Fourth")
    assert (fourth.id, fourth.serial) == (10, 13)


@pytest.mark.systemserver(config={"max_users": 16})
async def test_odd_names_survive_a_reboot(device):
    names = ["", " ", "  padded  ", '<a b="c">&amp;\']]>', "a\r\nb\tc", "Åsa 李 🙂", "../0", "%s{}"]
    for name in names:
        assert (await device.users.create(name)).name == name
    assert (await device.users.create("é" * 150)).name == "é" * 100
    assert (await device.users.create(None)).name is None
    with pytest.raises(systemserver.IllegalArgumentError):
        await device.users.create("nul\0")

    await device.reboot()

    assert [user.name for user in await device.users.list()] == ["Owner", *names, "é" * 100, None]


async def test_removing_a_running_user_stops_it_first(device):
    await create_users(device, 1)
    await device.activity.start_user(10)
    await device.wait_until_idle()
    await device.users.remove(10)
    trace = await settled_trace(device)

    sent = [event["action"] for event in trace.events("broadcast_sent", user=10)]
    names = ["USER_STOPPING", "ACTION_SHUTDOWN", "USER_STOPPED", "USER_REMOVED"]
    assert sent[-4:] == [action(name) for name in names]
    assert await device.activity.user_state(10) is None
    with pytest.raises(systemserver.IllegalArgumentError):
        await device.activity.start_user(10)


async def test_the_files_are_in_androids_format(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await device.users.create("Ada")
        await device.users.create_guest()

    text = (tmp_path / USERS / "10.xml").read_text()
    assert text.startswith("<?xml version='1.0' encoding='utf-8' standalone='yes' ?>\n<user ")
    ada = ElementTree.fromstring(text)
    assert ada.items()[:4] == [
        ("id", "10"),
        ("serialNumber", "10"),
        ("flags", "1024"),
        ("type", SECONDARY),
    ]
    assert ada.keys()[4:] == [
        "created",
        "lastLoggedIn",
        "lastLoggedInFingerprint",
        "lastEnteredForeground",
        "profileBadge",
    ]
    assert int(ada.get("created")) > 10**12
    assert [child.tag for child in ada] == [
        "name",
        "restrictions",
        "userProperties",
        "ignorePrepareStorageErrors",
    ]
    assert ada.findtext("name") == "Ada"
    assert ada.find("restrictions").attrib == {"no_outgoing_calls": "true", "no_sms": "true"}

    assert ElementTree.parse(tmp_path / USERS / "0.xml").getroot().get("flags") == "19475"
    assert set(ElementTree.parse(tmp_path / USERS / "11.xml").find("restrictions").keys()) == {
        "no_outgoing_calls",
        "no_sms",
        "no_config_wifi",
        "no_install_unknown_sources",
        "no_config_credentials",
    }
    users = ElementTree.parse(tmp_path / USERS / "userlist.xml").getroot()
    assert users.tag == "users"
    assert users.attrib == {"nextSerialNumber": "12", "version": "11", "userTypeConfigVersion": "0"}
    assert [(child.tag, child.get("id")) for child in users] == [
        ("guestRestrictions", None),
        ("user", "0"),
        ("user", "10"),
        ("user", "11"),
    ]


async def test_a_partial_user_is_cleaned_up_at_the_next_boot(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await create_users(device, 2)
    file = tmp_path / USERS / "10.xml"
    file.write_text(file.read_text().replace(" profileBadge=", ' partial="true" profileBadge='))

    async with systemserver.boot(tmp_path) as device:
        trace = await settled_trace(device)
        assert await user_ids(device, include_partial=True) == [0, 11]
        assert not trace.events("broadcast_sent", action=action("USER_REMOVED"))
    assert not [path for path in (tmp_path / "data").rglob("*") if path.stem == "10"]
    assert 'id="10"' not in (tmp_path / USERS / "userlist.xml").read_text()


async def test_a_damaged_user_file_stops_the_boot_and_is_left_alone(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await device.users.create("Ada")
    file = tmp_path / USERS / "10.xml"
    whole = file.read_bytes()
    file.write_bytes(whole[:100])

    with pytest.raises(systemserver.DeviceError, match=r"data/system/users/10\.xml"):
        async with systemserver.boot(tmp_path):
            pass
    assert file.read_bytes() == whole[:100]

    file.write_bytes(whole)
    async with systemserver.boot(tmp_path) as device:
        assert (await device.users.get(10)).name == "Ada"


async def test_a_late_step_for_an_earlier_serial_harms_nobody(device):
    ada = await device.users.create("Ada")
    await device.storage.write(ada.id, "diary", b"mine")
    peers, stale = device._connection.peers, {"user_id": ada.id, "serial": ada.serial - 1}
    await peers.storage.destroy_user_storage_keys(**stale)
    await peers.storage.destroy_user_storage(**stale)
    await peers.package.clean_up_user(**stale)
    with pytest.raises(systemserver.IllegalArgumentError, match="has been removed"):
        await peers.storage.create_user_storage_keys(**stale)
    assert await device.storage.read(ada.id, "diary") == b"mine"
    assert len(await device.packages.list(user=ada.id)) == 6


@pytest.mark.systemserver(config={"max_users": 100})
async def test_user_and_activity_do_not_deadlock_with_both_pools_full(device):
    ada = await device.users.create("Ada")
    async with anyio.create_task_group() as tasks:
        for _ in range(80):
            tasks.start_soon(device.users.create, "One of many")
            tasks.start_soon(device.activity.switch_user, ada.id)
    assert len(await device.users.list()) == 82
