"""Where an intent goes within one user."""

import anyio
import pytest

from profiles.manifests import activity, handles, install, intent
from support import refused
from systemserver import (
    SHELL_UID,
    IllegalArgumentError,
    Intent,
    IntentFilter,
    PreferredActivity,
    ResolvedActivity,
    SecurityError,
)

pytestmark = pytest.mark.anyio

NOT_RESOLVED, CLASS_NOT_FOUND, AMBIGUOUS = -91, -92, -1
EDIT = intent("com.example.EDIT")
EDITS = IntentFilter((EDIT.action,))


async def resolved(device, wanted=EDIT):
    return (await device.intents.resolve(wanted)).component


async def test_an_implicit_intent_needs_the_default_category(sim_device):
    await install(sim_device, "com.a", activity(handles(EDIT, default=False)))
    with refused(NOT_RESOLVED, "unable to resolve Intent { act=com.example.EDIT }"):
        await sim_device.intents.resolve(EDIT)
    found = await sim_device.intents.resolve(EDIT, default_only=False)
    assert found == ResolvedActivity(0, "com.a/.Main")


async def test_an_explicit_intent_ignores_filters_but_not_users(sim_device):
    alice = await sim_device.users.create("Alice")
    await install(sim_device, "com.a", activity())
    explicit = Intent("any", component="com.a/.Main")
    assert await resolved(sim_device, explicit) == "com.a/.Main"
    with refused(CLASS_NOT_FOUND, "Activity class {com.a/com.a.Main} does not exist."):
        await sim_device.intents.resolve(explicit, user=alice.id)
    with pytest.raises(IllegalArgumentError, match="User 77 does not exist"):
        await sim_device.intents.resolve(explicit, user=77)


async def test_a_tie_names_the_candidates_and_only_a_system_app_can_outbid(sim_device):
    await install(sim_device, "com.a", activity(handles(EDIT)))
    await install(sim_device, "com.b", activity(handles(EDIT, priority=9)))
    await install(sim_device, "com.c", activity(handles(EDIT, priority=-1)))
    with refused(
        AMBIGUOUS,
        "a person would have to choose for Intent { act=com.example.EDIT }: "
        "com.a/.Main in user 0, com.b/.Main in user 0",
    ):
        await sim_device.intents.resolve(EDIT)
    assert await resolved(sim_device, Intent(EDIT.action, package="com.c")) == "com.c/.Main"
    await install(sim_device, "com.d", activity(handles(EDIT, priority=1)), system=True)
    assert await resolved(sim_device) == "com.d/.Main"
    assert [each.priority for each in await sim_device.intents.query(EDIT)] == [1, 0, 0, -1]


async def test_a_policys_preference_outranks_a_persons_and_both_last(sim_device):
    intents = sim_device.intents
    for package in ("com.a", "com.b", "com.c"):
        await install(sim_device, package, activity(handles(EDIT)))
    await intents.prefer("com.c/.Main", EDITS, persistent=True)
    await intents.prefer("com.a/.Main", EDITS)
    await intents.prefer("com.b/.Main", EDITS)
    await sim_device.cut_power()
    assert await intents.preferred() == [
        PreferredActivity("com.c/.Main", EDITS, True),
        PreferredActivity("com.b/.Main", EDITS, False),
    ]
    assert await resolved(sim_device) == "com.c/.Main"
    await intents.clear_preferred("com.c", persistent=True)
    assert await resolved(sim_device) == "com.b/.Main"
    await intents.clear_preferred("com.b")
    with refused(AMBIGUOUS):
        await intents.resolve(EDIT)


async def test_an_app_may_clear_its_preference_but_not_set_one(sim_device):
    app = sim_device.as_uid(await install(sim_device, "com.a", activity(handles(EDIT))))
    with pytest.raises(SecurityError, match="SET_PREFERRED_APPLICATIONS"):
        await app.intents.prefer("com.a/.Main", EDITS)
    with pytest.raises(SecurityError, match="system uid"):
        await app.intents.clear_preferred("com.a", persistent=True)
    with refused(CLASS_NOT_FOUND):
        await sim_device.intents.prefer("com.a/.Typo", EDITS)
    await sim_device.intents.prefer("com.a/.Main", EDITS)
    await app.intents.clear_preferred("com.a")
    assert await sim_device.intents.preferred() == []


async def test_exported_and_permission_keep_other_apps_out(sim_device):
    internet = "android.permission.INTERNET"
    inner = activity(handles(EDIT), name=".Inner", exported=False)
    owner = await install(sim_device, "com.a", inner, activity(permission=internet))
    holder = sim_device.as_uid(await install(sim_device, "com.b", activity(), uses=[internet]))
    stranger = sim_device.as_uid(await install(sim_device, "com.c", activity()))
    assert await resolved(sim_device.as_uid(owner)) == "com.a/.Inner"
    with refused(NOT_RESOLVED):
        await holder.intents.resolve(EDIT)
    with pytest.raises(SecurityError, match=f"not exported from uid {owner}"):
        await holder.intents.resolve(Intent(component="com.a/.Inner"))
    assert await resolved(holder, Intent(component="com.a/.Main")) == "com.a/.Main"
    with pytest.raises(SecurityError, match=f"requires {internet}"):
        await stranger.intents.resolve(Intent(component="com.a/.Main"))


async def test_another_user_is_closed_to_an_app_and_can_be_to_the_shell(sim_device):
    alice = await sim_device.users.create("Alice")
    app = sim_device.as_uid(await install(sim_device, "com.a", activity()))
    with pytest.raises(SecurityError, match="INTERACT_ACROSS_USERS_FULL"):
        await app.intents.query(EDIT, user=alice.id)
    shell = sim_device.as_uid(SHELL_UID)
    assert await shell.intents.query(EDIT, user=alice.id) == []
    await sim_device.restrictions.set(alice.id, "no_debugging_features")
    with pytest.raises(SecurityError, match="Shell does not have permission"):
        await shell.intents.query(EDIT, user=alice.id)


async def test_resolution_rides_out_the_death_of_user(sim_device):
    await install(sim_device, "com.a", activity(handles(EDIT)))

    found = []

    async def resolve():
        found.append(await resolved(sim_device))

    async with (
        anyio.create_task_group() as tasks,
        sim_device.faults.hold(to="user", method="GetUserTypes") as held,
    ):
        tasks.start_soon(resolve)
        await held.reached()
        await sim_device.kill("user")
    assert found == ["com.a/.Main"]


async def test_pm_resolves_and_queries(sim_device):
    async def pm(words):
        result = await sim_device.shell(f"pm {words}")
        assert (result.stderr, result.exit_code) == ("", 0)
        return result.stdout.splitlines()

    work = await sim_device.users.create_profile("Work")
    assert await pm(f"resolve-activity -a {EDIT.action}") == ["No activity found"]
    assert await pm(f"query-activities -a {EDIT.action}") == ["No activities found"]
    alarm = intent("SET_ALARM")
    await install(sim_device, "com.a", activity(handles(EDIT), handles(alarm)))
    await install(sim_device, "com.b", activity(handles(EDIT, default=False)))
    assert await pm(f"resolve-activity --brief --user {work.id} -a {alarm.action}") == [
        "priority=0 targetUserId=0",
        "com.a/.Main",
    ]
    assert await pm(f"resolve-activity --components -a {EDIT.action}") == [
        "android/com.android.internal.app.ResolverActivity"
    ]
    assert await pm(f"query-activities -a {EDIT.action} com.none") == ["No activities found"]
    assert await pm(f"query-activities -a {EDIT.action} -p com.b") == [
        "1 activities found:",
        "  Activity #0:",
        "    priority=0",
        "    ActivityInfo:",
        "      name=com.b.Main",
        "      packageName=com.b",
    ]
