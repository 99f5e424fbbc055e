import anyio
import pytest

import systemserver
from policy.helpers import POLICY_ONLY, as_app, user_ids
from systemserver import UserFlag, UserState
from systemserver.chaos.case import Case
from systemserver.chaos.sweeping import Sweep
from systemserver.chaos.trial import try_case
from systemserver.scenarios.sample_admin import ADMIN, ADMIN_MANIFEST, ADMIN_PACKAGE

pytestmark = pytest.mark.anyio


async def test_a_work_profile_is_owned_started_and_outlives_a_reboot(device):
    await device.packages.install(ADMIN_MANIFEST)
    work = await device.policy.provision_work_profile(ADMIN, "Work")
    assert (work.name, work.parent_id) == ("Work", 0)
    assert UserFlag.DISABLED not in work.flags
    assert (await device.activity.user_states())[work.id] is UserState.RUNNING_UNLOCKED
    await device.wait_until_idle()
    heard = [event.subject for event in await device.apps.events(user=work.id)]
    assert "android.app.action.PROFILE_PROVISIONING_COMPLETE" in heard
    await device.reboot()
    (owner,) = await device.policy.owners()
    assert (owner.user_id, owner.admin, owner.parent_id) == (work.id, ADMIN, 0)
    assert "no_bluetooth_sharing" in await device.restrictions.get(work.id)


async def test_a_refused_provisioning_leaves_nothing(phone):
    with pytest.raises(systemserver.IllegalArgumentError, match="Unknown admin"):
        await phone.policy.provision_work_profile(f"{ADMIN_PACKAGE}/.Other")
    await phone.restrictions.set(0, "no_add_managed_profile")
    with pytest.raises(systemserver.IllegalStateError, match="no_add_managed_profile"):
        await phone.policy.provision_work_profile(ADMIN)
    await phone.restrictions.set(0, "no_add_managed_profile", False)
    work = await phone.policy.provision_work_profile(ADMIN)
    with pytest.raises(systemserver.ServiceSpecificError, match="Cannot add more profiles"):
        await phone.policy.provision_work_profile(ADMIN)
    assert await user_ids(phone) == [0, work.id]


@pytest.mark.parametrize(
    ("rule", "is_whole"),
    [
        ("drop to=user method=CreateUser when=after nth=1", False),
        ("kill device_policy to=storage method=CreateUserStorageKeys", False),
        ("fail to=package method=InstallExistingPackage", False),
        ("power-cut to=device_policy at=write path=/policy.json when=before", False),
        ("power-cut to=device_policy at=write path=/policy.json when=after", True),
        ("kill device_policy to=user method=SetUserEnabled", True),
    ],
)
async def test_storing_the_owner_decides_an_interrupted_provisioning(phone, rule, is_whole):
    await phone.faults.add(rule)
    with pytest.raises((systemserver.DeadObjectError, systemserver.InjectedFaultError)):
        await phone.policy.provision_work_profile(ADMIN)
    await phone.wait_until_idle()
    assert await user_ids(phone) == ([0, 10] if is_whole else [0])
    assert len(await phone.policy.owners()) == is_whole
    assert (10 in await phone.activity.user_states()) == is_whole


async def test_a_provisioning_that_meets_a_full_disk_is_undone(phone):
    await phone.faults.add("disk-full to=device_policy nth=3 times=5")
    with pytest.raises(systemserver.DiskFullError):
        await phone.policy.provision_work_profile(ADMIN)
    await phone.wait_until_idle()
    assert await user_ids(phone) == [0]
    assert (await phone.policy.provision_work_profile(ADMIN)).id == 11


async def test_an_admin_cannot_be_uninstalled_while_it_is_being_made_owner(phone):
    hold = phone.faults.hold(to="package", method="FindDeviceAdmin")
    async with anyio.create_task_group() as tasks, hold as held:
        tasks.start_soon(phone.policy.set_profile_owner, ADMIN)
        await held.reached()
        with pytest.raises(systemserver.ServiceSpecificError, match="DEVICE_POLICY_MANAGER"):
            await phone.packages.uninstall(ADMIN_PACKAGE)


async def test_only_a_device_owner_creates_and_manages_users(phone):
    admin = await as_app(phone, ADMIN_PACKAGE, 0)
    with pytest.raises(systemserver.SecurityError, match="not the owner"):
        await admin.policy.create_and_manage_user("Kiosk")
    await phone.policy.set_device_owner(ADMIN)
    await admin.policy.set_restriction("no_add_user")
    kiosk = await admin.policy.create_and_manage_user("Kiosk", ephemeral=True)
    assert kiosk.flags & (UserFlag.EPHEMERAL | UserFlag.DISABLED) == UserFlag.EPHEMERAL
    assert kiosk.id not in await phone.activity.user_states()
    assert [(o.user_id, o.admin) for o in await phone.policy.owners()] == [(0, ADMIN), (10, ADMIN)]
    with pytest.raises(systemserver.IllegalStateError, match="has a device owner"):
        await phone.policy.provision_work_profile(ADMIN)


def test_a_thinned_sweep_ends_whole_or_with_nothing():
    sweep = Sweep(Case(scenario="provision", seed=0, config=POLICY_ONLY), real=False)
    cases = [
        case
        for case, crash in zip(sweep, sweep.crashes, strict=True)
        if crash.column in ("device_policy", "power")
    ]
    trials = [try_case(case) for case in cases[:: len(cases) // 16]]
    assert all(trial.faults for trial in trials)
    assert [trial.case.faults for trial in trials if trial.outcome == "failed"] == []
