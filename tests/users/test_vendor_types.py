"""A vendor's config_user_types.xml."""

from pathlib import Path

import pytest

import systemserver
from support import refused
from systemserver.configuration import load_config
from systemserver_services.api.user_types import TypeDetails, UserProperties, built_in_types
from systemserver_services.api.vendor_types import customize

pytestmark = pytest.mark.anyio

SAMPLES = Path(__file__).parents[3] / "shared" / "samples" / "user-types"
AUTOMOTIVE = SAMPLES / "automotive-android15.xml"
TEST_PROFILE = SAMPLES / "usertypes_test_profile.xml"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")

SECONDARY = "android.os.usertype.full.SECONDARY"
GUEST = "android.os.usertype.full.GUEST"
DEMO = "android.os.usertype.full.DEMO"
MANAGED = "android.os.usertype.profile.MANAGED"
CLONE = "android.os.usertype.profile.CLONE"
PRIVATE = "android.os.usertype.profile.PRIVATE"
TEST = "android.os.usertype.profile.TEST"
KIOSK = "com.example.KIOSK"


def document(*elements, version=None):
    attribute = "" if version is None else f' version="{version}"'
    return f"<user-types{attribute}>{''.join(elements)}</user-types>"


def full(name, attributes="", children=""):
    return f'<full-type name="{name}" {attributes}>{children}</full-type>'


def profile(name, attributes="", children=""):
    return f'<profile-type name="{name}" {attributes}>{children}</profile-type>'


def change(old, new, up_to):
    return f'<change-user-type from="{old}" to="{new}" whenVersionLeq="{up_to}"/>'


def vendor(*elements, version=None):
    return pytest.mark.systemserver(config={"user_types": document(*elements, version=version)})


def built_in():
    return built_in_types(load_config("phone"))


async def boot_only(device):
    await device.wait_until_idle()


@pytest.mark.parametrize(
    "version",
    [pytest.param(0, marks=vendor()), pytest.param(7, marks=vendor(version=7))],
)
async def test_the_version_is_0_unless_it_is_given(sim_device, version):
    assert f"User types version: {version}" in (await sim_device.dump("user")).splitlines()


@vendor(
    full(DEMO, 'enabled="0"'),
    profile(CLONE, 'enabled="0"'),
    profile("android.os.usertype.profile.COMMUNAL", 'enabled="1"'),
)
async def test_types_are_disabled_and_enabled(sim_device):
    types = await sim_device.users.types()
    assert {name for name, details in types.items() if not details.enabled} == {DEMO, CLONE}
    with refused(8, f"Cannot add a user of disabled type {DEMO}."):
        await sim_device.users.create("A", type=DEMO)
    with refused(8, f"Cannot add a user of disabled type {CLONE}."):
        await sim_device.users.create_profile("A", type=CLONE)


@vendor(
    full(GUEST, 'max-allowed="2"'),
    full(SECONDARY, 'max-allowed="0"'),
    profile(MANAGED, 'max-allowed-per-parent="2"'),
    profile(TEST, 'max-allowed="1"'),
)
async def test_limits_are_raised_and_lowered(sim_device):
    of_type = "Cannot add more users of type {}. Maximum number of that type already exists."
    for name, parent, room, message in [
        (GUEST, None, 2, of_type),
        (SECONDARY, None, 0, of_type),
        (MANAGED, 0, 2, "Cannot add more profiles of type {} for user 0"),
        (TEST, 0, 1, of_type),
    ]:
        for _ in range(room):
            await sim_device.users.create("A", type=name, parent=parent)
        with refused(6, message.format(name)):
            await sim_device.users.create("A", type=name, parent=parent)


@vendor(
    full(SECONDARY, children='<default-restrictions no_fun="true" no_sms="false" no_x="true"/>'),
    full(GUEST, children='<default-restrictions no_camera="true"/>'),
    profile(PRIVATE, children="<default-restrictions/>"),
    profile(MANAGED, 'max-allowed="5"'),
)
async def test_default_restrictions_are_replaced_even_by_none(sim_device):
    expected = {SECONDARY: {"no_fun"}, GUEST: {"no_camera"}, PRIVATE: set()}
    for name, keys in (expected | {MANAGED: {"no_wallpaper"}}).items():
        parent = 0 if name in (PRIVATE, MANAGED) else None
        user = await sim_device.users.create("A", type=name, parent=parent)
        assert (await sim_device.users.types())[name].default_restrictions == keys
        assert await sim_device.restrictions.get(user.id) == keys


@vendor(
    profile(MANAGED, children='<user-properties showInLauncher="2" startWithParent="false"/>'),
    full(SECONDARY, children='<user-properties updateCrossProfileIntentFiltersOnOTA="true"/>'),
)
async def test_properties_are_overlaid(sim_device):
    types = await sim_device.users.types()
    work = types[MANAGED].properties
    assert (work["showInLauncher"], work["startWithParent"]) == (2, False)
    assert (work["showInSettings"], work["credentialShareableWithParent"]) == (1, True)
    assert types[SECONDARY].properties["updateCrossProfileIntentFiltersOnOTA"] is True


@vendor(
    profile(
        KIOSK,
        'max-allowed-per-parent="2" icon-badge="@a" badge-plain="@b" badge-no-background="@c"'
        ' status-bar-icon="@d"',
        '<badge-labels><item res="@l1"/><item res="@l2"/></badge-labels>'
        '<badge-colors><item res="@c1"/></badge-colors>'
        '<badge-colors-dark><item res="@d1"/></badge-colors-dark>'
        '<default-restrictions no_camera="true"/><user-properties startWithParent="true"/>',
    )
)
async def test_a_new_profile_type_is_usable(sim_device):
    details = (await sim_device.users.types())[KIOSK]
    assert details.badge_icons == {
        "icon-badge": "@a",
        "badge-plain": "@b",
        "badge-no-background": "@c",
        "status-bar-icon": "@d",
    }
    assert details.badge_labels == ("@l1", "@l2")
    assert (details.badge_colors, details.badge_colors_dark) == (("@c1",), ("@d1",))

    for badge in (0, 1):
        user = await sim_device.users.create_profile("A", type=KIOSK)
        assert (user.flags, user.parent_id, user.badge) == (0x1000, 0, badge)
    with refused(6, f"Cannot add more profiles of type {KIOSK} for user 0"):
        await sim_device.users.create_profile("A", type=KIOSK)
    assert await sim_device.restrictions.get(10) == {"no_camera"}

    await sim_device.activity.start_user(10)
    await sim_device.wait_until_idle()
    await sim_device.reboot()
    assert set(await sim_device.activity.user_states()) == {0, 10}


@pytest.mark.parametrize(
    "element",
    [
        '<robot-type name="android.robot" max-allowed="many"/>',
        '<full-type enabled="0"/>',
        '<profile-type name="" max-allowed="many"/>',
        full(SECONDARY, children="<frob/>"),
        profile(MANAGED, children='<user-properties frob="true"/>'),
        full(
            SECONDARY,
            'max-allowed-per-parent="3" icon-badge="@a"',
            '<badge-labels><item res="@l"/></badge-labels>',
        ),
    ],
    ids=["tag", "no name", "empty name", "child", "property", "what only profiles take"],
)
def test_what_is_unknown_is_skipped(element):
    types = customize(built_in(), document(element, full(DEMO, 'max-allowed="3"'))).by_name
    assert types[DEMO].max_allowed == 3
    assert {**types, DEMO: None} == {**built_in(), DEMO: None}


FATAL = {
    "unknown android profile": (document(profile("android.robot")), "android.robot"),
    "unknown android full type": (document(full("android.robot")), "android.robot"),
    "profile as full": (document(full(MANAGED)), MANAGED),
    "full as profile": (document(profile(GUEST)), GUEST),
    "headless as full": (document(full("android.os.usertype.system.HEADLESS")), "HEADLESS"),
    "new full type": (document(full(KIOSK)), KIOSK),
    "version": (document(version="one"), "version"),
    "enabled": (document(full(GUEST, 'enabled="true"')), "enabled"),
    "max-allowed": (document(full(GUEST, 'max-allowed="1.5"')), "max-allowed"),
    "too large": (document(full(GUEST, 'max-allowed="2147483648"')), "max-allowed"),
    "per parent": (document(profile(TEST, 'max-allowed-per-parent=""')), "per-parent"),
    "property": (
        document(profile(TEST, children='<user-properties showInLauncher="no"/>')),
        "showInLauncher",
    ),
    "whenVersionLeq": (document(change(TEST, MANAGED, "x")), "whenVersionLeq"),
    "change from a full type": (document(change(GUEST, MANAGED, 1)), GUEST),
    "change to a full type": (document(change(MANAGED, GUEST, 1)), GUEST),
    "change to an unknown type": (document(change(MANAGED, KIOSK, 1)), "change-user-type"),
    "another root": ("<users/>", "user-types"),
    "cut short": ("<user-types><full-type", "user_types"),
}


@pytest.mark.parametrize(("xml", "culprit"), FATAL.values(), ids=FATAL)
def test_a_fatal_fault_is_named(xml, culprit):
    with pytest.raises(systemserver.ConfigError, match=culprit):
        systemserver.simulate(boot_only, config={"user_types": xml})


@pytest.mark.parametrize("content", [None, "not XML", document(full(KIOSK))])
async def test_a_bad_file_stops_a_boot_before_it_has_written_anything(tmp_path, content):
    file = tmp_path / "types.xml"
    if content is not None:
        file.write_text(content)
    with pytest.raises(systemserver.ConfigError, match=r"types\.xml"):
        async with systemserver.boot(tmp_path / "device", config={"user_types": file}):
            pass
    assert not (tmp_path / "device").exists()


def test_a_path_in_a_config_file_is_relative_to_that_file(tmp_path):
    (tmp_path / "types.xml").write_text(document(full(GUEST, 'max-allowed="3"')))
    (tmp_path / "device.toml").write_text('user_types = "types.xml"\n')

    async def scenario(device):
        assert (await device.users.types())[GUEST].max_allowed == 3

    systemserver.simulate(scenario, config=tmp_path / "device.toml")


async def test_profiles_are_retyped_when_the_version_has_risen(tmp_path):
    def boot(version, *changes):
        xml = document(profile(KIOSK, 'max-allowed-per-parent="3"'), *changes, version=version)
        return systemserver.boot(tmp_path, config={"user_types": xml})

    async def profiles(device):
        return [(u.type, u.flags, u.badge) for u in await device.users.list(parent=0)]

    async with boot(2) as device:
        for name in (TEST, MANAGED, KIOSK, CLONE):
            await device.users.create("A", type=name, parent=0, flags=0x8000)
        await device.restrictions.set(11, "no_camera")
        before = await profiles(device)

    changes = change(MANAGED, TEST, 2), change(KIOSK, MANAGED, 9), change(CLONE, TEST, 1)
    async with boot(2, *changes) as device:
        assert await profiles(device) == before

    async with boot(3, *changes) as device:
        assert await profiles(device) == [
            (TEST, 0x9000, 0),
            (TEST, 0x9000, 1),
            (MANAGED, 0x9020, 0),
            (CLONE, 0x9000, 0),
        ]
        assert await device.restrictions.get(11) == {"no_camera", "no_wallpaper", "no_fun"}
        assert await device.restrictions.get(12) == {"no_wallpaper"}

        kiosk = await device.users.create_profile("Later", type=KIOSK)
        await device.reboot()
        assert (await device.users.get(kiosk.id)).type == KIOSK
    assert 'userTypeConfigVersion="3"' in (tmp_path / "data/system/users/userlist.xml").read_text()


@pytest.mark.parametrize(
    "source",
    [
        pytest.param(
            "sample",
            marks=[needs_samples, pytest.mark.systemserver(config={"user_types": AUTOMOTIVE})],
        ),
        pytest.param("device profile", marks=pytest.mark.systemserver(profile="automotive")),
    ],
)
async def test_the_types_of_a_car(sim_device, source):
    types = await sim_device.users.types()
    six = {
        "no_factory_reset",
        "no_remove_user",
        "no_modify_accounts",
        "no_install_apps",
        "no_install_unknown_sources",
        "no_uninstall_apps",
    }
    assert "User types version: 0" in (await sim_device.dump("user")).splitlines()
    assert (types[SECONDARY].default_restrictions, types[GUEST].default_restrictions) == (
        set(),
        six,
    )
    assert (types[CLONE].enabled, types[PRIVATE].enabled) == (False, False)
    ada, guest = await sim_device.users.create("Ada"), await sim_device.users.create_guest()
    assert await sim_device.restrictions.get(ada.id) == set()
    assert await sim_device.restrictions.get(guest.id) == six


@needs_samples
def test_androids_test_file_is_rejected_against_the_built_in_types():
    with pytest.raises(systemserver.ConfigError, match=r"android\.test\.2"):
        systemserver.simulate(boot_only, config={"user_types": str(TEST_PROFILE)})


@needs_samples
def test_androids_test_file_is_read_once_its_type_is_registered():
    registered = TypeDetails(
        "android.test.2",
        systemserver.UserFlag.PROFILE,
        max_allowed_per_parent=1,
        default_restrictions=("no_sms",),
        properties=UserProperties(start_with_parent=True, show_in_quiet_mode=2),
    )
    types = customize(built_in() | {registered.name: registered}, TEST_PROFILE.read_text())

    assert types.version == 1234
    assert types.changes == (("android.test.1", "android.test.2", 1233),)
    changed, new = types.by_name["android.test.2"], types.by_name["custom.test.1"]
    assert changed.max_allowed_per_parent == 12
    assert set(changed.default_restrictions) == {"no_remove_user", "no_bluetooth"}
    assert changed.properties == UserProperties(
        show_in_launcher=2020,
        show_in_settings=23,
        show_in_quiet_mode=2,
        inherit_device_policy=450,
        cross_profile_intent_filter_access_control=20,
        media_shared_with_parent=True,
        auth_always_required_to_disable_quiet_mode=True,
        always_visible=True,
    )
    assert (len(changed.badges.labels), changed.badges.icons["badge-plain"]) == (2, "garbage")
    assert (new.flags, new.max_allowed_per_parent) == (0x1000, 14)
