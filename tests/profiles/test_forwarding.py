"""Which intents cross from one profile to another."""

from dataclasses import replace

import anyio
import pytest

from profiles.manifests import CATEGORY, activity, handles, install, intent
from support import refused
from systemserver import (
    CrossProfileFilter,
    IllegalArgumentError,
    IntentFilter,
    ResolvedActivity,
    SecurityError,
    UserFlag,
    UserType,
)

pytestmark = pytest.mark.anyio

NOT_RESOLVED, AMBIGUOUS = -91, -1
SKIP, FALLBACK, FOR_PACKAGE, CHAINED = 2, 4, 8, 16

INTENTS = {
    "emergency": intent("CALL_EMERGENCY", data="tel:112"),
    "sms": intent("SENDTO", data="smsto:1"),
    "home": intent("MAIN", categories=(CATEGORY + "HOME",)),
    "roaming": intent("android.settings.DATA_ROAMING_SETTINGS"),
    "dial": intent("DIAL", data="tel:1"),
    "button": intent("CALL_BUTTON"),
    "speech": intent("android.speech.action.RECOGNIZE_SPEECH"),
    "capture": intent("android.media.action.IMAGE_CAPTURE"),
    "alarm": intent("SET_ALARM"),
    "content": intent("GET_CONTENT", mime_type="image/png"),
    "document": intent("OPEN_DOCUMENT", mime_type="image/png"),
    "pick": intent("PICK", mime_type="image/png"),
    "photos": intent("android.provider.action.PICK_IMAGES"),
    "send": intent("SEND", mime_type="text/plain"),
    "usb": intent("android.hardware.usb.action.USB_DEVICE_ATTACHED"),
    "web": intent("VIEW", data="https://example.com"),
    "pdf": intent("VIEW", mime_type="application/pdf"),
    "custom": intent("com.example.CUSTOM"),
}
CUSTOM, SEND = INTENTS["custom"], INTENTS["send"]
CUSTOMS = IntentFilter((CUSTOM.action,))
EVERYTHING = activity(*map(handles, INTENTS.values()))


async def users_reached(device, wanted, user):
    found = await device.intents.query(wanted, user=user)
    return sorted(each.user_id for each in found if each.component == "com.all/.Main")


async def reaching(device, source, target):
    """The names of the intents that get from one user to the other."""
    return {
        name
        for name, wanted in INTENTS.items()
        if target in await users_reached(device, wanted, source)
    }


def names(text):
    return set(text.split())


async def test_a_default_filter_forwards_from_work_and_no_filter_does_not(device):
    work = await device.users.create_profile("Work")
    await install(device, "com.all", EVERYTHING)
    found = await device.intents.resolve(INTENTS["alarm"], user=work.id)
    assert found == ResolvedActivity(0, "com.all/.Main")
    with refused(NOT_RESOLVED):
        await device.intents.resolve(CUSTOM, user=work.id)


async def test_the_defaults_of_a_work_profile(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    only_parent = names("emergency sms home roaming")
    fallbacks = names("dial button speech capture")
    shared = names("capture content document pick photos")
    await install(sim_device, "com.all", EVERYTHING)
    assert await reaching(sim_device, work, 0) == only_parent | fallbacks | shared | {"alarm"}

    await sim_device.restrictions.set(work, "no_sharing_into_profile")
    assert await reaching(sim_device, work, 0) == (only_parent | fallbacks | {"alarm"}) - shared
    await install(sim_device, "com.all", EVERYTHING, users=[work])
    assert await reaching(sim_device, 0, work) == {"usb"}

    await sim_device.restrictions.set(work, "no_sharing_into_profile", False)
    assert await reaching(sim_device, 0, work) == {"usb", "send"}
    assert await reaching(sim_device, work, work) == set(INTENTS) - only_parent
    assert await reaching(sim_device, work, 0) == (only_parent | shared | {"alarm"}) - fallbacks


async def test_the_defaults_of_a_clone_and_of_private_space(sim_device):
    clone = (await sim_device.users.create_profile("Clone", type=UserType.CLONE)).id
    private = (await sim_device.users.create_profile("Private", type=UserType.PRIVATE)).id
    await install(sim_device, "com.all", EVERYTHING, users=[0, clone])
    both_ways = names("send web content document pick dial")
    assert await reaching(sim_device, 0, clone) == both_ways
    assert await reaching(sim_device, clone, 0) == both_ways | names("capture pdf sms photos")
    assert await reaching(sim_device, private, 0) == {"dial", "sms"}
    await install(sim_device, "com.all", EVERYTHING, users=[private])
    assert await reaching(sim_device, private, 0) == set()
    assert await reaching(sim_device, 0, private) == set()


async def test_only_a_clones_filters_chain_and_carry_a_package(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    clone = (await sim_device.users.create_profile("Clone", type=UserType.CLONE)).id
    await install(sim_device, "com.all", EVERYTHING, users=[0, work, clone])
    assert await users_reached(sim_device, SEND, clone) == [0, work, clone]
    assert await users_reached(sim_device, INTENTS["pick"], work) == [0, work]
    assert await users_reached(sim_device, replace(SEND, package="com.all"), 0) == [0, clone]
    assert await users_reached(sim_device, replace(SEND, component="com.all/.Main"), 0) == [0]


async def test_a_forwarded_intent_is_chosen_for_again_in_its_target(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    alarm, intents = INTENTS["alarm"], sim_device.intents
    alarms = IntentFilter((alarm.action,))
    for package in ("com.a", "com.b"):
        await install(sim_device, package, activity(handles(alarm)))
    with refused(AMBIGUOUS):
        await intents.resolve(alarm, user=work)
    await intents.prefer("com.b/.Main", alarms, user=0)
    assert await intents.resolve(alarm, user=work) == ResolvedActivity(0, "com.b/.Main")
    await install(sim_device, "com.c", activity(handles(alarm)), users=[work])
    with refused(AMBIGUOUS):
        await intents.resolve(alarm, user=work)
    await intents.prefer("com.c/.Main", alarms, user=work)
    assert await intents.resolve(alarm, user=work) == ResolvedActivity(work, "com.c/.Main")


async def test_nothing_is_forwarded_to_a_disabled_profile(sim_device):
    users = sim_device.users
    work = await users.create("Work", type=UserType.MANAGED, parent=0, flags=UserFlag.DISABLED)
    await install(sim_device, "com.all", EVERYTHING, users=[work.id])
    assert await users_reached(sim_device, SEND, 0) == []
    await users.enable(work.id)
    assert await users_reached(sim_device, SEND, 0) == [work.id]


async def test_nothing_is_forwarded_to_a_suspended_app(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    await install(sim_device, "com.all", EVERYTHING, users=[0, work])
    await sim_device.packages.set_suspended("com.all", True, user=work)
    assert await users_reached(sim_device, SEND, 0) == [0]


async def test_a_stored_filter_lasts_whole_until_it_is_removed(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    await install(sim_device, "com.all", EVERYTHING, users=[0, work])
    site = IntentFilter(
        (INTENTS["web"].action, "<&>"),
        categories=(CATEGORY + "BROWSABLE",),
        schemes=("https",),
        hosts=("*.example.com", "example.com:8080"),
        paths=(("prefix", "/a"), ("advanced", "/[0-9]+"), ("suffix", "z"), ("glob", "/x.*")),
        scheme_specific_parts=(("literal", "//example.com"),),
    )
    rule = CrossProfileFilter(work, 0, site, SKIP)
    defaults = await sim_device.intents.filters(user=work)
    for _ in range(2):
        await sim_device.intents.add_filter(rule)
    await sim_device.cut_power()
    assert await sim_device.intents.filters(user=work) == [*defaults, rule]
    assert await users_reached(sim_device, INTENTS["web"], work) == [0]
    await sim_device.intents.remove_filter(rule)
    assert await users_reached(sim_device, INTENTS["web"], work) == [work]


async def test_a_ring_of_chained_filters_ends(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    private = (await sim_device.users.create_profile("Private", type=UserType.PRIVATE)).id
    await install(sim_device, "com.all", EVERYTHING, users=[0, work, private])
    for source, target in ((0, work), (work, private), (private, 0)):
        await sim_device.intents.add_filter(CrossProfileFilter(source, target, CUSTOMS, CHAINED))
    assert await users_reached(sim_device, CUSTOM, work) == [0, work, private]


async def test_access_levels_decide_who_changes_filters(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    clone = (await sim_device.users.create_profile("Clone", type=UserType.CLONE)).id
    uses = ["android.permission.INTERACT_ACROSS_USERS_FULL"]
    uid = await install(sim_device, "com.admin", activity(), uses=uses, system=True)
    admin = sim_device.as_uid(uid).intents
    to_work = CrossProfileFilter(0, work, CUSTOMS, owner="com.admin")
    to_clone = replace(to_work, target_user_id=clone)
    app = sim_device.as_uid(await install(sim_device, "com.a", activity())).intents
    with pytest.raises(SecurityError, match="INTERACT_ACROSS_USERS_FULL"):
        await app.add_filter(replace(to_work, owner="com.a"))
    with pytest.raises(SecurityError, match="does not own"):
        await admin.add_filter(replace(to_work, owner="com.a"))
    await admin.add_filter(to_work)
    await sim_device.intents.add_filter(to_clone)
    for change in (admin.add_filter, admin.remove_filter):
        with pytest.raises(SecurityError, match="system uid"):
            await change(to_clone)
    assert [each.access_level for each in (await admin.filters())[-2:]] == [0, 10]


@pytest.fixture
def add_only_config(tmp_path):
    path = tmp_path / "config_user_types.xml"
    path.write_text("""
        <user-types><profile-type name="android.os.usertype.profile.MANAGED">
          <user-properties crossProfileIntentFilterAccessControl="20"/>
        </profile-type></user-types>""")
    return {"user_types": str(path)}


class TestAVendorsAddOnlyProfile:
    @pytest.fixture
    def systemserver_config(self, add_only_config):
        return add_only_config

    async def test_not_even_the_system_removes_a_filter(self, sim_device):
        rule = CrossProfileFilter(0, (await sim_device.users.create_profile("Work")).id, CUSTOMS)
        await sim_device.intents.add_filter(rule)
        with pytest.raises(SecurityError, match="can only be added"):
            await sim_device.intents.remove_filter(rule)
        assert rule in await sim_device.intents.filters()


async def test_bad_filters_are_refused_by_name(sim_device):
    work = (await sim_device.users.create_profile("Work")).id
    alice = (await sim_device.users.create("Alice")).id
    good = CrossProfileFilter(0, work, CUSTOMS)
    before = await sim_device.intents.filters()
    for change, message in [
        ({"target_user_id": alice}, "not another profile"),
        ({"target_user_id": 0}, "not another profile"),
        ({"flags": 0x22}, "no flag 0x20"),
        ({"owner": "android"}, "default filters"),
        ({"filter": IntentFilter(())}, "no action"),
        ({"filter": IntentFilter(("A" * 3000,))}, "at most 2048 bytes"),
        ({"filter": IntentFilter(("A",), mime_types=("png",))}, "TYPE/SUBTYPE"),
        ({"filter": IntentFilter(("A",), paths=(("advanced", "[a"),))}, "malformed"),
    ]:
        with pytest.raises(IllegalArgumentError, match=message):
            await sim_device.intents.add_filter(replace(good, **change))
    assert await sim_device.intents.filters() == before


async def successors_filters(device, removed):
    await device.reboot()
    assert (await device.users.create_profile("Work again")).id == removed.id
    return [each for each in await device.intents.filters() if each.owner != "android"]


@pytest.mark.parametrize("when", ["before", "after"])
async def test_a_later_user_with_the_same_id_inherits_no_filter(sim_device, when):
    work = await sim_device.users.create_profile("Work")
    await sim_device.intents.add_filter(CrossProfileFilter(0, work.id, CUSTOMS))
    await sim_device.faults.add(f"kill to=package method=CleanUpUser when={when} nth=1")
    await sim_device.users.remove(work.id)
    assert await successors_filters(sim_device, work) == []


async def test_a_filter_that_a_removal_overtakes_is_refused(sim_device):
    work = await sim_device.users.create_profile("Work")

    async def add():
        with pytest.raises(IllegalArgumentError):
            await sim_device.intents.add_filter(CrossProfileFilter(0, work.id, CUSTOMS))

    async with (
        anyio.create_task_group() as tasks,
        sim_device.faults.hold(to="user", method="GetUserTypes") as held,
    ):
        tasks.start_soon(add)
        await held.reached()
        await sim_device.users.remove(work.id)
    assert await successors_filters(sim_device, work) == []
