import subprocess
import sys
from xml.etree import ElementTree

import pytest

import systemserver
from package_support import (
    SAMPLES,
    app_directory,
    find,
    holders,
    manifest,
    names_for,
    needs_samples,
)
from systemserver import UserType

pytestmark = pytest.mark.anyio

PROFILES = (UserType.MANAGED, UserType.CLONE, UserType.PRIVATE)


def allowlist(**rules_by_package):
    """A rule is a type to install in, or with `!` one not to."""

    def element(rule):
        tag = "do-not-install-in" if rule.startswith("!") else "install-in"
        return f'<{tag} user-type="{rule.lstrip("!")}" />'

    entries = (
        f'<install-in-user-type package="com.{name}">{"".join(map(element, rules))}'
        "</install-in-user-type>"
        for name, rules in rules_by_package.items()
    )
    return f"<config>{''.join(entries)}</config>"


@needs_samples
@pytest.mark.parametrize(
    ("name", "mentioned", "counts"),
    [
        ("platform", 19, [18, 9, 17, 11, 6, 9]),
        ("platform-handheld-product", 8, [8, 2, 8, 6, 1, 3]),
        ("product-car-base", 70, [69, 27, 67, 0, 0, 0]),
    ],
)
def test_real_allowlists_give_each_type_its_count(name, mentioned, counts):
    path = SAMPLES / "allowlists" / f"preinstalled-packages-{name}.xml"
    names = {each.get("package") for each in ElementTree.parse(path).iter("install-in-user-type")}
    assert len(names) == mentioned
    config = {"package_allowlists": [path], "package_allowlist_mode": 1}
    config["system_packages"] = sorted(names)
    found = {}

    async def count(device):
        if not device.config.headless_system_user:
            await device.users.create("Ada")
            for kind in PROFILES:
                await device.users.create("Profile", type=kind, parent=0)
        for user in await device.users.list():
            found[user.type] = len(await names_for(device, user.id) - {"android"})

    for profile in ("phone", "headless"):
        systemserver.simulate(count, profile=profile, config=config)
    types = (UserType.SYSTEM, UserType.HEADLESS, UserType.SECONDARY, *PROFILES)
    assert [found[each] for each in types] == counts


@pytest.mark.parametrize(
    ("mode", "full", "unmentioned", "denied"),
    [
        (0, (0, 10, 11), (0, 10, 11), (0, 10, 11)),
        (2, (0, 10, 11), (0, 10, 11), (0, 10, 11)),
        (1, (0,), (), ()),
        (5, (0,), (0, 10, 11), ()),
        (9, (0,), (0,), ()),
        (None, (0,), (0, 10, 11), ()),
    ],
)
def test_modes_and_merging(mode, full, unmentioned, denied):
    lists = [
        allowlist(full=[f"!{UserType.SECONDARY}"], denied=["!PROFILE"], odd=["NO_SUCH_TYPE"]),
        allowlist(full=["FULL"], work=[UserType.MANAGED]),
    ]
    names = ["com.full", "com.work", "com.denied", "com.odd", "com.plain"]
    config = {"package_allowlists": lists, "system_packages": names}
    config |= {} if mode is None else {"package_allowlist_mode": mode}

    async def scenario(device):
        await device.users.create("Ada")
        await device.users.create("Work", type=UserType.MANAGED, parent=0)
        for name, target in [("com.overlay", "com.full"), ("com.theme", "android")]:
            overlay = f'<overlay android:targetPackage="{target}" android:isStatic="true" />'
            await device.packages.install(manifest(name, "", beside=overlay), system=True)
        assert await holders(device, "com.full") == await holders(device, "com.overlay") == full
        assert await holders(device, "com.plain") == await holders(device, "com.odd") == unmentioned
        assert await holders(device, "com.denied") == denied
        assert 11 in await holders(device, "com.work")
        assert await holders(device, "android") == await holders(device, "com.theme") == (0, 10, 11)

    systemserver.simulate(scenario, config=config)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"build_fingerprint": "next"}, {"com.late", "com.dropped"}),
        ({"build_fingerprint": "next", "package_allowlist_mode": 21}, {"com.dropped", "com.new"}),
        ({}, {"com.dropped"}),
    ],
)
async def test_an_upgrade_brings_what_was_left_out_and_withholds_only_what_is_new(
    tmp_path, change, expected
):
    names = ["com.late", "com.dropped", "com.removed"]
    first = allowlist(late=["SYSTEM"], dropped=["FULL"], removed=["FULL"])
    config = {"package_allowlists": [first], "system_packages": names}
    async with systemserver.boot(tmp_path, config=config) as device:
        await device.users.create("Ada")
        await device.packages.uninstall("com.removed", user=10)

    second = allowlist(late=["FULL"], dropped=["SYSTEM"], removed=["FULL"], new=["SYSTEM"])
    config = {"package_allowlists": [second], "system_packages": ["com.new", *names], **change}
    async with systemserver.boot(tmp_path, config=config) as device:
        assert await names_for(device, 10) & {"com.new", *names} == expected
        assert "com.new" in await names_for(device, 0)


async def test_app_ids_and_data_stay_when_the_image_changes_and_a_plain_boot_writes_nothing(
    tmp_path,
):
    a, b, c, d = (app_directory(tmp_path / f"com.{name}", manifest(None)) for name in "abcd")
    async with systemserver.boot(tmp_path / "device", config={"apps": [a, b, d]}) as device:
        first = [(await find(device, name)).app_id for name in ("com.a", "com.b")]
        for name in ("com.a", "com.d"):
            await device.files.write(f"/data/user/0/{name}/note", b"kept")
        await device.reboot()
        writes = (await device.trace()).events("disk", process="package")
        assert [each["path"] for each in writes].count("/data/system/packages.json") == 1
    async with systemserver.boot(tmp_path / "device", config={"apps": [c, b]}) as device:
        assert await find(device, "com.a") is None
        assert (await find(device, "com.b")).app_id == first[1]
        assert (await find(device, "com.c")).app_id not in first
        await device.packages.install(manifest("com.d"))
        assert await device.files.list("/data/user/0/com.d") == []
        await device.packages.uninstall("com.d")
        log = (await device.shell("logcat -d -s PackageManager:W")).stdout
        assert "com.a is no longer in `apps`" in log
        assert "com.d replaces a package that had left the image" in log
    async with systemserver.boot(tmp_path / "device", config={"apps": [a]}) as device:
        assert (await find(device, "com.a")).app_id == first[0]
        assert await device.files.read("/data/user/0/com.a/note") == b"kept"


def test_an_unclosed_tag_is_refused_with_its_file_and_line(tmp_path):
    file = tmp_path / "list.xml"
    file.write_text('<config>\n<install-in-user-type package="a.b">\n</config>\n')
    arguments = ["up", "--dir", tmp_path / "device", "--set", f"package_allowlists=['{file}']"]
    done = subprocess.run(
        [sys.executable, "-m", "systemserver", *arguments],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 2
    assert f"{file} is not a usable allowlist: line 3: mismatched tag" in done.stderr


@pytest.mark.systemserver(config={"package_allowlists": [allowlist(absent=["FULL"])]})
async def test_the_report_of_problems(device):
    async def report(options):
        line = f"cmd user report-system-user-package-whitelist-problems {options}"
        return (await device.shell(line)).stdout.splitlines()

    absent = "com.absent is allowlisted but not present."
    assert await report("") == [absent]
    assert await report("-v") == ["No errors", "1 warnings", f"  {absent}"]
    assert await report("--mode 7 --critical-only") == []
    assert "com.android.shell is not whitelisted for any user types." in await report("--mode 1")
    assert await report("--odd") == ["Invalid option: --odd"]


@pytest.mark.systemserver(config={"package_allowlists": [allowlist(absent=["ODD"], gone=["FULL"])]})
@pytest.mark.systemserver(config={"package_allowlist_mode": 2})
async def test_the_log_bit_logs_them_at_boot(device):
    log = (await device.shell("logcat -d -s PackageManager")).stdout
    assert "com.gone is allowlisted but not present." in log
    assert "unknown user type ODD" in log
