"""What adb, Mobly, adbutils, Tradefed and Bedstead send, read the way that each of them reads it.

The patterns are typed out from those clients, not imported from the product.
"""

import re
import socket
import struct
from contextlib import contextmanager

import pytest

TMP = "/data/local/tmp"
CLONE = "android.os.usertype.profile.CLONE"
MANAGED = "android.os.usertype.profile.MANAGED"
TIME = r"\d\d-\d\d \d\d:\d\d:\d\d\.\d{3}"
THREADTIME = re.compile(rf"{TIME} +\d+ +\d+ [VDIWEF] \S+ *: .*")
THREADTIME_WITH_UID = re.compile(rf"{TIME} +\w+ +\d+ +\d+ [VDIWEF] \S+ *: .*")
MOBLY_PROPERTIES = [
    *(f"ro.build.{name}" for name in ("id", "type", "fingerprint", "product", "characteristics")),
    *(f"ro.build.version.{name}" for name in ("sdk", "codename", "incremental")),
    "ro.product.name",
    "ro.hardware",
    "ro.debuggable",
]


@contextmanager
def opened(adb, service):
    """A device's service through the adb server, which is how adbutils and Tradefed get to it."""
    with socket.create_connection(("127.0.0.1", adb.port), timeout=30) as connection:
        for request in (f"host:transport:{adb.serial}".encode(), service.encode()):
            connection.sendall(b"%04x%s" % (len(request), request))
            assert connection.recv(4) == b"OKAY"
        yield connection


def read_to_end(connection):
    with connection.makefile("rb") as file:
        return file.read(10_000_000)


@pytest.fixture
def merged(adb):
    def shell_v1(line):
        with opened(adb, f"shell:{line}") as connection:
            return read_to_end(connection).decode()

    return shell_v1


def assert_is_log(text, pattern):
    lines = [line for line in text.splitlines() if not line.startswith("--------- beginning of ")]
    assert lines
    assert [line for line in lines if not pattern.fullmatch(line)] == []


def tradefed_users(output):
    """Each id's name, flags, and whether it runs."""
    title, *lines = output.splitlines()
    assert title == "Users:"
    users = {}
    for line in lines:
        _, user_id, name, flags, rest = re.split(r"\{|\}|:", line)
        users[int(user_id)] = (name, int(flags, 16), "running" in rest)
    return users


def bedstead_section(dump, title, indent):
    """Up to a blank line, cut wherever a line has exactly the indent."""
    section = re.split(title, dump, maxsplit=1)[1].split("\n\n")[0]
    return re.split(rf"\n(?= {{{indent}}}\S)", section)


def field(block, label):
    return block.split(label, 1)[1].split("\n", 1)[0]


def test_adb_logcats_command_line(adb):
    line = """export ANDROID_LOG_TAGS="''"; exec logcat '-d' '-b' 'all'"""
    assert_is_log(adb.shell(line).stdout, THREADTIME)


def test_adb_install_gets_a_failure_after_its_bytes(adb):
    with opened(adb, "exec:cmd package 'install' -S 100000") as connection:
        connection.sendall(bytes(100_000))
        assert re.fullmatch(rb"Failure \[INSTALL_FAILED_\w+: .*APK.*\]\n", read_to_end(connection))


def test_mobly_connects(server, adb):
    assert [adb.serial, "device"] in [x.split("\t") for x in server("devices").stdout.splitlines()]
    lines = adb.shell("getprop").stdout.splitlines()
    properties = dict(re.fullmatch(r"\[(.+)\]: \[(.*)\]", line).groups() for line in lines)
    assert [name for name in MOBLY_PROPERTIES if not properties.get(name)] == []
    assert (properties["ro.debuggable"], properties["ro.build.version.sdk"]) == ("1", "35")
    assert adb("root").stdout == "adbd is already running as root\n"
    assert adb("wait-for-device").stdout == ""


def test_mobly_collects_logs(adb, create_user):
    assert adb("logcat", "-c").stdout == ""
    assert adb.shell("command -v logpersist.start", status=1).stdout == ""
    adb.shell(f"am start-user -w {create_user('Ada')}")
    with adb.start("logcat", "-v", "threadtime", "-T", "1") as log:
        log.read_through("\n")
        user_id = create_user("Bea")
        adb.shell(f"am start-user -w {user_id}")
        assert_is_log(log.read_through(f" {user_id}\n"), THREADTIME)


def test_mobly_asks_about_the_device(adb):
    assert adb.shell("id -u").stdout.strip() == "0"
    assert int(adb.shell("am get-current-user").stdout) == 0
    assert adb.shell("getprop sys.boot_completed").stdout.strip() == "1"
    for noun in ("package", "packages"):
        assert re.search("^package:android$", adb.shell(f"pm list {noun} --user 0").stdout, re.M)


@pytest.mark.parametrize(("line", "status"), [("id", "0"), ("pm frob", "255"), ("frob", "127")])
def test_adbutils_appends_an_echo_of_the_exit_code(merged, line, status):
    assert merged(f"{line}; echo X4EXIT:$?").rpartition("X4EXIT:")[2] == f"{status}\n"


def test_adbutils_reads_each_sync_record_once(adb):
    def ask(request, path):
        sync.sendall(request + struct.pack("<I", len(path)) + path.encode())

    with opened(adb, "sync:") as sync:
        ask(b"STAT", f"{TMP}/records/a")
        assert sync.recv(16) == b"STAT" + bytes(12)
        ask(b"SEND", f"{TMP}/records/a,33188")
        sync.sendall(b"DATA\3\0\0\0abcDONE\1\0\0\0")
        assert sync.recv(8) == b"OKAY" + bytes(4)
        ask(b"STAT", f"{TMP}/records/a")
        kind, mode, size, modified = struct.unpack("<4s3I", sync.recv(16))
        assert (kind, size, modified > 0) == (b"STAT", 3, True)
        ask(b"LIST", f"{TMP}/records")
        assert sync.recv(21) == struct.pack("<4s4Ic", b"DENT", mode, size, modified, 1, b"a")
        assert sync.recv(20) == b"DONE" + bytes(16)
        ask(b"RECV", f"{TMP}/records/a")
        assert (sync.recv(11), sync.recv(8)) == (b"DATA\3\0\0\0abc", b"DONE" + bytes(4))
        ask(b"QUIT", "")
        assert read_to_end(sync) == b""


def test_tradefed_lists_users_verbosely(merged, create_user):
    work = create_user("--profileOf 0 --managed Work")
    title, *lines = filter(None, merged("cmd user list -v").splitlines())
    assert "users:" in title
    pattern = re.compile(".id=(.*), name=(.*), type=(.*), flags=(.*)")
    owner, profile = (pattern.search(line).groups() for line in lines)
    assert owner == (
        "0",
        "Owner",
        "full.SYSTEM",
        "ADMIN|FULL|INITIALIZED|MAIN|PRIMARY|SYSTEM (running) (current) (visible)",
    )
    assert profile == (str(work), "Work", "profile.MANAGED", "MANAGED_PROFILE|PROFILE (parentId=0)")


def test_tradefed_lists_users(merged, create_user):
    ada = create_user("Ada")
    assert tradefed_users(merged("pm list users")) == {
        0: ("Owner", 0x4C13, True),
        ada: ("Ada", 0x400, False),
    }


def test_tradefed_creates_starts_and_removes(merged):
    created = merged("pm create-user Ada")
    assert created.startswith("Success")
    user_id = int(created.split()[-1])
    assert merged(f"am start-user -w {user_id}").startswith("Success")
    assert merged(f"am get-started-user-state {user_id}").strip() == "RUNNING_UNLOCKED"
    assert merged(f"pm remove-user {user_id}").startswith("Success")
    assert user_id not in tradefed_users(merged("pm list users"))
    merged("am wait-for-broadcast-idle")


@pytest.mark.parametrize(
    "line",
    ["pm create-user --profileOf 99 --managed W", "pm remove-user 99", "am start-user -w 99"],
)
def test_tradefed_sees_a_refusal(merged, line):
    assert merged(line).startswith("Error")


def test_tradefed_switches_and_stops(merged, create_user):
    ada = create_user("Ada")
    for user_id in (ada, 0):
        merged(f"am switch-user -w {user_id}")
        assert int(merged("am get-current-user")) == user_id
    assert tradefed_users(merged("pm list users"))[ada][2]
    merged(f"am stop-user -w -f {ada}")
    assert not tradefed_users(merged("pm list users"))[ada][2]


def test_tradefed_reads_the_limits_from_the_last_word(merged):
    assert int(merged("pm get-max-users").split()[-1]) == 8
    assert merged("pm supports-multiple-users").split()[-1] == "true"


def test_tradefed_reads_dumpsys_user(merged):
    dump = merged("dumpsys user")
    assert re.search(r"UserInfo\{0:.*\} serialNo=(\d+)", dump)[1] == "0"
    assert field(dump, "Can add private profile:").strip() == "true"
    assert field(dump.split(f"{CLONE}:", 1)[1], "mEnabled:").strip() == "true"


def test_tradefed_waits_for_the_boot_and_collects_logs(adb, merged, create_user):
    assert "uid=" in merged("id")
    assert merged("getprop dev.bootcomplete").strip() == "1"
    with adb.start("shell", "-x", "logcat -b all -v threadtime,uid") as log:
        user_id = create_user("Ada")
        merged(f"am start-user -w {user_id}")
        assert_is_log(log.read_through(f"uc_finish_user_boot: {user_id}\n"), THREADTIME_WITH_UID)


def test_bedstead_wants_success_or_silence(merged, create_user):
    ada = create_user("Ada")
    assert merged(f"am start-user -w {ada}").startswith("Success")
    assert merged(f"am switch-user -w {ada}") == ""
    assert merged("am switch-user -w 0") == ""
    assert merged(f"am stop-user -f {ada}") == ""
    assert merged(f"pm remove-user -w {ada}").startswith("Success")


def test_bedstead_reads_the_users(merged, create_user):
    work = create_user("--profileOf 0 --managed Work")
    users = {
        int(block.split("UserInfo{")[1].split(":")[0]): (
            field(block, "serialNo=").split()[0].isdecimal(),
            field(block, "isPrimary=").split()[0],
            field(block, "Type: "),
            field(block, "State: "),
            field(block, "Has profile owner: "),
        )
        for block in bedstead_section(merged("dumpsys user"), "Users:\n", 2)
    }
    assert users[0] == (
        True,
        "true",
        "android.os.usertype.full.SYSTEM",
        "RUNNING_UNLOCKED",
        "false",
    )
    assert users[work] == (True, "false", MANAGED, "-1", "false")


def test_bedstead_reads_the_types(merged):
    dump = merged("dumpsys user")
    labels = ("mBaseType: ", "mEnabled: ", "mMaxAllowed: ", "mMaxAllowedPerParent: ")
    types = {
        field(block, "mName: "): tuple(field(block, label) for label in labels)
        for block in bedstead_section(dump, r"User types \(\d+ types\):\n", 4)
    }
    assert f"User types ({len(types)} types):" in dump
    assert types[CLONE] == ("PROFILE", "true", "-1", "1")
    for values in types.values():
        assert re.fullmatch(r"[A-Z|]+ (true|false) -?\d+ -?\d+", " ".join(values))
