import pytest

from package_support import APP, CAMERA, holders, manifest

pytestmark = pytest.mark.anyio

SHELL = 2000
NOT_FOUND = "android.content.pm.PackageManager$NameNotFoundException"


@pytest.fixture
async def pm(device):
    """Runs `pm` as the shell, on a device with user 10 and an app in user 0."""
    await device.users.create("Ada")
    await device.packages.install(manifest(uses=[CAMERA]), user=0)

    async def run(words, uid=SHELL):
        result = await device.as_uid(uid).shell(f"pm {words}")
        return result.stdout.rstrip("\n"), result.stderr.rstrip("\n"), result.exit_code

    return run


async def test_texts_and_exit_codes(pm):
    for words, out, code in [
        ("list packages -3 -U", f"package:{APP} uid:10001", 0),
        (f"uninstall --user 10 {APP}", "Failure [not installed for 10]", 1),
        (f"uninstall --user 99 {APP}", "Failure [user 99 doesn't exist]", 1),
        ("list packages -3 --user 10", "", 0),
        ("list packages -3 -u --user 10", f"package:{APP}", 0),
        (f"install-existing --user 10 {APP}", f"Package {APP} installed for user: 10", 0),
        (
            f"install-existing --wait {APP}",
            f"Installing package {APP} for user: 0\nReceived intent for package install",
            0,
        ),
        ("install-existing a.b", f"{NOT_FOUND}: Package a.b doesn't exist", 1),
        (f"disable-user {APP}", f"Package {APP} new state: disabled-user", 0),
        ("list packages -d -U", f"package:{APP} uid:10001", 0),
        ("list packages -e -3 -U", f"package:{APP} uid:1010001", 0),
        (f"list packages -s {APP}", "", 0),
        (f"enable {APP}", f"Package {APP} new state: enabled", 0),
        (f"default-state {APP}", f"Package {APP} new state: default", 0),
        (f"suspend {APP}", f"Package {APP} new suspended state: true", 0),
        (f"unsuspend {APP}", f"Package {APP} new suspended state: false", 0),
        ("suspend", "Error: package name not specified", 1),
        (f"grant {APP} {CAMERA}", "", 0),
        (f"revoke {APP} {CAMERA}", "", 0),
        (f"clear {APP}", "Success", 0),
        (f"path {APP}", f"package:/data/app/{APP}-1/base.apk", 0),
        (f"uninstall {APP}", "Success", 0),
        (f"path {APP}", "", 1),
        ("uninstall --user 10 com.android.settings", "Success", 0),
    ]:
        assert await pm(words) == (out, "", code), words


async def test_failures(pm):
    assert await pm("clear a.b") == ("", "Failed", 1)
    assert await pm("grant a.b c") == ("Failure [package not found]", "Error: package not found", 1)
    for name in ("a.b", "com.android.settings"):
        assert (await pm(f"uninstall {name}"))[::2] == ("Failure [DELETE_FAILED_INTERNAL_ERROR]", 1)
    for words, exception in [
        ("enable a.b", "IllegalArgumentException: Unknown package: a.b"),
        (f"grant {APP} x", "IllegalArgumentException: Unknown permission: x"),
        (f"grant {APP} android.permission.FROB", "SecurityException: Package"),
        (
            f"disable {APP}",
            f"SecurityException: Shell cannot change component state for {APP}/null to 2",
        ),
        (f"hide {APP}", "SecurityException: Neither user 2000 nor current process has"),
    ]:
        _, err, code = await pm(words)
        assert (f"java.lang.{exception}" in err, code) == (True, 255), err


async def test_what_only_root_may_do(pm, device):
    assert (await pm(f"disable {APP}/.Receiver", 0))[0] == (
        f"Component {{{APP}/{APP}.Receiver}} new state: disabled"
    )
    assert (await pm(f"hide {APP}", 0))[0] == f"Package {APP} new hidden state: true"
    dump = (await device.shell(f"dumpsys package {APP}")).stdout
    assert "User 0: installed=true hidden=true suspended=false stopped=true" in dump
    assert f"disabledComponents:\n        {APP}.Receiver\n    User 10: installed=false" in dump
    assert f"{CAMERA}: granted=false" in dump
    assert (await pm(f"unhide {APP}", 0))[0] == f"Package {APP} new hidden state: false"


async def test_the_shell_is_kept_from_a_user_without_debugging(pm, device):
    await device.restrictions.set(10, "no_debugging_features")
    for verb in ("install-existing", "uninstall", "enable", "suspend", "clear"):
        _, err, _ = await pm(f"{verb} --user 10 com.android.settings")
        assert "Shell does not have permission to access user 10" in err
    await device.as_uid(SHELL).packages.install(manifest("com.b"))
    assert await holders(device, "com.b") == (0,)


async def test_install_takes_a_manifest_and_no_apk(pm, device):
    folder = "/data/local/tmp/com.example.pushed"
    await device.shell(f"mkdir {folder}")
    await device.files.write(f"{folder}/m.xml", manifest(None, uses=[CAMERA]).encode())
    await device.files.write(f"{folder}/a.apk", b"PK\x03\x04\xff")
    assert await pm(f"install -r -g --user 10 {folder}/m.xml") == ("Success", "", 0)
    assert await holders(device, "com.example.pushed") == (10,)
    assert await device.packages.check_permission("com.example.pushed", CAMERA, user=10)
    out, _, code = await pm(f"install {folder}/a.apk")
    assert (out.partition(";")[0], code) == (
        "Failure [INSTALL_FAILED_INVALID_APK: systemserver runs no APKs",
        1,
    )
    assert "Unable to open file" in (await pm("install /data/local/tmp/absent"))[1]
    broken = await device.shell("pm install -", stdin=manifest(inside="<receiver />").encode())
    assert "MANIFEST_MALFORMED: AndroidManifest.xml: line 3" in broken.stdout
