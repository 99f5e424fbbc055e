import pytest

import systemserver
from policy.helpers import as_app, user_ids
from systemserver import UserType
from systemserver.scenarios.sample_admin import ADMIN, ADMIN_MANIFEST, ADMIN_PACKAGE

pytestmark = pytest.mark.anyio


async def person_with_owner(phone):
    ada = await phone.users.create("Ada")
    await phone.packages.install_existing(ADMIN_PACKAGE, user=ada.id)
    await phone.policy.set_profile_owner(ADMIN, user=ada.id)
    return ada


async def test_dumpsys_user_says_who_has_a_profile_owner(phone):
    async def said(user_id):
        dump = (await phone.shell(f"dumpsys user --user {user_id}")).stdout
        return dump.partition("Has profile owner: ")[2].split()[0]

    ada = await person_with_owner(phone)
    assert [await said(0), await said(ada.id)] == ["false", "true"]
    await phone.pause("device_policy")
    assert await said(ada.id) == "unknown"
    await phone.resume("device_policy")


async def test_owners_have_androids_preconditions(phone):
    guest = await phone.users.create_guest()
    await phone.packages.install_existing(ADMIN_PACKAGE, user=guest.id)
    await phone.packages.install(
        ADMIN_MANIFEST.replace("BIND_DEVICE_ADMIN", "DUMP").replace(ADMIN_PACKAGE, "com.lax")
    )

    async def refused(command, reason):
        result = await phone.shell(f"dpm {command}")
        assert (result.exit_code, result.stdout) == (255, "")
        assert reason in result.stderr

    await refused("set-device-owner com.lax/.Admin", "must be protected with")
    await refused(
        "set-device-owner com.none/.A", "Unknown admin: ComponentInfo{com.none/com.none.A}"
    )
    await refused("set-device-owner x", "Invalid component x")
    await refused(f"set-device-owner {ADMIN}", "already several users")
    await refused(f"set-device-owner --user {guest.id} {ADMIN}", "not system user")
    await refused(f"set-profile-owner --user {guest.id} {ADMIN}", "on a guest")
    await refused(f"remove-active-admin {ADMIN}", "no active admin")
    await phone.users.remove(guest.id)
    await phone.policy.set_profile_owner(ADMIN)
    await refused(f"set-profile-owner {ADMIN}", "profile owner is already set")
    await refused(f"set-device-owner {ADMIN}", "already has a profile owner")
    await phone.policy.clear_owner()
    await phone.policy.set_device_owner(ADMIN)
    await refused(f"set-device-owner {ADMIN}", "device owner is already set")
    await refused(f"set-profile-owner {ADMIN}", "already has a device owner")


async def test_dpm_speaks_as_androids_does(phone):
    async def out(command):
        return (await phone.as_uid(2000).shell(command)).stdout.splitlines()

    assert await out("dpm list-owners") == ["no owners"]
    assert await out(f"dpm set-device-owner {ADMIN}") == [
        f"Success: Device owner set to package {ADMIN}",
        f"Active admin set to component {ADMIN}",
    ]
    assert await out("dpm list-owners") == [
        "1 owner:",
        f"User  0: admin={ADMIN},DeviceOwner,Affiliated",
    ]
    assert await out(f"dpm remove-active-admin {ADMIN}") == [
        f"Success: Admin removed ComponentInfo{{{ADMIN_PACKAGE}/{ADMIN_PACKAGE}.Admin}}"
    ]
    assert await out(f"dpm provision-work-profile {ADMIN}") == ["Success: provisioned user id 10"]
    assert (await out("dpm list-owners"))[1].endswith(",ManagedProfileOwner(parentUserId=0)")
    assert "(running) (profile-owner) (visible)" in (await out("cmd user list -v"))[-1]
    assert "  Profile Owner (User 10):" in await out("dumpsys device_policy")


async def test_only_the_owner_sets_policy(phone, work):
    own, parents = [await as_app(phone, ADMIN_PACKAGE, user_id) for user_id in (work.id, 0)]
    await own.policy.set_restriction("no_camera")
    assert "no_camera" in await phone.restrictions.get(work.id)
    assert "no_camera" not in await phone.restrictions.get(0)
    assert await parents.policy.owners() == []
    for attempt in (
        lambda: own.policy.set_restriction("no_user_switch"),
        own.policy.clear_owner,
        lambda: parents.policy.set_restriction("no_camera"),
        lambda: parents.policy.wipe(user=work.id),
        lambda: parents.policy.set_profile_owner(ADMIN),
        lambda: phone.as_uid(2000).policy.set_sharing("calendar", True, user=work.id),
    ):
        with pytest.raises(systemserver.SecurityError):
            await attempt()


async def test_global_restrictions_reach_all_and_local_ones_the_profiles_that_inherit(phone):
    await phone.policy.set_device_owner(ADMIN)
    await phone.policy.set_restriction("no_add_clone_profile", False)
    await phone.policy.set_restriction("no_camera")
    ada = await phone.users.create("Ada")
    clone = await phone.users.create_profile("Clone", type=UserType.CLONE)
    await phone.policy.set_restriction("no_printing")
    keys = {"no_camera", "no_printing"}
    found = [await phone.restrictions.get(user_id) & keys for user_id in (0, clone.id, ada.id)]
    assert found == [keys, keys, {"no_camera"}]


@pytest.mark.parametrize(
    "rule",
    [
        "kill device_policy to=user method=ClearPolicyRestrictions",
        "power-cut to=device_policy at=write when=after",
        "disk-full to=user times=3",
    ],
)
async def test_an_owners_restrictions_go_with_it_whatever_interrupts(phone, rule):
    await phone.policy.set_device_owner(ADMIN)
    await phone.policy.set_restriction("no_camera")
    await phone.faults.add(rule)
    with pytest.raises((systemserver.DeadObjectError, systemserver.DiskFullError)):
        await phone.policy.clear_owner()
    await phone.wait_until_idle()
    assert await phone.policy.owners() == []
    layers = await phone.restrictions.layers(0)
    assert not layers.global_policy | layers.local_policy


async def test_an_owners_app_is_protected_in_its_own_user_alone(phone, work):
    for command in ("uninstall", "disable-user", "hide", "suspend", "clear"):
        result = await phone.shell(f"pm {command} --user {work.id} {ADMIN_PACKAGE}")
        assert result.exit_code != 0, command
    await phone.packages.uninstall(ADMIN_PACKAGE, user=0)
    await phone.policy.clear_owner(user=work.id)
    await phone.packages.uninstall(ADMIN_PACKAGE, user=work.id)


async def test_a_wipe_passes_over_the_owners_restrictions_but_not_the_systems(phone, work):
    admin = await as_app(phone, ADMIN_PACKAGE, work.id)
    await admin.policy.set_restriction("no_remove_managed_profile")
    await phone.restrictions.set(work.id, "no_remove_managed_profile")
    with pytest.raises(systemserver.SecurityError, match="Cannot wipe data"):
        await admin.policy.wipe()
    await phone.restrictions.set(work.id, "no_remove_managed_profile", False)
    await admin.policy.wipe()
    await phone.wait_until_idle()
    assert await user_ids(phone) == [0]


async def test_a_wipe_takes_a_user_out_of_the_front_but_never_user_0(phone):
    ada = await person_with_owner(phone)
    await phone.activity.switch_user(ada.id)
    await phone.policy.wipe(user=ada.id)
    assert (await phone.activity.current_user(), await user_ids(phone)) == (0, [0])
    await phone.policy.set_device_owner(ADMIN)
    with pytest.raises(systemserver.IllegalStateError, match="system user"):
        await phone.policy.wipe()


async def test_nothing_is_left_of_a_user_removed_while_the_service_was_away(phone):
    ada = await person_with_owner(phone)
    await phone.policy.set_restriction("ensure_verify_apps", user=ada.id)
    await phone.clipboard.set("secret", user=ada.id)
    await phone.pause("device_policy")
    await phone.users.remove(ada.id)
    await phone.kill("device_policy")
    await phone.wait_until_idle()
    assert "Users with a clip: []" in (await phone.shell("dumpsys device_policy")).stdout
    await phone.reboot()
    assert (await phone.users.create("Bob")).id == ada.id
    assert await phone.policy.owners() == []
    assert "ensure_verify_apps" not in await phone.restrictions.get(0)
