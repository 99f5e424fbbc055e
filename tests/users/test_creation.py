"""Who may be created, in Android 15's codes and words, and what a creation does."""

import anyio
import pytest

import systemserver
from support import (
    APP_UID,
    HANDLE,
    USER,
    action,
    assert_in_order,
    broadcasts_sent,
    create_users,
    holding,
    listening,
    patient,
    refused,
    settled_trace,
    user_ids,
)
from systemserver import SeedAccount

pytestmark = pytest.mark.anyio

SYSTEM = "android.os.usertype.full.SYSTEM"
HEADLESS = "android.os.usertype.system.HEADLESS"
SECONDARY = "android.os.usertype.full.SECONDARY"
GUEST = "android.os.usertype.full.GUEST"
DEMO = "android.os.usertype.full.DEMO"
RESTRICTED = "android.os.usertype.full.RESTRICTED"
MANAGED = "android.os.usertype.profile.MANAGED"
CLONE = "android.os.usertype.profile.CLONE"
PRIVATE = "android.os.usertype.profile.PRIVATE"
COMMUNAL = "android.os.usertype.profile.COMMUNAL"
TEST = "android.os.usertype.profile.TEST"

ADMIN, INITIALIZED, EPHEMERAL, EPHEMERAL_ON_CREATE, MAIN = 0x2, 0x10, 0x100, 0x2000, 0x4000
SHELL_UID = 2000

LIMIT = "Cannot add user. Maximum user limit is reached."
NO_SPACE = "Cannot add user. Not enough space on disk."
SECOND_MAIN = "Cannot add user with FLAG_MAIN as main user already exists."
PARENT_NOT_SYSTEM = "Cannot add restricted profile - parent user must be system"


def inconsistent(flags, name):
    return f"Cannot add user. Flags ({flags}) and userTypeDetails ({name}) are inconsistent."


def is_system(flags):
    return f"Cannot add user. Flags ({flags}) indicated SYSTEM user, which cannot be created."


def too_many_of(name):
    return f"Cannot add more users of type {name}. Maximum number of that type already exists."


def too_many_profiles(name, parent):
    return f"Cannot add more profiles of type {name} for user {parent}"


def configured(**config):
    return pytest.mark.systemserver(config=config)


def short_name(value):
    return value.rpartition(".")[2] if isinstance(value, str) else None


# The refusals.

REFUSALS = {
    "invalid type": ("robot", 0, None, 1, "Cannot create user of invalid user type: robot"),
    "guest and demo": (GUEST, 0x200, None, 1, inconsistent("604", GUEST)),
    "guest and restricted": (GUEST, 0x8, None, 1, inconsistent("40c", GUEST)),
    "guest and profile": (MANAGED, 0x4, 0, 1, inconsistent("1024", MANAGED)),
    "demo and restricted": (DEMO, 0x8, None, 1, inconsistent("608", DEMO)),
    "demo and profile": (CLONE, 0x200, 0, 1, inconsistent("1200", CLONE)),
    "restricted and profile": (CLONE, 0x8, 0, 1, inconsistent("1008", CLONE)),
    "profile flag on a full type": (SECONDARY, 0x1000, None, 1, inconsistent("1400", SECONDARY)),
    "full flag on a profile": (MANAGED, 0x400, 0, 1, inconsistent("1420", MANAGED)),
    "system flag on a profile": (MANAGED, 0x800, 0, 1, inconsistent("1820", MANAGED)),
    "system flag": (SECONDARY, 0x800, None, 1, is_system("c00")),
    "system type": (SYSTEM, 0, None, 1, is_system("4c03")),
    "headless type": (HEADLESS, 0, None, 1, is_system("803")),
    "disabled type": (COMMUNAL, 0, None, 8, f"Cannot add a user of disabled type {COMMUNAL}."),
    "unknown parent": (MANAGED, 0, 42, 1, "Cannot find user data for parent user 42"),
    "second main user": (SECONDARY, MAIN, None, 6, SECOND_MAIN),
    "second guest": (GUEST, 0, None, 6, too_many_of(GUEST)),
    "second clone": (CLONE, 0, 0, 6, too_many_profiles(CLONE, 0)),
    "parent is not main": (MANAGED, 0, 10, 6, too_many_profiles(MANAGED, 10)),
    "parent is a guest": (MANAGED, 0, 11, 6, too_many_profiles(MANAGED, 11)),
    "parent is a profile": (PRIVATE, 0, 12, 6, too_many_profiles(PRIVATE, 12)),
    "profile without a parent": (MANAGED, 0, None, 6, too_many_profiles(MANAGED, -10000)),
    "restricted under another user": (RESTRICTED, 0, 10, 1, PARENT_NOT_SYSTEM),
}


@pytest.mark.parametrize(
    ("name", "flags", "parent", "code", "message"), REFUSALS.values(), ids=REFUSALS
)
async def test_a_refusal_leaves_nothing_behind(sim_device, name, flags, parent, code, message):
    await sim_device.users.create("Ada")
    await sim_device.users.create_guest()
    await sim_device.users.create_profile("Clone", type=CLONE)

    with refused(code, message):
        await sim_device.users.create("A", type=name, flags=flags, parent=parent)

    assert await user_ids(sim_device, include_partial=True) == [0, 10, 11, 12]
    assert (await sim_device.users.create("Next")).serial == 13


@pytest.mark.parametrize(
    ("name", "parent", "key"),
    [
        (SECONDARY, None, "no_add_user"),
        (GUEST, None, "no_add_user"),
        (DEMO, None, "no_add_user"),
        (RESTRICTED, 0, "no_add_user"),
        (TEST, 0, "no_add_user"),
        (MANAGED, 0, "no_add_managed_profile"),
        (CLONE, 0, "no_add_clone_profile"),
        (PRIVATE, 0, "no_add_private_profile"),
    ],
    ids=short_name,
)
async def test_the_callers_restriction_refuses_unless_it_is_waived(sim_device, name, parent, key):
    await sim_device.restrictions.set(0, key)
    with refused(1, f"Cannot add user: {key} is enabled."):
        await sim_device.users.create("A", type=name, parent=parent)
    user = await sim_device.users.create("A", type=name, parent=parent, even_when_disallowed=True)
    assert user.id == 10


async def test_a_full_disk_is_low_storage(sim_device):
    await sim_device.faults.add("disk-full")
    with refused(5, NO_SPACE):
        await sim_device.users.create("Ada")
    await sim_device.faults.clear()
    assert await user_ids(sim_device) == [0]


@configured(characteristics="automotive")
async def test_a_car_has_no_private_space(sim_device):
    with refused(9, f"Cannot add profile of type {PRIVATE} for user 0"):
        await sim_device.users.create_profile("A", type=PRIVATE)
    assert not await sim_device.users.can_add(PRIVATE)

    ada = await sim_device.users.create("Ada")
    with refused(6, too_many_profiles(PRIVATE, ada.id)):
        await sim_device.users.create_profile("A", type=PRIVATE, parent=ada.id)


@configured(
    max_users=2, user_types=f'<user-types><full-type name="{DEMO}" enabled="0"/></user-types>'
)
async def test_of_two_reasons_the_earlier_check_gives_its_own(sim_device):
    create = sim_device.users.create
    await create("Ada")
    await sim_device.users.create_guest()

    await sim_device.restrictions.set(0, "no_add_user")
    with refused(1, "Cannot add user: no_add_user is enabled."):
        await create("A", type="robot")
    await sim_device.restrictions.set(0, "no_add_user", False)

    for name, flags, parent, code, message in [
        ("robot", 0x204, None, 1, "Cannot create user of invalid user type: robot"),
        (DEMO, 0x804, None, 1, inconsistent("e04", DEMO)),
        (DEMO, 0x800, None, 1, is_system("e00")),
        (DEMO, 0, 42, 8, f"Cannot add a user of disabled type {DEMO}."),
        (SECONDARY, MAIN, 42, 1, "Cannot find user data for parent user 42"),
        (GUEST, MAIN, None, 6, SECOND_MAIN),
        (SECONDARY, MAIN, None, 6, SECOND_MAIN),
        (CLONE, 0, 10, 6, LIMIT),
        (RESTRICTED, 0, 10, 6, LIMIT),
    ]:
        with refused(code, message):
            await create("A", type=name, flags=flags, parent=parent)


@configured(max_users=2, communal_profile=True)
async def test_the_types_limit_is_checked_before_the_devices(sim_device):
    await sim_device.users.create("A", type=COMMUNAL)
    with refused(6, too_many_of(COMMUNAL)):
        await sim_device.users.create("A", type=COMMUNAL)


async def test_a_full_disk_is_found_after_every_other_check(sim_device):
    await sim_device.faults.add("disk-full")
    with refused(8):
        await sim_device.users.create("A", type=COMMUNAL)
    with refused(1):
        await sim_device.users.create_profile("A", parent=42)
    with refused(5, NO_SPACE):
        await sim_device.users.create_profile("A", parent=0)
    await sim_device.faults.clear()


# The limit.


@configured(max_users=2)
@pytest.mark.parametrize(
    ("name", "parent"),
    [(SECONDARY, None), (DEMO, None), (RESTRICTED, 0), (MANAGED, 0), (CLONE, 0), (PRIVATE, 0)],
    ids=short_name,
)
async def test_user_0_and_all_but_guests_count(sim_device, name, parent):
    assert await sim_device.users.can_add()
    await sim_device.users.create("A", type=name, parent=parent)
    assert not await sim_device.users.can_add()
    with refused(6, LIMIT):
        await sim_device.users.create("Third")


@patient
@configured(max_users=2)
async def test_guests_and_dying_and_pre_created_users_do_not_count(sim_device):
    await sim_device.users.create_guest()
    await sim_device.users.pre_create(DEMO)
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.start_user(ada.id)
    async with holding(sim_device, action("USER_STOPPING"), user=ada.id) as stopping:
        await sim_device.users.remove(ada.id, wait=False)
        assert ada.id in await user_ids(sim_device, include_dying=True)
        assert (await sim_device.users.create("Ben")).id == 13
        stopping.open()


@configured(max_users=1)
async def test_guests_demo_users_and_a_lone_users_work_profile_may_exceed_the_limit(sim_device):
    users = sim_device.users
    for name, parent in [(SECONDARY, None), (RESTRICTED, 0), (CLONE, 0), (PRIVATE, 0)]:
        assert not await users.can_add(name)
        with refused(6, LIMIT):
            await users.create("A", type=name, parent=parent)

    for name, parent in [(GUEST, None), (MANAGED, 0), (DEMO, None), (DEMO, None)]:
        assert await users.can_add(name)
        await users.create("A", type=name, parent=parent)


@configured(max_users=2)
async def test_a_work_profile_may_not_exceed_the_limit_once_the_count_is_2(sim_device):
    await sim_device.users.create("Ada")
    with refused(6, too_many_profiles(MANAGED, 0)):
        await sim_device.users.create_profile("Work")


async def test_a_guest_marked_for_deletion_frees_its_place(sim_device):
    old = await sim_device.users.create_guest()
    await sim_device.users.mark_guest_for_deletion(old.id)
    assert (await sim_device.users.create_guest()).id == 11
    old = await sim_device.users.get(old.id)
    assert (old.flags, old.guest_to_remove) == (0x444, True)


@pytest.mark.systemserver(profile="headless")
async def test_on_a_headless_device_only_the_main_user_has_profiles(sim_device):
    with refused(6, too_many_profiles(MANAGED, 0)):
        await sim_device.users.create_profile("Work", parent=0)
    assert (await sim_device.users.create_profile("Work")).parent_id == 10


# Permissions.


@pytest.mark.parametrize(
    ("name", "flags", "parent"),
    [
        (GUEST, 0x4, None),
        (RESTRICTED, 0x8, 0),
        (DEMO, 0x200, None),
        (SECONDARY, 0x100, None),
        (SECONDARY, 0x400, None),
        (CLONE, 0x1000, 0),
        (MANAGED, 0x20, 0),
        (SECONDARY, 0x8000, None),
    ],
    ids=short_name,
)
async def test_create_users_suffices_for_ordinary_flags(sim_device, name, flags, parent):
    shell = sim_device.as_uid(SHELL_UID)
    assert (await shell.users.create("A", type=name, flags=flags, parent=parent)).flags & flags


@pytest.mark.parametrize("flag", [0x1, 0x2, 0x10, 0x40, 0x80, 0x800, 0x2000, 0x4000], ids=hex)
async def test_any_other_flag_needs_manage_users(sim_device, flag):
    with pytest.raises(systemserver.SecurityError, match="MANAGE_USERS"):
        await sim_device.as_uid(SHELL_UID).users.create("A", flags=flag)


async def test_only_the_system_waives_restrictions_and_an_app_creates_nobody(sim_device):
    with pytest.raises(systemserver.SecurityError, match="MANAGE_USERS"):
        await sim_device.as_uid(SHELL_UID).users.create("A", even_when_disallowed=True)
    with pytest.raises(systemserver.SecurityError, match="CREATE_USERS"):
        await sim_device.as_uid(APP_UID).users.create("A")
    assert (await sim_device.users.create("A", flags=0x42)).flags == 0x442


# The steps.


async def test_a_creation_takes_androids_steps_in_order(sim_device):
    await sim_device.wait_until_idle()
    before = len((await sim_device.trace()).events(process="user"))
    await sim_device.users.create_profile("Work")

    events = (await settled_trace(sim_device)).events(process="user")[before:]
    assert_in_order(
        [event["method"] if event["event"] == "call" else event["event"] for event in events],
        "user_listed",
        "CreateUserStorageKeys",
        "PrepareUserStorage",
        "CreateNewUser",
        "user_created",
        "BroadcastIntent",
    )


async def test_a_user_is_partial_and_unlisted_until_its_packages_are_installed(sim_device):
    async with (
        anyio.create_task_group() as tasks,
        sim_device.faults.hold(to="package", method="CreateNewUser") as held,
    ):
        tasks.start_soon(sim_device.users.create, "Ada")
        await held.reached()
        assert await user_ids(sim_device) == [0]
        assert await user_ids(sim_device, include_dying=True) == [0]
        _, ada = await sim_device.users.list(include_partial=True)
        assert (ada.id, ada.partial, ada.dying) == (10, True, False)
        with pytest.raises(systemserver.IllegalArgumentError):
            await sim_device.users.get(10)
    assert not (await sim_device.users.get(10)).partial


async def test_a_new_profile_is_equipped_and_announced_but_not_started(device):
    created = []

    class Listener(systemserver.UserListener):
        async def on_user_created(self, user):
            created.append(user)

    added = action("USER_ADDED"), action("PROFILE_ADDED")
    async with (
        device.users.listen(Listener()),
        listening(device, *added) as inbox,
        listening(device.as_uid(APP_UID), *added, user=0) as apps_inbox,
    ):
        work = await device.users.create_profile("Work")
        await device.wait_until_idle()

    assert created == [work]
    assert sorted(inbox.names) == ["PROFILE_ADDED", "USER_ADDED"]
    assert [(each.extras[HANDLE], each.extras[USER]) for each in inbox] == [(10, 10)] * 2
    assert apps_inbox.names == ["PROFILE_ADDED"]
    sent = [event["action"] for event in (await device.trace()).events("broadcast_sent")]
    assert_in_order(sent, *added)

    assert not work.flags & INITIALIZED
    assert await device.activity.user_state(10) is None
    for member in (0, 10):
        assert [user.id for user in await device.users.profiles(member)] == [0, 10]
    await device.storage.write(10, "note", b"early", area="de")
    assert await device.packages.list(user=10)


@configured(headless_system_user=True)
async def test_a_main_user_may_call_and_its_profiles_inherit_being_ephemeral(sim_device):
    users = sim_device.users
    main = await users.create("Main", flags=MAIN | ADMIN | EPHEMERAL)
    assert main.flags == 0x6502
    assert await sim_device.restrictions.get(main.id) == set()

    work = await users.create_profile("Work")
    assert (work.parent_id, work.flags) == (main.id, 0x3120)
    with pytest.raises(systemserver.IllegalStateError):
        await users.set_ephemeral(work.id, False)


async def test_a_restricted_user_belongs_to_user_0_but_is_no_profile(sim_device):
    kid = await sim_device.users.create("Kid", type=RESTRICTED)
    assert (kid.restricted_parent_id, kid.parent_id, kid.badge) == (0, None, None)
    assert [user.id for user in await sim_device.users.profiles(0)] == [0]
    with pytest.raises(systemserver.IllegalArgumentError):
        await sim_device.users.set_admin(kid.id, True)

    await sim_device.reboot()

    assert await sim_device.users.get(kid.id) == kid
    assert await sim_device.restrictions.get(kid.id) == {"no_modify_accounts", "no_share_location"}
    await sim_device.activity.switch_user(kid.id)
    assert await sim_device.activity.current_user() == kid.id


# Seed accounts.

ACCOUNT = SeedAccount("ada@example.com", "com.example")


async def test_a_seed_account_survives_a_reboot_until_it_is_cleared(sim_device):
    options = {"text": ' <a & "b">\r\n', "empty": "", "flag": True, "big": 2**40, "ratio": 0.1}
    account = SeedAccount("å <&>\t\n", "com.example", options)
    ada = await sim_device.users.create("Ada", seed_account=account)
    await sim_device.reboot()
    assert await sim_device.users.seed_account(ada.id) == account

    await sim_device.users.set_seed_account(ada.id, None)
    await sim_device.reboot()
    assert await sim_device.users.seed_account(ada.id) is None


async def test_two_users_cannot_have_one_seed_account(sim_device):
    users = sim_device.users
    ada = await users.create("Ada", seed_account=ACCOUNT)
    with refused(7):
        await users.create("Ben", seed_account=ACCOUNT)
    ben = await users.create("Ben", seed_account=SeedAccount(ACCOUNT.name, "org.other"))
    with refused(7):
        await users.set_seed_account(ben.id, ACCOUNT)
    await users.set_seed_account(ada.id, ACCOUNT)

    await users.remove(ada.id)
    await users.set_seed_account(ben.id, ACCOUNT)
    assert await users.seed_account(ben.id) == ACCOUNT


# Pre-created users.


async def test_a_pre_created_user_runs_once_unseen_and_is_taken_over_later(device):
    spare = await device.users.pre_create()
    trace = await settled_trace(device)
    assert (spare.id, spare.name, spare.pre_created) == (10, None, True)
    assert await user_ids(device) == [0]
    assert await device.activity.user_state(10) is None
    assert broadcasts_sent(trace, 10) == []
    assert not trace.events("broadcast_sent", action=action("USER_ADDED"))
    with pytest.raises((systemserver.IllegalArgumentError, systemserver.IllegalStateError)):
        await device.activity.switch_user(10)

    await device.reboot()
    async with listening(device, action("USER_ADDED")) as inbox:
        ada = await device.users.create("Ada", flags=ADMIN, seed_account=ACCOUNT)
        await device.wait_until_idle()

    assert (ada.id, ada.serial, ada.name, ada.flags & ~INITIALIZED) == (10, 10, "Ada", 0x402)
    assert (ada.pre_created, ada.converted_from_pre_created) == (False, True)
    assert [broadcast.extras[HANDLE] for broadcast in inbox] == [10]
    assert await device.users.seed_account(10) == ACCOUNT
    assert await device.restrictions.get(10) == {"no_outgoing_calls", "no_sms"}
    await device.activity.switch_user(10)
    assert "BOOT_COMPLETED" in broadcasts_sent(await settled_trace(device), 10)


@pytest.mark.systemserver(seeds=10)
async def test_a_user_taken_over_during_its_first_run_can_be_switched_to(sim_device):
    await sim_device.users.pre_create()
    ada = await sim_device.users.create("Ada")
    await sim_device.activity.switch_user(ada.id)
    trace = await settled_trace(sim_device)
    assert (ada.id, await sim_device.activity.user_states()) == (10, {0: 3, 10: 3})
    assert_in_order(broadcasts_sent(trace, 10), "USER_STARTED", "BOOT_COMPLETED")


async def test_only_a_pre_created_user_of_the_same_type_is_taken_over(sim_device):
    users = sim_device.users
    assert [(await users.pre_create(GUEST)).id for _ in range(2)] == [10, 11]
    await sim_device.wait_until_idle()
    await sim_device.restrictions.set_guest_defaults(["no_fun"])

    assert (await users.create("Ada")).id == 12
    assert (await users.create_guest()).id == 10
    assert await sim_device.restrictions.get(10) == {"no_fun"}
    with refused(6, too_many_of(GUEST)):
        await users.create_guest()


@configured(max_users=2)
async def test_a_pre_created_user_is_no_way_around_the_limit(sim_device):
    for _ in range(2):
        await sim_device.users.pre_create()
    await sim_device.users.create("Ada")
    with refused(6, LIMIT):
        await sim_device.users.create("Ben")


@configured(guest_ephemeral=True)
async def test_a_pre_created_guest_becomes_ephemeral_only_when_it_is_taken_over(sim_device):
    assert not (await sim_device.users.pre_create(GUEST)).flags & EPHEMERAL
    await sim_device.reboot()
    guest = await sim_device.users.create_guest()
    assert (guest.serial, guest.flags & (EPHEMERAL | EPHEMERAL_ON_CREATE)) == (10, EPHEMERAL)
    await sim_device.reboot()
    assert await user_ids(sim_device, include_partial=True, include_pre_created=True) == [0]


@pytest.mark.parametrize("name", [MANAGED, RESTRICTED], ids=short_name)
async def test_a_user_with_a_parent_cannot_be_pre_created(sim_device, name):
    with refused(1):
        await sim_device.users.pre_create(name)


# Lists.


@patient
async def test_lists_are_filtered(sim_device):
    users = sim_device.users
    await create_users(sim_device, 2)
    await users.create_profile("Work")
    await users.create("Kid", type=RESTRICTED, parent=0)
    await users.pre_create()
    await sim_device.activity.start_user(11)
    await sim_device.wait_until_idle()

    async with holding(sim_device, action("USER_STOPPING")) as stopping:
        await users.remove(11, wait=False)
        await stopping.reached()
        for options, expected in [
            ({}, [0, 10, 12, 13]),
            ({"include_dying": True}, [0, 10, 11, 12, 13]),
            ({"include_partial": True}, [0, 10, 11, 12, 13]),
            ({"include_pre_created": True}, [0, 10, 12, 13, 14]),
            ({"type": SECONDARY}, [10]),
            ({"type": SECONDARY, "include_dying": True, "include_pre_created": True}, [10, 11, 14]),
            ({"type": GUEST}, []),
            ({"parent": 0}, [12, 13]),
            ({"parent": 0, "type": MANAGED}, [12]),
            ({"parent": 10}, []),
        ]:
            assert await user_ids(sim_device, **options) == expected, options
        stopping.open()
