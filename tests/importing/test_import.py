import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import systemserver
from support import RUNNING_UNLOCKED
from systemserver.configuration import ConfigError, load_config
from systemserver.importing.importer import import_users
from systemserver_binder.errors import DeviceError
from systemserver_services.package.restrictions_file import read_file
from systemserver_services.user.xml_format import parse_user

SAMPLES = Path(__file__).parents[3] / "shared" / "samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")

TYPE = "android.os.usertype"
GUEST_DEFAULTS = {"no_sms", "no_install_unknown_sources", "no_config_wifi", "no_outgoing_calls"}


def user(user_id, flags, kind=None, inside="", **attributes):
    attributes |= {"type": f"{TYPE}.{kind}"} if kind else {}
    more = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f'<user id="{user_id}" flags="{flags}"{more}>{inside}</user>'


def user_list(*user_ids, version=11, inside="", attributes='nextSerialNumber="20"'):
    users = "".join(f'<user id="{user_id}" />' for user_id in user_ids)
    return f'<users version="{version}" {attributes}>{inside}{users}</users>'


def secondary(name, user_id=10, **attributes):
    return user(user_id, 0x410, "full.SECONDARY", f"<name>{name}</name>", **attributes)


OWNER = user(0, 0x4C13, "full.SYSTEM")
TWO_USERS = {"userlist.xml": user_list(0, 10), "0.xml": OWNER, "10.xml": secondary("Ada")}


def write(folder, files):
    for name, text in files.items():
        if text is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
    return folder


def snapshot(folder):
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes())
        for path in (folder, *folder.rglob("*"))
    }


class Imported:
    """What an import said and wrote. It must leave its source as it was."""

    def __init__(self, source, device, profile="phone", config=None):
        before = snapshot(source)
        try:
            self.report = import_users(source, device, load_config(profile, config))
        finally:
            assert snapshot(source) == before
        self.folder = device / "data/system/users"

    def __getitem__(self, name):
        return ElementTree.parse(self.folder / f"{name}.xml").getroot()

    @property
    def ids(self):
        return [int(each.get("id")) for each in self["userlist"].iterfind("user")]

    def kind(self, user_id):
        root = self[user_id]
        return root.get("type").removeprefix(f"{TYPE}."), int(root.get("flags"))

    def restrictions(self, name, tag="restrictions"):
        return {key for each in self[name].iterfind(tag) for key in each.attrib}

    @property
    def guest_defaults(self):
        return self.restrictions("userlist", "guestRestrictions/restrictions")


@pytest.fixture
def imported(tmp_path):
    def run(files, **options):
        return Imported(write(tmp_path / "source", files), tmp_path / "device", **options)

    return run


@pytest.fixture
def at_version(tmp_path):
    def run(version, users, inside="", **options):
        files = {f"{user_id}.xml": text for user_id, text in users.items()}
        files["userlist.xml"] = user_list(*users, version=version, inside=inside)
        source = write(tmp_path / f"source-{version}", files)
        return Imported(source, tmp_path / f"device-{version}", **options)

    return run


@needs_samples
def test_the_files_of_an_android_11_emulator(tmp_path):
    found = Imported(SAMPLES / "users-android11", tmp_path)
    assert found.report == [
        f"Found {SAMPLES}/users-android11/userlist.xml, version 9",
        "Upgraded to version 11: there is a main user",
        "Found user 0, 'Owner': full.SYSTEM, serial 0, flags 0x4c13",
        "Found user 14, 'test': full.SECONDARY, serial 14, flags 0x400",
    ]
    assert (found.ids, found.guest_defaults) == ([0, 14], GUEST_DEFAULTS)
    assert [found["userlist"].get(key) for key in ("version", "nextSerialNumber")] == ["11", "15"]
    assert (found.kind(0), found[0].find("name")) == (("full.SYSTEM", 19475), None)
    assert (found.kind(14), found[14].get("created")) == (("full.SECONDARY", 1024), "1627010294107")
    assert found.restrictions(0) == found.restrictions(14) == set()


@needs_samples
def test_the_files_of_a_version_7_image(tmp_path):
    found = Imported(SAMPLES / "users-version7", tmp_path)
    assert found.report[0].endswith("version 7")
    assert found.report[-1].endswith("73 packages (73 installed, 60 stopped)")
    assert (found.ids, found.guest_defaults) == ([0], GUEST_DEFAULTS)
    assert found["userlist"].get("nextSerialNumber") == "10"
    assert found.kind(0) == ("full.SYSTEM", 19475)
    packages = read_file(found["0/package-restrictions"]).states
    states, nfc = packages.values(), packages["com.android.nfc"]
    assert sum(state.enabled == 1 for state in states) == 60
    assert (nfc.enabled, nfc.enabled_by) == (2, "com.android.nfc")
    disabled = [len(state.disabled_components) for state in states if state.disabled_components]
    assert (sum(disabled), len(disabled)) == (15, 7)
    assert sum(len(state.enabled_components) for state in states) == 1
    assert found["0/package-restrictions"].findall("crossProfile-intent-filters/*") == []


@needs_samples
def test_androids_own_test_file_with_nested_policy_restrictions():
    record = parse_user((SAMPLES / "user-files/user_100_v9.xml").read_bytes(), 100)
    assert record.restrictions == ("no_oem_unlock",)
    assert set(record.local_policy) == {"no_camera", "no_install_unknown_sources"}


@needs_samples
def test_up_prints_an_import_and_boots_it(tmp_path):
    def run(command, *args):
        program = Path(sys.executable).with_name("systemserver")
        words = [program, command, "--dir", tmp_path / "device", *args]
        return subprocess.run(words, capture_output=True, text=True, timeout=100)

    source = SAMPLES / "users-android11"
    try:
        up = run("up", "--detach", "--import", source)
        assert up.returncode == 0, up.stderr
        assert "Found user 14, 'test': full.SECONDARY, serial 14, flags 0x400\n" in up.stdout
        line = (
            "pm list users; pm create-user A; grep -o 'serialNumber=....' /data/system/users/10.xml"
        )
        assert run("shell", line).stdout == (
            "Users:\n\tUserInfo{0:Owner:4c13} running\n\tUserInfo{14:test:400}\n"
            'Success: created user id 10\nserialNumber="15"\n'
        )
    finally:
        run("down")
    again = run("up", "--detach", "--import", source)
    if again.returncode == 0:
        run("down")
    assert again.returncode != 0
    assert "holds a device already" in again.stderr


@needs_samples
@pytest.mark.anyio
async def test_a_version_7_image_boots_and_keeps_its_packages_states(tmp_path):
    async with systemserver.boot(tmp_path, import_from=SAMPLES / "users-version7") as device:
        assert await device.activity.user_state(0) == RUNNING_UNLOCKED
        assert await device.restrictions.guest_defaults() == GUEST_DEFAULTS
        assert (await device.shell("pm path android")).exit_code == 0
    root = ElementTree.parse(tmp_path / "data/system/users/0/package-restrictions.xml").getroot()
    assert read_file(root).states["com.android.nfc"].enabled == 2


def test_step_1_renames_primary(at_version):
    users = {0: user(0, 3, inside="<name>Primary</name>")}
    users[10] = user(10, 0, inside="<name>Primary</name>")
    old = at_version(0, users)
    assert (old[0].findtext("name"), old[10].findtext("name")) == ("Owner", "Primary")
    assert at_version(1, users)[0].findtext("name") == "Primary"


def test_step_2_initializes_user_0(at_version):
    users = {0: user(0, 3), 10: user(10, 0)}
    old = at_version(1, users)
    assert (old.kind(0)[1], old.kind(10)[1]) == (0x4C13, 0x400)
    assert at_version(2, users).kind(0)[1] == 0x4C03


def test_steps_3_and_4_change_nothing(at_version):
    users = {0: user(0, 0x13), 10: user(10, 0x14)}
    two, four = at_version(2, users), at_version(4, users)
    for name in ("userlist.xml", "0.xml", "10.xml"):
        assert (two.folder / name).read_bytes() == (four.folder / name).read_bytes()


def test_step_5_fills_empty_guest_defaults(at_version):
    users = {0: user(0, 0x13)}
    own = '<guestRestrictions><restrictions no_camera="true" /></guestRestrictions>'
    assert at_version(4, users).guest_defaults >= GUEST_DEFAULTS
    assert at_version(3, users, own).guest_defaults == {"no_camera"}
    assert at_version(5, users).guest_defaults == set()


def test_step_6_gives_restricted_users_a_parent(at_version):
    users = {0: user(0, 0x13), 10: user(10, 0x12), 11: user(11, 8)}
    users[12] = user(12, 8, restrictedProfileParentId=10)
    old = at_version(5, users)
    assert [old[n].get("restrictedProfileParentId") for n in (10, 11, 12)] == [None, "0", "10"]
    assert at_version(6, users)[11].get("restrictedProfileParentId") is None


def test_step_7_makes_app_verification_global_and_restricts_guests(at_version):
    policy = '<device_policy_restrictions ensure_verify_apps="true" no_camera="true" />'
    users = {0: user(0, 0x13, inside=policy), 10: user(10, 0x14)}
    old, new = at_version(6, users), at_version(7, users)
    assert old.restrictions(0, "device_policy_global_restrictions") == {"ensure_verify_apps"}
    assert old.restrictions(0, "device_policy_local_restrictions") == {"no_camera"}
    assert (old.restrictions(0), old.restrictions(10)) == (set(), {"no_config_wifi"})
    assert new.restrictions(0, "device_policy_global_restrictions") == set()
    assert new.restrictions(10) == set()


def test_step_8_adds_system_and_full(at_version):
    users = {0: user(0, 0x13), 10: user(10, 0x10), 11: user(11, 0x30, profileGroupId=0)}
    phone = at_version(7, users)
    assert [phone.kind(n)[1] for n in users] == [0x4C13, 0x410, 0x1030]
    assert "Upgraded to version 8: users have the flags SYSTEM and FULL" in phone.report
    assert at_version(6, users, profile="headless").kind(0) == ("system.HEADLESS", 0x813)


def test_step_9_gives_types_by_flags(at_version):
    flags = {0: 0xC13, 10: 0x400, 11: 0x404, 12: 0x408, 13: 0x600}
    users = {user_id: user(user_id, each) for user_id, each in flags.items()}
    users[14] = user(14, 0x20, profileGroupId=0)
    found = at_version(8, users)
    assert [found.kind(user_id) for user_id in users] == [
        ("full.SYSTEM", 0x4C13),
        ("full.SECONDARY", 0x400),
        ("full.GUEST", 0x404),
        ("full.RESTRICTED", 0x408),
        ("full.DEMO", 0x600),
        ("profile.MANAGED", 0x1020),
    ]
    with pytest.raises(ConfigError, match="user 10 has the flags of two types"):
        at_version(7, {0: user(0, 0x13), 10: user(10, 0xC)})


def test_step_10_adds_empty_properties(at_version):
    assert at_version(9, {0: user(0, 0xC13, "full.SYSTEM")})[0].find("userProperties").attrib == {}


def test_step_11_makes_user_0_the_main_user(at_version):
    users = {0: user(0, 0xC13, "full.SYSTEM")}
    assert at_version(10, users).kind(0)[1] == 0x4C13
    assert not any(line.startswith("Upgraded") for line in at_version(11, users).report)


@pytest.mark.parametrize(("is_permanent", "main_ids"), [(True, [12]), (False, [])])
def test_step_11_on_a_headless_device_picks_the_oldest_admin(at_version, is_permanent, main_ids):
    users = {0: user(0, 0x813, "system.HEADLESS")}
    for user_id, flags, created in [(10, 0x410, 1), (11, 0x412, 3), (12, 0x412, 2)]:
        users[user_id] = user(user_id, flags, "full.SECONDARY", created=created)
    config = {"main_user_is_permanent_admin": is_permanent}
    found = at_version(10, users, profile="headless", config=config)
    assert [user_id for user_id in users if found.kind(user_id)[1] & 0x4000] == main_ids


@pytest.mark.parametrize("given", ["data/system/users", "data/system", "data", "."])
def test_the_folder_or_one_above_it_may_be_given(tmp_path, given):
    write(tmp_path / "dump/data/system/users", TWO_USERS)
    assert Imported(tmp_path / "dump" / given, tmp_path / "device").ids == [0, 10]


@pytest.mark.parametrize(
    ("copies", "name", "remark"),
    [
        ({".backup": "Backup", "": "Main", ".reservecopy": "Reserve"}, "Backup", "10.xml.backup"),
        ({"": "Main", ".reservecopy": "Reserve"}, "Main", "'Main'"),
        ({"": None, ".reservecopy": "Reserve"}, "Reserve", "10.xml.reservecopy in place of 10.xml"),
        ({"": "<", ".reservecopy": "Reserve"}, "Reserve", "10.xml is damaged: line 1"),
        ({".backup": "<", "": "Main"}, "Main", "10.xml.backup is damaged: line 1"),
        ({".bak": "Stale", "": "Main"}, "Main", "'Main'"),
        ({".bak": "Old", "": None}, "Old", "10.xml.bak in place of 10.xml"),
    ],
)
def test_copies_are_trusted_in_androids_order(imported, copies, name, remark):
    files = {f"10.xml{suffix}": text and secondary(text) for suffix, text in copies.items()}
    found = imported(TWO_USERS | files)
    assert found[10].findtext("name") == name
    assert remark in "\n".join(found.report)
    assert list(found.folder.glob("*.xml.*")) == []


def test_the_list_and_the_package_file_have_backups_too(imported):
    packages = '<package-restrictions><pkg name="{}" /></package-restrictions>'.format
    found = imported(
        TWO_USERS
        | {"userlist.xml": None, "userlist.xml.backup": user_list(0, 10)}
        | {"0/package-restrictions.xml": packages("new")}
        | {"0/package-restrictions-backup.xml": packages("old")}
    )
    assert found.ids == [0, 10]
    assert list(read_file(found["0/package-restrictions"]).states) == ["old"]
    assert [path.name for path in (found.folder / "0").iterdir()] == ["package-restrictions.xml"]


def test_the_forms_that_write_ups_show(imported):
    entries = (
        '<restrictions><entry key="no_sms" type="b">true</entry>'
        '<entry key="no_camera" type="b">false</entry></restrictions>'
    )
    found = imported(
        {
            "userlist.xml": user_list(0, 10),
            "0/0.xml": user(0, "0x00000013"),
            "10/10.xml": user(10, "0x410", inside=entries),
        }
    )
    assert (found.kind(0), found.kind(10)) == (("full.SYSTEM", 0x4C13), ("full.SECONDARY", 0x410))
    assert found.restrictions(10) == {"no_sms"}
    assert not (found.folder / "10/10.xml").exists()


def test_guest_defaults_may_be_in_user_0s_file(imported):
    inside = '<guestRestrictions no_camera="true" />'
    found = imported(TWO_USERS | {"0.xml": user(0, 0x4C13, "full.SYSTEM", inside)})
    assert found.guest_defaults == {"no_camera"}


def test_the_next_serial_is_above_every_serial(imported):
    found = imported(TWO_USERS | {"10.xml": secondary("Ada", serialNumber=31)})
    assert found["userlist"].get("nextSerialNumber") == "32"


def test_a_serial_that_is_taken_is_replaced(imported):
    found = imported(TWO_USERS | {"10.xml": secondary("Ada", serialNumber=0)})
    assert (found[0].get("serialNumber"), found[10].get("serialNumber")) == ("0", "20")
    assert found["userlist"].get("nextSerialNumber") == "21"


def test_a_second_system_user_becomes_a_secondary_one(imported):
    found = imported(TWO_USERS | {"10.xml": user(10, 0xC10, "full.SYSTEM")})
    assert found.kind(10) == ("full.SECONDARY", 0x410)


def test_a_second_main_user_loses_the_flag(imported):
    found = imported(TWO_USERS | {"10.xml": user(10, 0x4410, "full.SECONDARY")})
    assert (found.kind(0), found.kind(10)) == (("full.SYSTEM", 0x4C13), ("full.SECONDARY", 0x410))


def test_a_profile_that_names_no_parent_becomes_the_main_users(imported):
    found = imported(TWO_USERS | {"10.xml": user(10, 0x1030, "profile.MANAGED")})
    assert (found[0].get("profileGroupId"), found[10].get("profileGroupId")) == ("0", "0")


def test_an_entry_for_an_unknown_restriction_is_kept(imported):
    inside = '<restrictions><entry key="no_vendor_thing" type="b">true</entry></restrictions>'
    found = imported(TWO_USERS | {"10.xml": user(10, 0x410, "full.SECONDARY", inside)})
    assert found[10].find("restrictions").attrib == {"no_vendor_thing": "true"}


def test_a_users_folder_that_is_a_link_is_not_followed(imported, tmp_path):
    write(tmp_path, {"outside/secret": "not the device's", "source/0.xml": OWNER})
    (tmp_path / "source/10").symlink_to(tmp_path / "outside")
    found = imported(TWO_USERS)
    assert list(found.folder.rglob("secret")) == []
    assert "Dropped 10: it is a link" in found.report


def test_what_is_dropped_is_reported(imported):
    found = imported(
        TWO_USERS
        | {
            "userlist.xml": user_list(0, 10, 11, 12, 13, 14),
            "12.xml": secondary("Half", 12, partial="true"),
            "13.xml": user(13, 0x504, "full.GUEST"),
            "14.xml": user(14, 0x1030, "profile.MANAGED", profileGroupId=12),
            "15.xml": secondary("Unlisted", 15),
        }
    )
    assert found.ids == [0, 10]
    assert sorted(path.stem for path in found.folder.glob("*.xml")) == ["0", "10", "userlist"]
    assert [line for line in found.report if line.startswith("Dropped")] == [
        "Dropped user 11: it has no 11.xml",
        "Dropped the files of user 15: the list does not name it",
        "Dropped user 12: it was half created, or being removed",
        "Dropped user 13: an ephemeral user, a spent guest or another build's spare does not "
        "outlive a boot",
        "Dropped user 14: its parent, user 12, is not there",
    ]


def test_a_users_other_files_are_copied_but_not_its_links(imported, tmp_path):
    write(tmp_path, {"outside": "not the device's", "source/10/settings_secure.xml": "as it is"})
    (tmp_path / "source/10/photo.png").symlink_to(tmp_path / "outside")
    found = imported(TWO_USERS | {"10.xml": secondary("Ada", icon="/data/photo.png")})
    assert (found.folder / "10/settings_secure.xml").read_text() == "as it is"
    assert not (found.folder / "10/photo.png").exists()
    assert found[10].get("icon") is None
    assert "Dropped 10/photo.png: it is a link" in found.report


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"userlist.xml": None}, "has no userlist.xml"),
        ({"userlist.xml": user_list()}, "does not name user 0"),
        ({"0.xml": None}, "no whole 0.xml"),
        ({"userlist.xml": user_list(0, -3)}, "user -3, which is no possible id"),
        ({"userlist.xml": user_list(0, version=12)}, "its version is 12"),
        ({"10.xml": secondary("Ada", 11)}, r"10\.xml is damaged: line 1: it holds user 11"),
        ({"10.xml": user(10, 0x410, "full.VENDOR")}, "--set user_types=FILE"),
    ],
)
def test_files_that_make_no_sense_make_no_device(imported, tmp_path, changes, message):
    with pytest.raises(ConfigError, match=message):
        imported(TWO_USERS | changes)
    assert not (tmp_path / "device").exists()


def test_a_directory_that_holds_a_device_is_refused_and_left_alone(imported, tmp_path):
    imported(TWO_USERS)
    before = snapshot(tmp_path / "device")
    with pytest.raises(DeviceError, match="holds a device already"):
        imported(TWO_USERS | {"10.xml": secondary("Ben")})
    assert snapshot(tmp_path / "device") == before


def test_a_device_is_not_made_inside_its_source(tmp_path):
    with pytest.raises(ConfigError, match="must not change"):
        Imported(write(tmp_path, TWO_USERS), tmp_path / "device")


@pytest.mark.anyio
async def test_imported_users_get_keys_and_run_and_what_we_do_not_know_survives(tmp_path):
    unknown = (
        '<name>Ada</name><restrictions no_sms="true" vendor_rule="true" />'
        '<vendor a="&lt;1"><inner>é</inner></vendor>'
    )
    files = {
        "userlist.xml": user_list(
            0, 10, 11, inside="<vendorList />", attributes='nextSerialNumber="20" vendor="1"'
        ),
        "0.xml": OWNER,
        "10.xml": user(10, 0x410, "full.SECONDARY", unknown, profileGroupId=10, vendorLevel=7),
        "11.xml": user(11, 0x1030, "profile.MANAGED", profileGroupId=10),
    }
    source, home = write(tmp_path / "source", files), tmp_path / "device"
    before = snapshot(source)
    async with systemserver.boot(home, import_from=source) as device:
        await device.activity.switch_user(10)
        await device.wait_until_idle()
        assert await device.activity.user_states() == dict.fromkeys((0, 10, 11), RUNNING_UNLOCKED)
        assert await device.restrictions.get(10) == {"no_sms"}
        for user_id in (0, 10, 11):
            await device.storage.write(user_id, "diary", b"mine")
        await device.users.rename(10, "Ada L")
        assert (await device.users.create("Ben")).serial == 20
        await device.reboot()
        await device.activity.switch_user(10)
        await device.wait_until_idle()
        for user_id in (0, 10, 11):
            assert await device.storage.read(user_id, "diary") == b"mine"
        await device.audit()
        (await device.trace()).check()

    assert snapshot(source) == before
    ada = ElementTree.parse(home / "data/system/users/10.xml").getroot()
    assert (ada.findtext("name"), ada.get("vendorLevel")) == ("Ada L", "7")
    assert ada.find("restrictions").attrib == {"no_sms": "true", "vendor_rule": "true"}
    (vendor,) = ada.findall("vendor")
    assert (vendor.attrib, vendor.findtext("inner")) == ({"a": "<1"}, "é")
    users = ElementTree.parse(home / "data/system/users/userlist.xml").getroot()
    assert (users.get("vendor"), len(users.findall("vendorList"))) == ("1", 1)
