"""The Python libraries that test rigs are built on, and the fixture that gives them a serial."""

import logging
import random
import re
import stat
from pathlib import Path

import adbutils
import pytest
from mobly.controllers import android_device
from mobly.controllers.android_device_lib.adb import AdbError

pytestmark = pytest.mark.slow

TMP = "/data/local/tmp"

FIXTURE_USES = """
import subprocess

import pytest


def users_seen_through(serial):
    def adb(*args):
        return subprocess.check_output(["adb", *args], text=True, timeout=30)

    adb("connect", serial)
    try:
        return adb("-s", serial, "shell", "pm list users")
    finally:
        adb("disconnect", serial)


@pytest.mark.anyio
async def test_it({fixtures}):
    {body}
"""
SAME_DEVICE = """
    await device.users.create("Ada")
    assert adb_serial == device.adb_serial
    assert "10:Ada:" in users_seen_through(adb_serial)
"""


@pytest.fixture
def utils(adb):
    return adbutils.AdbClient("127.0.0.1", adb.port, socket_timeout=30).device(adb.serial)


@pytest.fixture
def mobly(adb, tmp_path, monkeypatch):
    monkeypatch.setattr(logging, "log_path", str(tmp_path), raising=False)
    # It would look for devices on USB.
    monkeypatch.setattr(android_device, "list_fastboot_devices", list)
    phone = android_device.AndroidDevice(adb.serial)
    yield phone
    phone.services.stop_all()


def test_adbutils_shell_merges_the_streams(utils):
    assert utils.shell("echo out; echo err >&2") == "out\nerr"
    assert utils.shell(["echo", "a  'b' $c"]) == "a  'b' $c"
    assert utils.prop.model == "systemserver"


def test_adbutils_shell2_finds_the_exit_code_in_the_output(utils):
    done = utils.shell2("pm remove-user 99")
    assert (done.returncode, done.output) == (1, "Error: couldn't remove user id 99\n")


def test_adbutils_shell2_speaks_v2(utils):
    done = utils.shell2("echo out; echo err >&2; exit 3", v2=True)
    assert (done.returncode, done.stdout, done.stderr) == (3, "out\n", "err\n")


@pytest.mark.parametrize("size", [0, 2_500_000])
def test_adbutils_pushes_stats_and_pulls(utils, tmp_path, size):
    content, path = random.Random(size).randbytes(size), f"{TMP}/new/{size}"
    assert not utils.sync.exists(path)
    assert utils.sync.push(content, path, check=True) == size
    status = utils.sync.stat(path)
    assert (stat.S_ISREG(status.mode), status.size, utils.sync.exists(path)) == (True, size, True)
    assert utils.sync.pull(path, tmp_path / "back") == size
    assert (tmp_path / "back").read_bytes() == content


def test_adbutils_lists_and_pulls_a_directory(utils, tmp_path):
    names = sorted(["用户", *(f"file{number}" for number in range(40))])
    utils.shell(f"mkdir {TMP}/many && cd {TMP}/many && touch {' '.join(names)}")
    assert stat.S_ISDIR(utils.sync.stat(f"{TMP}/many").mode)
    assert sorted(entry.path for entry in utils.sync.list(f"{TMP}/many")) == names
    assert utils.sync.list(f"{TMP}/missing") == []
    utils.sync.pull("/data/system/users", tmp_path / "users")
    assert "<users" in (tmp_path / "users/userlist.xml").read_text()


def test_adbutils_raises_for_what_is_refused(utils):
    with pytest.raises(adbutils.AdbError, match="open failed: No such file or directory"):
        utils.sync.read_bytes(f"{TMP}/missing")
    with pytest.raises(adbutils.AdbError, match="FAIL"):
        utils.sync.push(b"content", "/data/system/users/0.xml")


def test_mobly_knows_the_device(mobly):
    assert (mobly.is_rootable, mobly.is_adb_root, mobly.model) == (True, True, "systemserver")
    assert (mobly.build_info["build_version_sdk"], mobly.adb.current_user_id) == ("35", 0)
    with pytest.raises(AdbError) as caught:
        mobly.adb.shell("pm remove-user 99")
    assert caught.value.ret_code == 1
    assert caught.value.stderr == b"Error: couldn't remove user id 99\n"


def test_moblys_logcat_service_carries_on_after_its_reboot(mobly, create_user, wait_until):
    user_id = create_user("Ada")
    mobly.services.logcat.start()
    log = Path(mobly.adb_logcat_file_path)

    def assert_a_start_is_logged():
        offset = log.stat().st_size
        mobly.adb.shell(f"am start-user -w {user_id}")
        line = re.compile(rb"SystemServiceManager: .*\b%d\b" % user_id)
        assert wait_until(lambda: line.search(log.read_bytes()[offset:]))

    wait_until(log.read_bytes)
    assert_a_start_is_logged()
    mobly.adb.shell("setprop debug.lost 1")
    mobly.reboot()
    assert mobly.adb.getprop("debug.lost") == ""
    assert (mobly.is_boot_completed(), mobly.services.logcat.is_alive) == (True, True)
    assert_a_start_is_logged()


def test_adb_serial_is_the_blocking_devices(adb_serial, blocking_device, connect):
    assert adb_serial == blocking_device.adb_serial
    connect(adb_serial).shell("pm create-user Ada")
    assert [user.name for user in blocking_device.users.list()] == ["Owner", "Ada"]


def test_without_adb_serial_there_is_no_adbd(blocking_device):
    assert blocking_device.adb_serial is None


@pytest.mark.parametrize("fixtures", ["device, adb_serial", "adb_serial, device"])
def test_adb_serial_is_the_async_devices(pytester, monkeypatch, server, fixtures):
    # pytester has moved the home, where adbd looks for the key.
    monkeypatch.setenv("ANDROID_USER_HOME", str(server.key.parent))
    pytester.makepyfile(FIXTURE_USES.format(fixtures=fixtures, body=SAME_DEVICE.strip()))
    pytester.runpytest_subprocess(timeout=100).assert_outcomes(passed=1)


def test_adb_serial_refuses_a_simulation(pytester):
    pytester.makepyfile(FIXTURE_USES.format(fixtures="sim_device, adb_serial", body="pass"))
    result = pytester.runpytest_subprocess(timeout=100)
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*adb cannot reach a simulation; use device or blocking_device*"])
