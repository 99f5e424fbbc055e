"""User and application restrictions. The keys are typed out, not read from the product."""

from functools import partial

import pytest

import systemserver
from support import APP_UID, action, create_users, listening, refused, user_ids

pytestmark = pytest.mark.anyio

CHANGED = "android.os.action.USER_RESTRICTIONS_CHANGED"
MANAGED = "android.os.usertype.profile.MANAGED"
CLONE = "android.os.usertype.profile.CLONE"
PRIVATE = "android.os.usertype.profile.PRIVATE"
DEMO = "android.os.usertype.full.DEMO"
SHELL_UID = 2000
SYSTEM_IN_USER_10 = 1_001_000
PNG = b"\x89PNG\r\n\x1a\nicon"
APP = "com.example.mail"


def no(words):
    return [f"no_{word}" for word in words.split()]


# Each kind of owner, in the main user and in another.
OWNERS = [("device", 0), ("profile", 0), ("organization", 0), ("profile", 10), ("organization", 10)]
GLOBAL, LOCAL, DENIED = "global", "local", "denied"

# The keys, and what comes of each of OWNERS setting one.
CLASSES = {
    "no owner": (no("record_audio wallpaper oem_unlock"), [DENIED] * 5),
    "device owner": (
        [
            *no("user_switch change_wifi_state wifi_tethering wifi_direct add_wifi_config"),
            *no("cellular_2g ultra_wideband_radio near_field_communication_radio"),
            *no("change_near_field_communication_radio thread_network"),
            "disallow_config_private_dns",
            "disallow_microphone_toggle",
            "disallow_camera_toggle",
        ],
        [GLOBAL, DENIED, DENIED, DENIED, DENIED],
    ),
    "main user": (
        [
            *no("bluetooth usb_file_transfer config_tethering network_reset factory_reset"),
            *no("add_user config_cell_broadcasts config_mobile_networks physical_media sms fun"),
            *no("safe_boot create_windows data_roaming"),
        ],
        [GLOBAL, LOCAL, LOCAL, DENIED, DENIED],
    ),
    "main user, always global": (no("airplane_mode"), [GLOBAL, GLOBAL, GLOBAL, DENIED, DENIED]),
    "by owner": (
        [
            *no("adjust_volume bluetooth_sharing config_date_time system_error_dialogs"),
            *no("run_in_background unmute_microphone camera assist_content"),
            "disallow_unmute_device",
            "disallow_config_default_apps",
        ],
        [GLOBAL, LOCAL, LOCAL, LOCAL, LOCAL],
    ),
    "always global": (["ensure_verify_apps", "no_install_unknown_sources_globally"], [GLOBAL] * 5),
    "organisation": (no("sim_globally"), [GLOBAL, DENIED, GLOBAL, DENIED, GLOBAL]),
    "local": (
        [
            *no("modify_accounts config_wifi grant_admin sharing_admin_configured_wifi"),
            *no("config_locale install_apps uninstall_apps share_location config_brightness"),
            *no("ambient_display config_screen_timeout install_unknown_sources config_bluetooth"),
            *no("config_credentials remove_user remove_managed_profile debugging_features"),
            *no("config_vpn config_location add_managed_profile add_clone_profile"),
            *no("add_private_profile control_apps outgoing_calls cross_profile_copy_paste"),
            *no("outgoing_beam set_wallpaper set_user_icon unified_password autofill"),
            *no("content_capture content_suggestions sharing_into_profile printing"),
            "allow_parent_profile_app_linking",
        ],
        [LOCAL] * 5,
    ),
}
KEYS = {key for keys, _ in CLASSES.values() for key in keys}


async def create_unrestricted(device):
    return (await device.users.create("Ada", type=DEMO)).id


async def told(device, inbox):
    """The users that have had a broadcast since the last call."""
    await device.wait_until_idle()
    users = sorted(broadcast.user_id for broadcast in inbox)
    inbox.clear()
    return users


# The keys and their layers.


@pytest.mark.parametrize(("keys", "outcomes"), CLASSES.values(), ids=CLASSES)
async def test_who_may_set_a_key_and_whom_it_binds(sim_device, keys, outcomes):
    restrictions = sim_device.restrictions
    await create_unrestricted(sim_device)
    for (owner, user_id), outcome in zip(OWNERS, outcomes, strict=True):
        for key in keys:
            if outcome == DENIED:
                with pytest.raises(systemserver.SecurityError, match=key):
                    await restrictions.set_by_policy(user_id, key, owner=owner)
            else:
                await restrictions.set_by_policy(user_id, key, owner=owner)

        for each in (0, 10):
            layers = await restrictions.layers(each)
            is_local = outcome == LOCAL and each == user_id
            assert layers.global_policy == set(keys if outcome == GLOBAL else ()), (owner, user_id)
            assert layers.local_policy == set(keys if is_local else ()), (owner, user_id)
            assert not layers.base

        for key in keys if outcome != DENIED else ():
            await restrictions.set_by_policy(user_id, key, False, owner=owner)
        assert not await restrictions.get(user_id)


async def test_the_system_sets_all_79_keys_and_all_but_record_audio_are_saved(sim_device):
    assert len(KEYS) == 79
    ada = await create_unrestricted(sim_device)
    for key in sorted(KEYS):
        await sim_device.restrictions.set(ada, key)
    assert (await sim_device.restrictions.layers(ada)).base == KEYS
    assert await sim_device.restrictions.get(0) == set()

    await sim_device.reboot()

    assert await sim_device.restrictions.get(ada) == KEYS - {"no_record_audio"}


async def test_a_key_applies_while_any_layer_has_it(device):
    restrictions, key = device.restrictions, "no_camera"
    ada = await create_unrestricted(device)

    async def sources():
        layers = await restrictions.layers(ada)
        assert (key in await restrictions.get(ada)) == bool(layers.sources(key))
        return layers.sources(key)

    await restrictions.set_by_policy(ada, key, owner="profile")
    await restrictions.set(ada, key, False)
    assert await sources() == 4
    await restrictions.set_by_policy(0, key, owner="device")
    assert await sources() == 6
    await restrictions.set(ada, key)
    await device.reboot()
    assert await sources() == 7
    await restrictions.set_by_policy(ada, key, False, owner="profile")
    assert await sources() == 3
    await restrictions.set_by_policy(0, key, False, owner="device")
    assert await sources() == 1
    await restrictions.set(ada, key, False)
    assert await sources() == 0


async def test_the_source_is_the_kind_of_owner_whatever_the_layer(sim_device):
    restrictions = sim_device.restrictions
    ada = await create_unrestricted(sim_device)
    await restrictions.set_by_policy(0, "no_printing", owner="device")
    await restrictions.set_by_policy(ada, "ensure_verify_apps", owner="profile")
    layers = await restrictions.layers(0)
    assert (layers.sources("no_printing"), layers.sources("ensure_verify_apps")) == (2, 4)


async def test_a_global_key_binds_later_users_until_its_last_owner_is_gone(sim_device):
    restrictions, key = sim_device.restrictions, "ensure_verify_apps"
    for user_id in await create_users(sim_device, 2):
        await restrictions.set_by_policy(user_id, key, owner="profile")
    later = await create_unrestricted(sim_device)

    await restrictions.set_by_policy(10, key, False, owner="profile")
    assert await restrictions.get(later) == {key}
    await sim_device.users.remove(11)
    assert await restrictions.get(later) == set()


async def test_unknown_keys_users_and_owners_are_refused(sim_device):
    restrictions = sim_device.restrictions
    with pytest.raises(systemserver.IllegalArgumentError, match="no_camera"):
        await restrictions.set(0, "no_camra")
    with pytest.raises(systemserver.IllegalArgumentError):
        await restrictions.set_by_policy(0, "no_ensure_verify_apps", owner="device")
    with pytest.raises(systemserver.IllegalArgumentError):
        await restrictions.set_guest_defaults(["no_fun", "fun"])
    with pytest.raises(systemserver.IllegalArgumentError):
        await restrictions.set(42, "no_fun")
    with pytest.raises(systemserver.IllegalArgumentError):
        await restrictions.set_by_policy(0, "no_fun", owner="landlord")
    assert await restrictions.get(0) == set()


async def test_only_the_system_changes_restrictions_and_an_app_reads_only_its_own(sim_device):
    await create_users(sim_device, 1)
    shell, app = (sim_device.as_uid(uid).restrictions for uid in (SHELL_UID, APP_UID))
    for denied in [
        lambda: shell.set(0, "no_fun"),
        lambda: shell.set_by_policy(0, "no_fun", owner="device"),
        lambda: shell.set_guest_defaults([]),
        lambda: shell.set_for_app(0, APP, {"a": 1}),
        lambda: app.for_app(0, APP),
        lambda: app.get(10),
    ]:
        with pytest.raises(systemserver.SecurityError):
            await denied()
    assert await app.get(0) == set()


# The broadcast.


async def test_only_an_effective_change_is_broadcast_and_only_to_its_user(sim_device):
    restrictions = sim_device.restrictions
    await create_users(sim_device, 1)
    await sim_device.activity.start_user(10)
    await sim_device.wait_until_idle()
    async with listening(sim_device, CHANGED) as inbox:
        await restrictions.set(10, "no_camera")
        assert await told(sim_device, inbox) == [10]

        await restrictions.set(10, "no_camera")
        await restrictions.set(10, "no_fun", False)
        await restrictions.set_by_policy(10, "no_camera", owner="profile")
        await restrictions.set(10, "no_camera", False)
        assert await told(sim_device, inbox) == []

        await restrictions.set_by_policy(10, "no_camera", False, owner="profile")
        assert await told(sim_device, inbox) == [10]


async def test_a_global_change_reaches_running_users_now_and_others_at_their_start(sim_device):
    await create_users(sim_device, 2)
    await sim_device.activity.start_user(10)
    await sim_device.wait_until_idle()
    async with listening(sim_device, CHANGED) as inbox:
        await sim_device.restrictions.set_by_policy(0, "no_camera", owner="device")
        assert await told(sim_device, inbox) == [0, 10]

        await sim_device.kill("user")
        await sim_device.activity.start_user(11)
        assert await told(sim_device, inbox) == [11]

        await sim_device.activity.stop_user(11)
        await sim_device.activity.start_user(11)
        assert await told(sim_device, inbox) == []


async def test_listeners_hear_of_a_change(sim_device):
    changed = []

    class Listener(systemserver.UserListener):
        async def on_user_changed(self, user):
            changed.append(user.id)

    await create_users(sim_device, 1)
    async with sim_device.users.listen(Listener()):
        await sim_device.restrictions.set(10, "no_fun")
        await sim_device.wait_until_idle()
    assert changed == [10]


# Guests.


@pytest.mark.parametrize("keys", [{"no_fun", "no_camera"}, set()], ids=["others", "none"])
async def test_guest_defaults_replace_those_of_present_and_future_guests(sim_device, keys):
    restrictions = sim_device.restrictions
    assert await restrictions.guest_defaults() == set(
        no("outgoing_calls sms config_wifi install_unknown_sources config_credentials")
    )
    guest, ada = await sim_device.users.create_guest(), await sim_device.users.create("Ada")
    await restrictions.set(guest.id, "no_printing")

    await restrictions.set_guest_defaults(keys)
    await sim_device.reboot()

    assert await restrictions.guest_defaults() == await restrictions.get(guest.id) == keys
    assert await restrictions.get(ada.id) == {"no_outgoing_calls", "no_sms"}
    await sim_device.users.remove(guest.id)
    assert await restrictions.get((await sim_device.users.create_guest()).id) == keys


# Applications.

AWKWARD = ["", " ", "  padded  ", '<a b="c">&amp;\']]>', "a\r\nb\tc\r", "Åsa 李 🙂", "true", "7"]
VALUES = {
    "on": True,
    "off": False,
    "numbers": {"zero": 0, "least": -(2**31), "most": 2**31 - 1},
    "texts": AWKWARD,
    "no texts": [],
    "by awkward keys": {text: text for text in AWKWARD},
    "empty": {},
    "servers": [{"host": "a", "ports": ["25"], "tls": {"required": True}}, {}],
}


async def test_application_restrictions_of_every_type_survive_a_reboot(device):
    await create_users(device, 1)
    await device.restrictions.set_for_app(10, APP, VALUES)
    # As text, so that True does not pass for 1.
    assert repr(await device.restrictions.for_app(10, APP)) == repr(VALUES)
    await device.reboot()
    assert repr(await device.restrictions.for_app(10, APP)) == repr(VALUES)


async def test_application_restrictions_are_replaced_whole_and_announced(sim_device):
    restrictions = sim_device.restrictions
    await create_users(sim_device, 1)
    async with listening(sim_device, action("APPLICATION_RESTRICTIONS_CHANGED")) as inbox:
        for values in ({}, {"a": 1}, {"b": 2}):
            await restrictions.set_for_app(0, APP, values)
            assert await restrictions.for_app(0, APP) == values
            assert await told(sim_device, inbox) == [0]
    assert await restrictions.for_app(10, APP) == await restrictions.for_app(0, "com.other") == {}
    await restrictions.set_for_app(0, APP, {})
    assert await restrictions.for_app(0, APP) == {}


async def test_the_next_user_with_an_id_has_none_of_the_application_restrictions(sim_device):
    await create_users(sim_device, 1)
    await sim_device.restrictions.set_for_app(10, APP, {"a": 1})
    await sim_device.users.remove(10)
    await sim_device.reboot()
    assert await create_users(sim_device, 1) == [10]
    assert await sim_device.restrictions.for_app(10, APP) == {}


async def test_what_cannot_be_stored_for_an_application_changes_nothing(sim_device):
    restrictions, cyclic = sim_device.restrictions, {}
    cyclic["self"] = cyclic
    await restrictions.set_for_app(0, APP, {"a": 1})
    for value in (1.5, None, b"x", 2**31, [1], ["a", {}], "nul\0", "\ud800", {1: "a"}, cyclic):
        with pytest.raises(systemserver.IllegalArgumentError):
            await restrictions.set_for_app(0, APP, {"a": value})
    for user_id, package in [(0, ""), (0, "../0"), (0, "a/b"), (0, "a" * 300), (42, APP)]:
        with pytest.raises(systemserver.IllegalArgumentError):
            await restrictions.set_for_app(user_id, package, {"a": 2})
    assert await restrictions.for_app(0, APP) == {"a": 1}


# Those that are enforced.


async def test_no_add_user_binds_the_callers_user_and_spares_profiles(sim_device):
    await create_users(sim_device, 1)
    await sim_device.restrictions.set(10, "no_add_user")
    with refused(1, "Cannot add user: no_add_user is enabled."):
        await sim_device.as_uid(SYSTEM_IN_USER_10).users.create("Ben")
    await sim_device.users.create("Ben")

    await sim_device.restrictions.set_by_policy(0, "no_add_user", owner="device")
    with refused(1, "Cannot add user: no_add_user is enabled."):
        await sim_device.users.create("Cy")
    await sim_device.wait_until_idle()
    assert "ADD_USER" not in (await sim_device.screen.systemui()).actions
    for name in (MANAGED, CLONE, PRIVATE):
        assert (await sim_device.users.create_profile("A", type=name)).parent_id == 0


@pytest.mark.parametrize("kind", ["managed", "clone", "private"])
async def test_no_add_profile_forbids_its_own_type_alone(sim_device, kind):
    types, key = {"managed": MANAGED, "clone": CLONE, "private": PRIVATE}, f"no_add_{kind}_profile"
    await sim_device.restrictions.set_by_policy(0, key, owner="profile")
    with refused(1, f"Cannot add user: {key} is enabled."):
        await sim_device.users.create_profile("A", type=types.pop(kind))
    for name in types.values():
        await sim_device.users.create_profile("A", type=name)
    assert (await sim_device.users.create("Ada")).id == 12


@pytest.mark.parametrize(
    ("key", "kept"), [("no_remove_user", [10, 12]), ("no_remove_managed_profile", [11])]
)
async def test_a_restriction_on_removal_keeps_its_own_types(sim_device, key, kept):
    users = sim_device.users
    await users.create("Ada")
    for name in (MANAGED, CLONE, PRIVATE):
        await users.create_profile("A", type=name)
    await sim_device.restrictions.set(0, key)

    for user_id in (10, 11, 12, 13):
        assert await users.remove_when_possible(user_id) == (-2 if user_id in kept else 0)
    assert await user_ids(sim_device) == [0, *kept]

    for user_id in kept:
        with refused(-2):
            await users.remove(user_id)
        await users.remove(user_id, even_when_disallowed=True)
    assert await user_ids(sim_device) == [0]


async def test_no_remove_user_binds_the_caller_and_not_the_target(sim_device):
    await create_users(sim_device, 2)
    await sim_device.restrictions.set(10, "no_remove_user")
    with refused(-2):
        await sim_device.as_uid(SYSTEM_IN_USER_10).users.remove(11)
    await sim_device.users.remove(10)
    assert await user_ids(sim_device) == [0, 11]


@pytest.mark.parametrize("restricted", [0, 10], ids=["caller", "target"])
@pytest.mark.parametrize("is_admin", [False, True], ids=["grant", "revoke"])
async def test_no_grant_admin(sim_device, restricted, is_admin):
    ada = await sim_device.users.create("Ada", flags=0x2 * is_admin)
    await sim_device.restrictions.set(restricted, "no_grant_admin")
    with pytest.raises(systemserver.SecurityError, match="no_grant_admin"):
        await sim_device.users.set_admin(ada.id, not is_admin)
    assert await sim_device.users.get(ada.id) == ada

    await sim_device.restrictions.set(restricted, "no_grant_admin", False)
    await sim_device.users.set_admin(ada.id, not is_admin)
    assert (await sim_device.users.get(ada.id)).flags == ada.flags ^ 0x2


async def test_no_user_switch_binds_the_switcher_and_not_the_system(sim_device):
    await create_users(sim_device, 1)
    await sim_device.restrictions.set_by_policy(0, "no_user_switch", owner="device")
    await sim_device.wait_until_idle()

    assert [await sim_device.users.switchability(each) for each in (0, 10)] == [2, 2]
    assert [row.selectable for row in (await sim_device.screen.systemui()).switcher] == [
        True,
        False,
    ]
    with pytest.raises(systemserver.IllegalStateError):
        await sim_device.screen.select_user(10)
    await sim_device.activity.switch_user(10)

    await sim_device.restrictions.set_by_policy(0, "no_user_switch", False, owner="device")
    await sim_device.screen.select_user(0)
    assert await sim_device.activity.current_user() == 0


async def test_no_run_in_background_stops_background_users_other_than_0_for_good(sim_device):
    async def running():
        await sim_device.wait_until_idle()
        return set(await sim_device.activity.user_states())

    await create_users(sim_device, 2)
    await sim_device.activity.start_user(10)
    await sim_device.activity.switch_user(11)
    assert await running() == {0, 10, 11}

    await sim_device.restrictions.set_by_policy(0, "no_run_in_background", owner="device")
    assert await running() == {0, 11}
    await sim_device.activity.switch_user(0)
    assert await running() == {0}
    await sim_device.restrictions.set_by_policy(0, "no_run_in_background", False, owner="device")
    assert await running() == {0}


async def test_no_set_user_icon(sim_device):
    await create_users(sim_device, 1)
    await sim_device.users.set_icon(10, PNG)
    await sim_device.restrictions.set(10, "no_set_user_icon")
    with pytest.raises(systemserver.SecurityError, match="no_set_user_icon"):
        await sim_device.users.set_icon(10, PNG + b"2")
    await sim_device.users.set_icon(0, PNG + b"0")
    assert [await sim_device.users.icon(each) for each in (0, 10)] == [PNG + b"0", PNG]


async def test_no_unified_password_keeps_a_profiles_own_lock(sim_device):
    locks, work = sim_device.locks, await sim_device.users.create_profile("Work")
    await locks.set_pin(0, "1111")
    await locks.set_pin(work.id, "2222", old="1111")
    await sim_device.restrictions.set(work.id, "no_unified_password")

    with pytest.raises(systemserver.SecurityError, match="no_unified_password"):
        await locks.clear(work.id, old="2222")
    await locks.set_pin(work.id, "3333", old="2222")
    assert not (await locks.state(work.id)).unified

    await sim_device.restrictions.set(work.id, "no_unified_password", False)
    await locks.clear(work.id, old="3333")
    assert (await locks.state(work.id)).unified


async def test_no_debugging_features_keeps_the_shell_from_that_user_and_not_root(sim_device):
    shell, root = sim_device.as_uid(SHELL_UID), sim_device.as_uid(0)
    for user_id in await create_users(sim_device, 2):
        await sim_device.activity.start_user(user_id)
    await sim_device.restrictions.set(10, "no_debugging_features")

    for denied in (partial(shell.packages.list, user=10), partial(shell.activity.stop_user, 10)):
        with pytest.raises(systemserver.SecurityError) as caught:
            await denied()
        assert str(caught.value) == "Shell does not have permission to access user 10"

    for caller, user_id in [(shell, 11), (root, 10)]:
        assert await caller.packages.list(user=user_id)
        await caller.activity.stop_user(user_id)
    assert list(await sim_device.activity.user_states()) == [0]
