import anyio
import pytest

import systemserver
from package_support import ACROSS_USERS, APP, CAMERA, app_directory, find, holders, manifest
from support import (
    APP_UID,
    action,
    broadcasts_sent,
    listening,
    refused,
    settled_trace,
    short,
)

pytestmark = pytest.mark.anyio

MANAGE_USERS = "android.permission.MANAGE_USERS"
INTERNET = "android.permission.INTERNET"
EXTRA = "android.intent.extra."
NOTE = f"/data/user/0/{APP}/note"


async def sent(device):
    return [name for name in broadcasts_sent(await settled_trace(device), 0) if "PACKAGE" in name]


async def test_an_installed_app_is_stopped_and_a_system_app_is_not(each_device):
    device, text = each_device, manifest(uses=[INTERNET, CAMERA, MANAGE_USERS, "no.SUCH"])
    await device.users.create("Ada")
    assert await device.packages.install(text) == APP
    await device.packages.install(text.replace(APP, "com.sys"), system=True)
    await device.users.create("Bob")
    before = await device.packages.list()
    await device.reboot()

    assert await device.packages.list() == before
    assert (await holders(device), await holders(device, "com.sys")) == ((0, 10), (0, 10, 11))
    plain, system = await device.packages.state(APP), await device.packages.state("com.sys")
    assert (plain.stopped, plain.permissions) == (True, (INTERNET,))
    assert (system.stopped, system.permissions) == (False, (INTERNET, MANAGE_USERS))


async def test_a_source_is_a_directory_or_a_file_and_brings_no_code(device, tmp_path):
    folder = app_directory(tmp_path / "com.example.named", manifest(None))
    assert await device.packages.install(folder) == "com.example.named"
    assert await device.packages.install(folder / "AndroidManifest.xml", name=APP) == APP
    (folder / "handlers.py").touch()
    with pytest.raises(systemserver.IllegalArgumentError, match="config key `apps`"):
        await device.packages.install(folder)


async def test_installs_that_are_refused(device):
    provider = '<provider android:name="P" android:authorities="notes" />'
    declares = '<permission android:name="a.READ" />'
    await device.packages.install(manifest(inside=provider, beside=declares))
    before = await device.packages.list()
    for code, text in [
        (-108, manifest(inside="<receiver />")),
        (-7, manifest("com.android.settings")),
        (-12, manifest("com.b", beside='<uses-sdk android:minSdkVersion="99" />')),
        (-13, manifest("com.b", provider)),
        (-112, manifest("com.b", beside=declares)),
    ]:
        with refused(code):
            await device.packages.install(text)
    with pytest.raises(systemserver.IllegalArgumentError, match="User 99 does not exist"):
        await device.packages.install(manifest("com.b"), user=99)
    for uid, is_system in [(2000, True), (APP_UID, False)]:
        with pytest.raises(systemserver.SecurityError):
            await device.as_uid(uid).packages.install(manifest("com.b"), system=is_system)
    assert await device.packages.list() == before


async def test_the_broadcasts_of_an_apps_life(device):
    names = ("ADDED", "REMOVED", "REPLACED", "RESTARTED", "DATA_CLEARED", "FULLY_REMOVED")
    actions = [action(f"PACKAGE_{name}") for name in names]
    own = f'<action android:name="{action("MY_PACKAGE_REPLACED")}" />'
    others = "".join(f'<action android:name="{name}" />' for name in actions)
    receiver = (
        f'<receiver android:name="R"><intent-filter>{own}</intent-filter>'
        f'<intent-filter>{others}<data android:scheme="package" /></intent-filter></receiver>'
    )
    await device.packages.install(manifest("com.watcher", receiver), system=True)
    await device.wait_until_idle()
    async with listening(device, *actions) as inbox:
        await device.packages.install(manifest())
        uid = (await find(device)).app_id
        await device.packages.install(manifest())
        await device.packages.clear(APP)
        await device.packages.uninstall(APP)
        await device.wait_until_idle()
    assert [(short(each.action), f"{EXTRA}REPLACING" in each.extras) for each in inbox] == [
        ("PACKAGE_ADDED", False),
        ("PACKAGE_REMOVED", True),
        ("PACKAGE_ADDED", True),
        ("PACKAGE_REPLACED", True),
        ("PACKAGE_RESTARTED", False),
        ("PACKAGE_DATA_CLEARED", False),
        ("PACKAGE_REMOVED", False),
        ("PACKAGE_FULLY_REMOVED", False),
    ]
    assert {(each.data, each.extras[f"{EXTRA}UID"]) for each in inbox} == {(f"package:{APP}", uid)}
    assert inbox[-1].extras[f"{EXTRA}DATA_REMOVED"] is True

    await device.packages.install(manifest("com.watcher", receiver), system=True)
    await device.wait_until_idle()
    events = await device.apps.events(user=0)
    assert [short(each.subject) for each in events if "PACKAGE" in each.subject] == [
        "PACKAGE_DATA_CLEARED",
        "PACKAGE_FULLY_REMOVED",
        "MY_PACKAGE_REPLACED",
    ]


async def test_data_outlives_an_update_and_k_but_not_a_clear_or_an_uninstall(device):
    packages = device.packages

    async def survives(*steps):
        await device.files.write(NOTE, b"x")
        for step in steps:
            await step()
        return (await device.shell(f"cat {NOTE}")).stdout == "x"

    def install():
        return packages.install(manifest())

    await install()
    app_id = (await find(device)).app_id
    assert await survives(install, device.reboot)
    assert await survives(lambda: packages.uninstall(APP, keep_data=True), install)
    assert not await survives(lambda: packages.clear(APP))
    assert (await find(device)).app_id == app_id
    assert not await survives(lambda: packages.uninstall(APP), install)
    assert (await find(device)).app_id != app_id


async def test_a_clone_loses_an_app_with_its_parent_and_a_work_profile_does_not(device):
    clone = await device.users.create("Clone", type=systemserver.UserType.CLONE, parent=0)
    work = await device.users.create("Work", type=systemserver.UserType.MANAGED, parent=0)
    await device.packages.install(manifest(), user=0)
    for profile in (clone, work):
        await device.packages.install_existing(APP, user=profile.id)
    assert await holders(device) == (0, clone.id, work.id)
    await device.packages.uninstall(APP, user=0)
    assert await holders(device) == (work.id,)


async def test_restrictions_bar_installs_and_uninstalls(device):
    await device.users.create("Ada")
    await device.restrictions.set(10, "no_install_apps")
    await device.restrictions.set(0, "no_uninstall_apps")
    with refused(-111):
        await device.packages.install(manifest(), user=10)
    await device.packages.install(manifest())
    with refused(-111):
        await device.packages.install_existing(APP, user=10)
    with refused(-3):
        await device.packages.uninstall(APP)
    assert await holders(device) == (0,)


async def test_a_user_that_gets_a_removed_ones_id_inherits_nothing(device):
    await device.users.create("Ada")
    await device.packages.install(manifest(uses=[CAMERA]), system=True)
    await device.packages.install(manifest("com.hers"), user=10)
    fresh = await device.packages.state(APP, user=10)
    await device.packages.grant(APP, CAMERA, user=10)
    await device.packages.set_suspended(APP, True, user=10)
    await device.users.remove(10)
    await device.reboot()
    assert (await device.users.create("Bob")).id == 10
    assert await device.packages.state(APP, user=10) == fresh
    assert await holders(device, "com.hers") == ()
    assert "com.hers" not in await device.dump("package")


async def test_each_user_has_its_own_state_and_it_is_stored(device):
    packages = device.packages
    await device.users.create("Ada")
    await packages.install(manifest(uses=[CAMERA, ACROSS_USERS]), user=systemserver.USER_ALL)
    untouched = await packages.state(APP)
    await packages.set_enabled(f"{APP}/.Receiver", False, user=10)
    await packages.set_enabled(APP, systemserver.EnabledState.DISABLED_USER, user=10)
    await packages.set_suspended(APP, True, user=10)
    await packages.grant(APP, CAMERA, user=10)
    await packages.grant(APP, ACROSS_USERS, user=10)
    await packages.set_hidden(APP, True, user=10)
    await device.cut_power()

    assert await packages.state(APP) == untouched
    assert await packages.state(APP, user=10) == systemserver.PackageState(
        True, 3, True, True, True, (), (f"{APP}.Receiver",), (ACROSS_USERS, CAMERA)
    )
    assert await holders(device) == (0,)
    await packages.clear(APP, user=10)
    assert not await packages.check_permission(APP, CAMERA, user=10)
    assert await packages.check_permission(APP, ACROSS_USERS, user=10)


async def test_a_change_is_broadcast_and_a_change_to_nothing_is_not(device):
    await device.packages.install(manifest(), system=True)
    for is_on in (True, True, False):
        await device.packages.set_suspended(APP, is_on)
        await device.packages.set_enabled(APP, is_on)
    assert (await sent(device))[1:] == [
        *("PACKAGES_SUSPENDED", "MY_PACKAGE_SUSPENDED", "PACKAGE_CHANGED"),
        *("PACKAGES_UNSUSPENDED", "MY_PACKAGE_UNSUSPENDED", "PACKAGE_CHANGED"),
    ]


async def test_an_app_may_change_its_own_components_alone(device):
    await device.packages.install(manifest())
    app = device.as_uid((await find(device)).app_id)
    await app.packages.set_enabled(f"{APP}/.Receiver", False, dont_kill=True)
    with pytest.raises(systemserver.SecurityError):
        await app.packages.set_enabled("com.android.launcher3", False)
    with pytest.raises(systemserver.IllegalArgumentError, match="does not exist in"):
        await app.packages.set_enabled(f"{APP}/.Absent", False)


async def test_a_grant_goes_with_the_app_that_declared_the_permission(device):
    declares = '<permission android:name="a.READ" android:protectionLevel="dangerous" />'
    await device.packages.install(manifest("com.owner", beside=declares))
    await device.packages.install(manifest(uses=["a.READ"]), grant_permissions=True)
    assert await device.packages.check_permission(APP, "a.READ")
    await device.packages.uninstall("com.owner")
    await device.packages.install(manifest("com.other", beside=declares))
    assert not await device.packages.check_permission(APP, "a.READ")


async def test_an_app_cannot_give_itself_a_permission_of_the_platform(device):
    declares = f'<permission android:name="{MANAGE_USERS}" />'
    await device.packages.install(manifest(uses=[MANAGE_USERS], beside=declares))
    assert not await device.packages.check_permission(APP, MANAGE_USERS)
    with pytest.raises(systemserver.SecurityError, match="not a changeable permission type"):
        await device.packages.grant(APP, MANAGE_USERS)


@pytest.mark.parametrize(
    ("rule", "is_made"),
    [
        ("kill to=package at=write path=packages.json", False),
        ("kill to=package at=write path=packages.json when=after", True),
        ("kill to=package at=write path=10/package-restrictions", True),
        ("kill package to=storage method=ReconcileAppData", True),
        ("kill package from=package method=BroadcastIntent when=after", True),
    ],
)
async def test_a_restarted_package_finishes_what_was_stored(device, rule, is_made):
    await device.users.create("Ada")
    await device.packages.install(manifest())
    await device.files.write(NOTE, b"x")
    await device.faults.add(f"{rule} times=1")
    with pytest.raises(systemserver.DeadObjectError):
        await device.packages.uninstall(APP)
    removal = ["PACKAGE_REMOVED", "PACKAGE_FULLY_REMOVED"] if is_made else []
    assert await sent(device) == ["PACKAGE_ADDED", *removal]
    assert await holders(device) == (() if is_made else (0, 10))
    assert (await device.shell(f"cat {NOTE}")).exit_code == int(is_made)


async def test_a_power_cut_between_two_users_files_leaves_both_with_the_app(device):
    await device.users.create("Ada")
    await device.faults.add("power-cut to=package at=write path=10/package-restrictions times=1")
    with pytest.raises(systemserver.DeadObjectError):
        await device.packages.install(manifest())
    await device.wait_until_idle()
    assert await holders(device) == (0, 10)


async def test_a_full_disk_refuses_a_change_and_nothing_is_announced(device):
    await device.packages.install(manifest())
    await device.faults.add("disk-full to=package")
    with refused(-4):
        await device.packages.install(manifest("com.b"))
    with pytest.raises(systemserver.DiskFullError):
        await device.packages.clear(APP)
    await device.faults.clear()
    assert await sent(device) == ["PACKAGE_ADDED"]
    assert await holders(device, "com.b") == ()


async def test_a_wipe_that_the_disk_refuses_is_done_later(device):
    await device.packages.install(manifest())
    await device.files.write(NOTE, b"x")
    await device.faults.add("io-error to=storage")
    await device.packages.clear(APP)
    await device.faults.clear()
    await anyio.sleep(60)
    assert (await device.shell(f"cat {NOTE}")).exit_code == 1


async def test_activity_ends_an_app_before_its_data_goes(device):
    await device.packages.install(manifest())
    before = len(list((await device.trace()).events("call", process="package")))
    await device.packages.clear(APP)
    calls = list((await device.trace()).events("call", process="package"))[before:]
    methods = [call["method"].rpartition(".")[2] for call in calls]
    assert methods[:4] == ["SetUserApps", "ReconcileAppData", "SetUserApps", "BroadcastIntent"]


async def test_a_package_with_the_longest_name_has_its_directories(device):
    name = "com.".ljust(223, "a")
    await device.packages.install(manifest(name))
    await device.files.write(f"/data/user/0/{name}/note", b"x")
    assert name in [each.name for each in await device.files.list("/data/user/0")]
    await device.packages.clear(name)
    assert await device.files.list(f"/data/user/0/{name}") == []
