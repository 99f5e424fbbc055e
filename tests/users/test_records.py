import anyio
import pytest

import systemserver
from support import (
    APP_UID,
    HANDLE,
    WAIT_S,
    action,
    create_users,
    holding,
    listening,
    patient,
    refused,
    user_ids,
)
from systemserver import (
    IllegalArgumentError,
    IllegalStateError,
    OperationCancelledError,
    SecurityError,
    UserType,
)

pytestmark = pytest.mark.anyio

ADMIN, EPHEMERAL, MAIN = 0x2, 0x100, 0x4000
PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
INFO_CHANGED = action("USER_INFO_CHANGED")

without_a_main_user = pytest.mark.systemserver(
    profile="headless", config={"main_user_is_permanent_admin": False}
)


class Diary(systemserver.UserListener):
    def __init__(self):
        self.entries = []

    async def on_user_created(self, user):
        self.entries.append(("created", user.id, user.name))

    async def on_user_changed(self, user):
        self.entries.append(("changed", user.id, user.name))

    async def on_user_removed(self, user):
        self.entries.append(("removed", user.id, user.name))

    async def once_it_has(self, count):
        with anyio.fail_after(WAIT_S):
            while len(self.entries) < count:
                await anyio.sleep(0.01)
        return self.entries


async def users_with(device, flag):
    return [user.id for user in await device.users.list() if user.flags & flag]


async def journeys_of(device, *kinds):
    await device.wait_until_idle()
    journeys = await device.journeys()
    return [(j.kind, j.user_id, j.outcome) for j in journeys if j.kind in kinds and j.user_id != 0]


async def test_a_new_name_and_icon_are_announced_and_survive_a_power_cut(device):
    await device.users.create("Ada")
    assert await device.users.icon(10) is None
    async with listening(device, INFO_CHANGED) as inbox:
        await device.users.rename(10, "Grace")
        await device.wait_until_idle()
        await device.users.set_icon(10, PNG)
        await device.wait_until_idle()
        await device.cut_power()

    assert [broadcast.extras for broadcast in inbox] == [{HANDLE: 10}] * 2
    assert (await device.users.get(10)).name == "Grace"
    assert await device.users.icon(10) == PNG


async def test_the_same_name_again_is_not_announced(sim_device):
    await sim_device.users.create("Ada")
    async with listening(sim_device, INFO_CHANGED) as inbox:
        await sim_device.users.rename(10, "Ada")
        await sim_device.wait_until_idle()
    assert inbox == []


async def test_a_name_is_cut_to_100_characters_and_none_reads_as_owner_or_guest(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.users.create_guest("Visitor")
    await sim_device.users.rename(0, "Root")
    for user_id, name in {0: None, 10: "é" * 101, 11: None}.items():
        await sim_device.users.rename(user_id, name)
    await sim_device.reboot()
    assert [user.name for user in await sim_device.users.list()] == ["Owner", "é" * 100, "Guest"]


@pytest.mark.parametrize("when", ["before", "during", "after"])
async def test_a_rename_cut_short_by_a_kill_is_announced_only_if_it_was_stored(sim_device, when):
    await sim_device.users.create("Ada")
    await sim_device.wait_until_idle()
    await sim_device.faults.add(f"kill to=user at=write path=10.xml when={when}")
    async with listening(sim_device, INFO_CHANGED) as inbox:
        with pytest.raises(systemserver.DeadObjectError):
            await sim_device.users.rename(10, "Grace")
        await sim_device.wait_until_idle()
    assert ((await sim_device.users.get(10)).name, len(inbox)) in [("Ada", 0), ("Grace", 1)]


async def test_a_refused_icon_leaves_the_old_one(sim_device):
    await sim_device.users.set_icon(0, PNG)
    with pytest.raises(IllegalArgumentError):
        await sim_device.users.set_icon(0, b"GIF89a")
    await sim_device.restrictions.set(0, "no_set_user_icon")
    with pytest.raises(SecurityError):
        await sim_device.users.set_icon(0, PNG + b"new")
    assert await sim_device.users.icon(0) == PNG


async def test_an_icon_is_not_inherited_with_the_id(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.users.set_icon(10, PNG)
    await sim_device.users.remove(10)
    await sim_device.reboot()
    assert (await sim_device.users.create("Grace")).id == 10
    assert await sim_device.users.icon(10) is None


@pytest.mark.parametrize(
    ("method", "value"),
    [("rename", "Grace"), ("set_icon", PNG), ("set_admin", True), ("set_main", True)],
    ids=["rename", "set_icon", "set_admin", "set_main"],
)
async def test_a_change_needs_manage_users_and_a_user_that_exists(sim_device, method, value):
    ada = await sim_device.users.create("Ada")
    for uid in (APP_UID, systemserver.SHELL_UID):
        with pytest.raises(SecurityError, match="MANAGE_USERS"):
            await getattr(sim_device.as_uid(uid).users, method)(10, value)
    with pytest.raises(IllegalArgumentError):
        await getattr(sim_device.users, method)(99, value)
    assert await sim_device.users.get(10) == ada


async def test_admin_rights_are_granted_and_revoked_for_good(sim_device):
    await sim_device.users.create("Ada")
    for is_admin, flags in [(True, 0x402), (False, 0x400)]:
        await sim_device.users.set_admin(10, is_admin)
        await sim_device.cut_power()
        assert (await sim_device.users.get(10)).flags == flags


@pytest.mark.parametrize(
    ("kind", "parent"), [(UserType.MANAGED, 0), (UserType.GUEST, None), (UserType.RESTRICTED, 0)]
)
async def test_profiles_guests_and_restricted_users_cannot_be_admins(sim_device, kind, parent):
    await sim_device.users.create("Ada", type=kind, parent=parent)
    with pytest.raises(IllegalArgumentError):
        await sim_device.users.set_admin(10, True)
    assert await users_with(sim_device, ADMIN) == [0]


@pytest.mark.systemserver(profile="headless")
async def test_user_0_and_a_permanent_admin_keep_their_rights(sim_device):
    for user_id in (0, 10):
        with pytest.raises(IllegalArgumentError):
            await sim_device.users.set_admin(user_id, False)
    with pytest.raises(IllegalStateError):
        await sim_device.users.set_main(10, False)
    assert await users_with(sim_device, ADMIN) == [0, 10]
    assert await sim_device.users.main_user() == 10


@pytest.mark.parametrize("restricted_id", [0, 10], ids=["caller", "target"])
@pytest.mark.parametrize("is_admin", [False, True])
async def test_no_grant_admin_freezes_admin_rights(sim_device, restricted_id, is_admin):
    ada = await sim_device.users.create("Ada", flags=ADMIN * is_admin)
    await sim_device.restrictions.set(restricted_id, "no_grant_admin")
    with pytest.raises(SecurityError):
        await sim_device.users.set_admin(10, not is_admin)
    assert await sim_device.users.get(10) == ada


@without_a_main_user
async def test_at_most_one_user_is_the_main_user(sim_device):
    users = sim_device.users
    await users.create("Ada", flags=ADMIN)
    assert await users.main_user() is None
    await users.set_main(10, True)
    with pytest.raises(IllegalStateError):
        await users.set_main(11, True)
    assert await users_with(sim_device, MAIN) == [10]

    await users.set_main(10, False)
    assert await users.main_user() is None
    await users.set_main(11, True)
    await sim_device.cut_power()
    assert await users_with(sim_device, MAIN) == [11]
    assert await users.main_user() == 11


@without_a_main_user
async def test_only_a_lasting_full_admin_can_be_promoted(sim_device):
    await sim_device.users.create("No admin")
    await sim_device.users.create("Passing", flags=ADMIN | EPHEMERAL)
    await sim_device.users.create_guest()
    for user_id in (0, 11, 12, 13):
        with pytest.raises(IllegalArgumentError):
            await sim_device.users.set_main(user_id, True)
    assert await sim_device.users.main_user() is None


async def test_the_owner_of_a_phone_cannot_be_demoted(sim_device):
    with pytest.raises(IllegalStateError):
        await sim_device.users.set_main(0, False)
    assert await sim_device.users.main_user() == 0


async def test_a_listener_in_another_client_follows_users_across_a_kill(device):
    diary = Diary()
    async with device.new_client() as other, other.users.listen(diary):
        await device.users.create("Ada")
        await device.users.rename(10, "Grace")
        await diary.once_it_has(2)
        await device.kill("user")
        await device.users.remove(10)
        await device.users.create("Edsger")
        assert await diary.once_it_has(4) == [
            ("created", 10, "Ada"),
            ("changed", 10, "Grace"),
            ("removed", 10, "Grace"),
            ("created", 11, "Edsger"),
        ]


@pytest.mark.systemserver(seeds=3)
async def test_a_listener_hears_once_of_a_change_whose_author_died(sim_device):
    await sim_device.users.create("Ada")
    diary = Diary()
    async with sim_device.new_client() as other, other.users.listen(diary):
        await sim_device.faults.add("kill to=user at=write path=10.xml when=after")
        with pytest.raises(systemserver.DeadObjectError):
            await sim_device.users.rename(10, "Grace")
        await other.wait_until_idle()
        await sim_device.faults.add("kill user to=storage method=DestroyUserStorageKeys")
        await sim_device.users.remove(10, wait=False)
        await other.wait_until_idle()
    assert diary.entries == [("changed", 10, "Grace"), ("removed", 10, "Grace")]


async def test_a_listener_hears_nothing_from_before_or_after_its_block(sim_device):
    await sim_device.users.create("Before")
    diary = Diary()
    async with sim_device.users.listen(diary):
        await sim_device.users.create("During")
        await sim_device.wait_until_idle()
    await sim_device.users.create("After")
    await sim_device.wait_until_idle()
    assert diary.entries == [("created", 11, "During")]


async def test_an_app_cannot_listen(sim_device):
    with pytest.raises(SecurityError):
        async with sim_device.as_uid(APP_UID).users.listen(Diary()):
            pass


async def test_each_operation_on_a_user_is_a_journey(device):
    await device.users.create("Ada")
    await device.users.set_admin(10, True)
    await device.users.set_admin(10, False)
    await device.activity.start_user(10)
    await device.activity.switch_user(10)
    await device.activity.switch_user(0)
    await device.activity.stop_user(10)
    await device.users.remove(10)

    journeys = [journey for journey in await device.journeys() if journey.user_id == 10]
    kinds = ["create", "grant_admin", "revoke_admin", "start", "switch", "stop", "remove"]
    assert [journey.kind for journey in journeys] == kinds
    assert {journey.outcome for journey in journeys} == {"success"}


async def test_a_journey_lasts_as_long_as_its_operation(sim_device):
    await sim_device.faults.add("delay 7s to=storage method=CreateUserStorageKeys")
    await sim_device.users.create("Ada")
    journey = (await sim_device.journeys())[-1]
    assert (journey.kind, journey.duration_s) == ("create", pytest.approx(7, abs=0.5))


@without_a_main_user
async def test_changes_of_the_main_user_are_journeys(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.users.set_main(10, True)
    with pytest.raises(IllegalStateError):
        await sim_device.users.set_main(11, True)
    await sim_device.users.set_main(10, False)
    assert await journeys_of(sim_device, "promote_main_user", "demote_main_user") == [
        ("promote_main_user", 10, "success"),
        ("promote_main_user", 11, "refused"),
        ("demote_main_user", 10, "success"),
    ]


async def test_a_refusal_ends_its_journey(sim_device):
    users, activity = sim_device.users, sim_device.activity
    await users.create_guest()
    await activity.switch_user(10)
    with refused(6):
        await users.create_guest()
    with refused(-1):
        await users.remove(10)
    with refused(-2):
        await activity.stop_user(10)
    with pytest.raises(IllegalArgumentError):
        await activity.start_user(99)
    with pytest.raises(IllegalArgumentError):
        await activity.switch_user(99)
    with pytest.raises(IllegalArgumentError):
        await users.set_admin(10, True)
    with pytest.raises(IllegalArgumentError):
        await users.set_admin(0, False)

    assert [(j.kind, j.user_id) for j in await sim_device.journeys() if j.outcome == "refused"] == [
        ("create", -10000),
        ("remove", 10),
        ("stop", 10),
        ("start", 99),
        ("switch", 99),
        ("grant_admin", 10),
        ("revoke_admin", 0),
    ]


@patient
async def test_a_stop_that_a_start_cancels_is_a_cancelled_journey(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(10)
    async with holding(sim_device, action("USER_STOPPING")) as gate:
        await sim_device.activity.stop_user(10, wait=False)
        await gate.reached()
        await sim_device.activity.start_user(10, wait=False)
        gate.open()
    assert await journeys_of(sim_device, "start", "stop") == [
        ("start", 10, "success"),
        ("stop", 10, "cancelled"),
        ("start", 10, "success"),
    ]


async def test_a_start_that_a_stop_overtakes_is_a_cancelled_journey(sim_device):
    async def start():
        with pytest.raises(OperationCancelledError):
            await sim_device.activity.start_user(10)

    await sim_device.users.create("Ada")
    async with (
        anyio.create_task_group() as tasks,
        sim_device.faults.hold(method="OnBeforeStartUser") as held,
    ):
        tasks.start_soon(start)
        await held.reached()
        await sim_device.activity.stop_user(10, wait=False)
    assert await journeys_of(sim_device, "start", "stop") == [
        ("start", 10, "cancelled"),
        ("stop", 10, "success"),
    ]


async def test_a_queued_switch_that_a_logout_drops_is_a_cancelled_journey(sim_device):
    await create_users(sim_device, 2)
    async with sim_device.faults.hold(to="window", method="SetCurrentUser") as held:
        await sim_device.activity.switch_user(10, wait=False)
        await held.reached()
        await sim_device.activity.switch_user(11, wait=False)
        await sim_device.activity.logout_user(11)
    assert await journeys_of(sim_device, "switch") == [
        ("switch", 11, "cancelled"),
        ("switch", 10, "success"),
    ]


async def test_a_kill_neither_repeats_nor_loses_a_journey(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.faults.add("kill activity to=window method=SetCurrentUser")
    await sim_device.activity.switch_user(10, wait=False)
    await sim_device.wait_until_idle()
    await sim_device.kill("activity")
    await sim_device.activity.switch_user(0)
    await sim_device.faults.add("kill user to=storage method=DestroyUserStorageKeys")
    await sim_device.users.remove(10, wait=False)
    assert await journeys_of(sim_device, "switch", "remove") == [
        ("switch", 10, "success"),
        ("remove", 10, "success"),
    ]
    assert await user_ids(sim_device, include_partial=True) == [0]
