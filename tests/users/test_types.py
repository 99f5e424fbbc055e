"""Android 15's user types. Every expected value is typed out, not read from the product."""

import pytest

from support import refused

pytestmark = [
    pytest.mark.anyio,
    pytest.mark.systemserver(config={"communal_profile": True, "max_users": 16}),
]

PREFIX = "android.os.usertype."
SYSTEM, HEADLESS = f"{PREFIX}full.SYSTEM", f"{PREFIX}system.HEADLESS"
SECONDARY, GUEST, DEMO, RESTRICTED = (
    f"{PREFIX}full.{name}" for name in ("SECONDARY", "GUEST", "DEMO", "RESTRICTED")
)
MANAGED, CLONE, PRIVATE, COMMUNAL, SUPERVISING, TEST = (
    f"{PREFIX}profile.{name}"
    for name in ("MANAGED", "CLONE", "PRIVATE", "COMMUNAL", "SUPERVISING", "TEST")
)
NONE = -1
INITIALIZED = 0x10

# Flags, the limit, the limit per parent, and the default restrictions without `no_`.
TYPES = {
    SYSTEM: (0x4C03, 1, NONE, ""),
    HEADLESS: (0x803, 1, NONE, ""),
    SECONDARY: (0x400, NONE, NONE, "outgoing_calls sms"),
    GUEST: (
        0x404,
        1,
        NONE,
        "outgoing_calls sms config_wifi install_unknown_sources config_credentials",
    ),
    DEMO: (0x600, NONE, NONE, ""),
    RESTRICTED: (0x408, NONE, NONE, ""),
    MANAGED: (0x1020, NONE, 1, "wallpaper"),
    CLONE: (0x1000, NONE, 1, ""),
    PRIVATE: (0x1000, NONE, 1, "wallpaper bluetooth_sharing"),
    COMMUNAL: (0x1000, 1, NONE, "wallpaper"),
    SUPERVISING: (0x1000, 1, NONE, "wallpaper install_apps"),
    TEST: (0x1000, NONE, 2, "wallpaper fun"),
}
CREATABLE = [name for name in TYPES if name not in (SYSTEM, HEADLESS)]
WITH_A_PARENT = (MANAGED, CLONE, PRIVATE, TEST, RESTRICTED)

SECURE_SETTINGS = {
    MANAGED: {"managed_profile_contact_remote_search", "cross_profile_calendar_enabled"},
    CLONE: {"user_setup_complete"},
    COMMUNAL: {"user_setup_complete"},
    SUPERVISING: {"user_setup_complete"},
    TEST: {"user_setup_complete"},
}

# The default, and the types that differ from it.
PROPERTIES = {
    "showInLauncher": (0, {MANAGED: 1, PRIVATE: 1, COMMUNAL: 1, SUPERVISING: 2}),
    "showInSettings": (0, {MANAGED: 1, PRIVATE: 1, COMMUNAL: 1, SUPERVISING: 2}),
    "showInSharingSurfaces": (1, {CLONE: 0}),
    "showInQuietMode": (0, {PRIVATE: 1, SUPERVISING: 1, CLONE: 2}),
    "startWithParent": (False, {MANAGED: True, CLONE: True, PRIVATE: True}),
    "credentialShareableWithParent": (False, {MANAGED: True, CLONE: True, PRIVATE: True}),
    "inheritDevicePolicy": (0, {CLONE: 1, PRIVATE: 1}),
    "crossProfileContentSharingStrategy": (0, {CLONE: 1, PRIVATE: 1}),
    "crossProfileIntentFilterAccessControl": (0, {CLONE: 10, PRIVATE: 10}),
    "crossProfileIntentResolutionStrategy": (0, {CLONE: 1}),
    "updateCrossProfileIntentFiltersOnOTA": (False, {CLONE: True, PRIVATE: True}),
    "useParentsContacts": (False, {CLONE: True}),
    "mediaSharedWithParent": (False, {CLONE: True}),
    "deleteAppWithParent": (False, {CLONE: True}),
    "authAlwaysRequiredToDisableQuietMode": (False, {PRIVATE: True}),
    "allowStoppingUserWithDelayedLocking": (False, {PRIVATE: True}),
    "itemsRestrictedOnHomeScreen": (False, {PRIVATE: True}),
    "profileApiVisibility": (0, {PRIVATE: 1}),
    "alwaysVisible": (False, {COMMUNAL: True, SUPERVISING: True}),
}


def each_of(names):
    return pytest.mark.parametrize("name", names, ids=lambda name: name.removeprefix(PREFIX))


def keys(words):
    return {f"no_{word}" for word in words.split()}


async def create(device, name):
    return await device.users.create("A", type=name, parent=0 if name in WITH_A_PARENT else None)


async def test_one_device_holds_a_user_of_every_type_across_a_reboot(device):
    assert set(await device.users.types()) == set(TYPES)
    for name in CREATABLE:
        await create(device, name)

    await device.reboot()

    assert [user.type for user in await device.users.list()] == [SYSTEM, *CREATABLE]


@each_of(TYPES)
async def test_a_type_is_described_as_android_has_it(sim_device, name):
    flags, limit, limit_per_parent, restrictions = TYPES[name]
    details = (await sim_device.users.types())[name]

    assert (details.name, details.enabled, details.flags) == (name, True, flags)
    assert (details.max_allowed, details.max_allowed_per_parent) == (limit, limit_per_parent)
    assert details.default_restrictions == keys(restrictions)
    assert set(details.secure_settings) == SECURE_SETTINGS.get(name, set())
    expected = {key: others.get(name, default) for key, (default, others) in PROPERTIES.items()}
    assert details.properties == expected
    # False equals 0, so the types are compared too.
    assert all(type(details.properties[key]) is type(value) for key, value in expected.items())


@each_of(CREATABLE)
async def test_a_new_user_has_its_types_flags_and_restrictions(sim_device, name):
    flags, _, _, restrictions = TYPES[name]
    if name == RESTRICTED:
        restrictions = "modify_accounts share_location"
    user = await create(sim_device, name)

    assert (user.type, user.flags) == (name, flags)
    assert user.parent_id == (0 if name in (MANAGED, CLONE, PRIVATE, TEST) else None)
    assert (await sim_device.restrictions.layers(user.id)).base == keys(restrictions)


@pytest.mark.systemserver(config={"first_user_restrictions": ["no_fun", "no_sms"]})
@each_of(
    [SYSTEM, pytest.param(HEADLESS, marks=pytest.mark.systemserver(profile="headless"))],
)
async def test_user_0_has_its_types_flags_and_the_first_user_restrictions(sim_device, name):
    system = await sim_device.users.get(0)
    assert (system.type, system.flags) == (name, TYPES[name][0] | INITIALIZED)
    assert (await sim_device.users.types())[name].default_restrictions == {"no_fun", "no_sms"}
    assert await sim_device.restrictions.get(0) == {"no_fun", "no_sms"}


@pytest.mark.systemserver(config={"guest_ephemeral": True})
async def test_the_config_makes_guests_ephemeral(sim_device):
    assert (await sim_device.users.types())[GUEST].flags == 0x504
    assert (await sim_device.users.create_guest()).flags == 0x2504


@pytest.mark.systemserver(config={"communal_profile": False})
async def test_the_communal_profile_is_opt_in(sim_device):
    types = await sim_device.users.types()
    assert [name for name, details in types.items() if not details.enabled] == [COMMUNAL]
    with refused(8):
        await create(sim_device, COMMUNAL)


@each_of([GUEST, COMMUNAL, SUPERVISING])
async def test_a_device_holds_one_of(sim_device, name):
    await create(sim_device, name)
    message = f"Cannot add more users of type {name}. Maximum number of that type already exists."
    with refused(6, message):
        await create(sim_device, name)


@each_of([MANAGED, CLONE, PRIVATE, TEST])
async def test_a_parent_holds_a_limited_number_of(sim_device, name):
    for _ in range(TYPES[name][2]):
        await create(sim_device, name)
    with refused(6, f"Cannot add more profiles of type {name} for user 0"):
        await create(sim_device, name)


@each_of([SECONDARY, DEMO, RESTRICTED])
async def test_there_is_no_limit_of_its_own_on(sim_device, name):
    assert [(await create(sim_device, name)).id for _ in range(5)] == [10, 11, 12, 13, 14]


@each_of([COMMUNAL, SUPERVISING])
async def test_no_user_can_be_the_parent_of(sim_device, name):
    with refused(6, f"Cannot add more profiles of type {name} for user 0"):
        await sim_device.users.create("A", type=name, parent=0)
    assert (await sim_device.users.create_profile("A", type=name)).parent_id is None


async def test_a_badge_is_the_lowest_index_free_among_siblings_of_the_same_type(sim_device):
    first, second = await create(sim_device, TEST), await create(sim_device, TEST)
    work = await create(sim_device, MANAGED)
    assert (first.badge, second.badge, work.badge) == (0, 1, 0)

    await sim_device.users.remove(first.id)
    third = await create(sim_device, TEST)
    await sim_device.reboot()

    badges = {user.id: user.badge for user in await sim_device.users.list()}
    assert badges == {0: None, second.id: 1, work.id: 0, third.id: 0}


async def test_profiles_that_show_have_badges_and_full_users_have_none(sim_device):
    types = await sim_device.users.types()
    for name in (MANAGED, CLONE, PRIVATE, COMMUNAL, TEST):
        details = types[name]
        assert {"icon-badge", "badge-plain", "badge-no-background"} <= set(details.badge_icons)
        counts = {len(details.badge_colors), len(details.badge_colors_dark)}
        assert counts == {len(details.badge_labels)} != {0}
    for name in (SYSTEM, HEADLESS, SECONDARY, GUEST, DEMO, RESTRICTED):
        details = types[name]
        assert (details.badge_icons, details.badge_labels, details.badge_colors) == ({}, (), ())
