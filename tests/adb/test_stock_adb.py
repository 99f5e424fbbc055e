"""The stock `adb` binary, as a person or a script uses it."""

import json
import os
import random
import re
import shlex
import signal
import socket
from contextlib import ExitStack, suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest

TMP = "/data/local/tmp"
EVERY_BYTE = bytes(range(256))
AWKWARD_NAME = 'a:b {c} <&> "é" 用户 $(x)'
PROMPT = "generic:/ # "


def noise(size):
    return random.Random(size).randbytes(size)


def files_in(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def status_of(pid):
    """The name, state and parent. A process that is gone counts as a zombie."""
    try:
        head, _, tail = Path(f"/proc/{pid}/stat").read_text().rpartition(")")
    except (FileNotFoundError, ProcessLookupError):
        return "", "Z", 0
    state, parent, *_ = tail.split()
    return head.partition("(")[2], state, int(parent)


def adbd_of(supervisor):
    pids = (int(name) for name in os.listdir("/proc") if name.isdecimal())
    (pid,) = (pid for pid in pids if status_of(pid)[::2] == ("adbd", supervisor))
    return pid


def listening_addresses(pid):
    held = set()
    for descriptor in Path(f"/proc/{pid}/fd").iterdir():
        with suppress(FileNotFoundError):
            held.add(os.readlink(descriptor))
    tables = Path(f"/proc/{pid}/net").glob("tcp*")
    rows = [line.split() for table in tables for line in table.read_text().splitlines()[1:]]
    return [row[1] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in held]


def test_devices_lists_it_with_its_product(server, adb):
    assert f"{adb.serial}\tdevice\n" in server("devices").stdout
    details = r" +device product:systemserver model:systemserver device:generic transport_id:\d+$"
    assert re.search(f"^{re.escape(adb.serial)}{details}", server("devices", "-l").stdout, re.M)
    assert server("connect", adb.serial).stdout == f"already connected to {adb.serial}\n"
    assert set(adb("features").stdout.split()) == {"shell_v2", "cmd"}


def test_shell_keeps_the_streams_apart(adb):
    done = adb.shell("echo out; echo err >&2; echo more")
    assert (done.stdout, done.stderr) == ("out\nmore\n", "err\n")


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("true", 0),
        ("false", 1),
        ("exit 42", 42),
        ("frobnicate", 127),
        ("pm frobnicate", 255),
        ("cmd absent", 20),
        ("echo 'open", 1),
    ],
)
def test_shell_gives_the_exit_code(adb, line, status):
    assert adb.shell(line, status=None).returncode == status


@pytest.mark.parametrize("size", [0, 1, 3_000_000])
def test_shell_carries_stdin_to_its_end(adb, size):
    assert adb.shell("cat", stdin=noise(size), text=False).stdout == noise(size)


def test_shell_ends_though_stdin_is_left_unread(adb):
    assert adb.shell("head -n 1", stdin=b"first\n" + b"more\n" * 500_000).stdout == "first\n"


def test_shell_without_a_command_runs_stdin_as_a_script(adb):
    done = adb("shell", stdin=b"WHO=Ada\necho $WHO\nexit 3\necho never\n", status=3)
    assert (done.stdout, done.stderr) == ("Ada\n", "")


@pytest.mark.parametrize("way", [["shell", "-x"], ["exec-out"]], ids=" ".join)
def test_the_raw_services_merge_the_streams_and_lose_the_exit_code(adb, way):
    done = adb(*way, "echo out; echo err >&2; exit 3")
    assert (done.stdout, done.stderr) == ("out\nerr\n", "")


def test_exec_out_changes_no_byte(adb):
    adb.shell(f"cat > {TMP}/bytes", stdin=EVERY_BYTE)
    assert adb("exec-out", "cat", f"{TMP}/bytes", text=False).stdout == EVERY_BYTE


def test_a_terminal_prompts_echoes_and_ends_with_ctrl_d(adb):
    with adb.start("shell", "-tt") as terminal:
        assert terminal.read_through(PROMPT) == PROMPT
        terminal.type("am get-current-user\r")
        assert terminal.read_through(PROMPT) == f"am get-current-user\r\n0\r\n{PROMPT}"
        terminal.type("false\r")
        assert terminal.read_through(PROMPT) == f"false\r\n1|{PROMPT}"
        terminal.type("\x04")
        assert terminal.wait() == 1


def test_backspace_takes_back_a_whole_character(adb):
    with adb.start("shell", "-tt") as terminal:
        terminal.read_through(PROMPT)
        terminal.type("echo aé\x7fb\r")
        assert terminal.read_through(PROMPT) == f"echo aé\b \bb\r\nab\r\n{PROMPT}"


def test_ctrl_c_ends_the_command_but_not_the_shell(adb):
    with adb.start("shell", "-tt") as terminal:
        terminal.type("echo asleep; sleep 600; echo awake\r")
        terminal.read_through("asleep\r\n")
        terminal.type("\x03")
        assert terminal.read_through(PROMPT) == f"^C\r\n130|{PROMPT}"
        terminal.type("exit 7\r")
        assert terminal.wait() == 7


def test_ctrl_c_ends_a_terminal_that_was_given_a_command(adb):
    with adb.start("shell", "-tt", "echo asleep; sleep 600") as terminal:
        terminal.read_through("asleep\r\n")
        terminal.type("\x03")
        assert terminal.wait() == 130


@pytest.mark.parametrize("size", [0, 1, 65536, 65537, 5_000_000])
def test_a_pushed_file_is_pulled_unchanged(adb, tmp_path, size):
    (tmp_path / "sent").write_bytes(noise(size))
    adb("push", tmp_path / "sent", f"{TMP}/file,{size}")
    adb("pull", f"{TMP}/file,{size}", tmp_path / "back")
    assert (tmp_path / "back").read_bytes() == noise(size)


@pytest.mark.parametrize("place", [TMP, "/sdcard"])
def test_a_pushed_directory_is_pulled_unchanged(adb, tmp_path, place):
    files = {"empty": b"", "a b/用户.txt": b"text\r\n", "a b/deep/er": noise(200_000)}
    files |= {f"many/{number}": b"%d" % number for number in range(40)}
    for name, content in files.items():
        (tmp_path / "tree" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "tree" / name).write_bytes(content)
    adb("push", tmp_path / "tree", place)
    adb("pull", f"{place}/tree", tmp_path / "back")
    assert files_in(tmp_path / "back") == files


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("/file", "Read-only file system"),
        ("/system/file", "Read-only file system"),
        ("/data/system/users/0.xml", "Read-only file system"),
        (f"{TMP}/{'n' * 300}", "File name too long"),
    ],
    ids=["root", "system", "a service's", "long"],
)
def test_a_refused_push_says_why(adb, tmp_path, path, reason):
    (tmp_path / "sent").write_bytes(noise(300_000))
    done = adb("push", tmp_path / "sent", path, status=1)
    assert f"remote couldn't create file: {reason}" in done.stdout + done.stderr


def test_pulling_a_missing_file_makes_none(adb, tmp_path):
    done = adb("pull", f"{TMP}/missing", tmp_path / "back", status=1)
    assert f"'{TMP}/missing' does not exist" in done.stdout + done.stderr
    assert not (tmp_path / "back").exists()


def test_dot_dot_stays_in_the_devices_tree(adb, tmp_path):
    (tmp_path / "host").write_text("the host's")
    top = TMP + "/.." * 30
    adb("push", tmp_path / "host", f"{top}{TMP}/climbed")
    assert adb.shell(f"cat {TMP}/climbed").stdout == "the host's"
    adb("push", tmp_path / "host", f"{top}{tmp_path}/pushed", status=1)
    adb("pull", f"{top}{tmp_path}/host", tmp_path / "pulled", status=1)
    adb("pull", tmp_path / "host", tmp_path / "pulled", status=1)
    assert list(files_in(tmp_path)) == ["host"]


def test_logcat_dumps_and_exits(adb, create_user):
    user_id = create_user("Ada")
    adb.shell(f"am switch-user -w {user_id}")
    assert re.search(r" [DIW] ActivityManager: ", adb("logcat", "-d").stdout)
    events = adb("logcat", "-d", "-b", "events", "-s", "uc_switch_user").stdout
    assert events.endswith(f" I uc_switch_user: {user_id}\n")


def test_logcat_follows_what_happens_later(adb, create_user):
    user_id = create_user("Ada")
    with adb.start("logcat", "-b", "events") as log:
        log.read_through("--------- beginning of events\n")
        adb.shell(f"am switch-user -w {user_id}")
        assert f"uc_switch_user: {user_id}\n" in log.read_through(f"switching: [0,{user_id}]\n")


def test_thirty_streams_are_open_at_once_and_do_not_mix(adb):
    with ExitStack() as stack:
        cats = [stack.enter_context(adb.start("shell", f"cat; exit {n}")) for n in range(30)]
        for word in ("first", "second"):
            for number, cat in enumerate(cats):
                cat.type(f"{word} {number}\n")
            assert [cat.read_through("\n") for cat in cats] == [f"{word} {n}\n" for n in range(30)]
        assert [cat.finish() for cat in cats] == list(range(30))


@pytest.mark.parametrize("size", [100, 3_000_000])
def test_install_is_refused_with_a_reason(adb, tmp_path, size):
    (tmp_path / "app.apk").write_bytes(noise(size))
    done = adb("install", tmp_path / "app.apk", status=1)
    assert "Failure [INSTALL_FAILED_INVALID_APK: systemserver runs no APKs" in done.stderr


def test_a_manifest_named_as_an_apk_is_installed_and_uninstalled(adb, tmp_path):
    (tmp_path / "app.apk").write_text('<manifest package="com.example.app" />')
    assert "Success" in adb("install", "-r", tmp_path / "app.apk").stdout
    assert adb("uninstall", "com.example.app").stdout == "Success\n"


def test_a_split_install_is_refused_and_does_not_wait_for_bytes(adb, tmp_path):
    paths = [tmp_path / "base.apk", tmp_path / "split.apk"]
    for path in paths:
        path.write_bytes(noise(100))
    assert "systemserver runs no APKs" in adb("install-multiple", *paths, status=1).stderr


def test_a_service_that_it_lacks_is_refused(adb):
    assert "closed" in adb("usb", status=1).stderr
    assert adb.shell("echo alive").stdout == "alive\n"


def test_unroot_brings_androids_refusals_and_root_lifts_them(adb_serial, connect, tmp_path):
    adb = connect(adb_serial)
    assert adb("root").stdout == "adbd is already running as root\n"
    adb.shell("pm create-user Ada && pm set-user-restriction --user 10 no_debugging_features 1")

    assert adb("unroot").stdout == "restarting adbd as non root\n"
    adb("wait-for-device")
    assert adb.shell("id").stdout.startswith("uid=2000(shell) ")
    assert adb("unroot").stdout == "adbd not running as root\n"
    for line, message in {
        "pm rename-user 10 Bea": "You need MANAGE_USERS permission to: rename users",
        "pm set-user-restriction no_sms 1": "You need MANAGE_USERS permission to: setUserRestr",
        "am stop-user 10": "Shell does not have permission to access user 10",
    }.items():
        assert f"java.lang.SecurityException: {message}" in adb.shell(line, status=255).stderr
    assert "Permission denied" in adb.shell("cat /data/system/users/0.xml", status=1).stderr
    adb("pull", "/data/system/users/0.xml", tmp_path / "0.xml", status=1)
    assert adb.shell("pm create-user Cy").stdout == "Success: created user id 11\n"
    with adb.start("shell", "-tt") as terminal:
        assert terminal.read_through(" $ ") == "generic:/ $ "

    assert adb("root").stdout == "restarting adbd as root\n"
    adb("wait-for-device")
    assert adb.shell("pm rename-user 10 Bea && id -u").stdout == "0\n"


@pytest.mark.parametrize("command", [["reboot"], ["exec-out", "reboot; echo alive"]], ids=" ".join)
def test_reboot_ends_the_streams_and_comes_back_booted_as_root(adb_serial, connect, command):
    adb = connect(adb_serial)
    adb.shell("setprop debug.lost 1; setprop persist.kept 1; pm create-user Ada; am start-user 10")
    adb("unroot")
    adb("wait-for-device")
    with adb.start("logcat") as log:
        log.read_through("beginning of")
        assert adb(*command).stdout == ""
        log.finish()
    adb("wait-for-device")
    asked = "id -u; getprop sys.boot_completed; getprop debug.lost; getprop persist.kept"
    assert adb.shell(asked).stdout == "0\n1\n\n1\n"
    assert adb.shell("am get-started-user-state 10").stdout == "User is not started: 10\n"


def test_an_awkward_name_survives_adb_xml_and_a_reboot(adb_serial, connect, tmp_path):
    adb = connect(adb_serial)

    def assert_exact():
        assert f"\tUserInfo{{10:{AWKWARD_NAME}:400}}\n" in adb.shell("pm list users").stdout
        assert f" id=10, name={AWKWARD_NAME}, type=" in adb.shell("cmd user list -v").stdout
        adb("pull", "/data/system/users/10.xml", tmp_path / "10.xml")
        assert ElementTree.parse(tmp_path / "10.xml").findtext("name") == AWKWARD_NAME

    adb.shell(f"pm create-user {shlex.quote(AWKWARD_NAME)}")
    assert_exact()
    adb("reboot")
    adb("wait-for-device")
    assert_exact()


def test_an_unknown_key_is_refused_until_it_is_in_adb_keys(new_cli, new_server, tmp_path):
    keys, config = tmp_path / "adb_keys", tmp_path / "device.toml"
    keys.write_text("# Nobody yet.\n")
    config.write_text(f"adb_keys = {json.dumps([str(keys)])}")
    cli = new_cli()
    serial = cli.up("--config", config)
    stranger = new_server(tmp_path)

    assert "failed to authenticate" in stranger("connect", serial, status=None).stdout
    assert f"{serial}\tunauthorized\n" in stranger("devices").stdout
    assert "unauthorized" in stranger("-s", serial, "shell", "id", status=1).stderr
    assert "add its adbkey.pub to adb_keys" in cli("shell", "logcat -d -s adbd").stdout

    keys.write_text(stranger.key.with_suffix(".pub").read_text())
    stranger("disconnect", serial)
    assert stranger.connect(serial).shell("id -u").stdout == "0\n"


def test_adb_keys_takes_a_keys_line_even_after_a_missing_file(server, new_cli, connect, tmp_path):
    keys = [str(tmp_path / "missing.pub"), server.key.with_suffix(".pub").read_text().strip()]
    (tmp_path / "device.toml").write_text(f"adb_keys = {json.dumps(keys)}")
    serial = new_cli(home=tmp_path).up("--config", tmp_path / "device.toml")
    assert connect(serial).shell("id -u").stdout == "0\n"


def test_the_users_own_key_may_be_made_after_the_boot(new_cli, new_server, tmp_path):
    serial = new_cli(home=tmp_path).up()
    assert not (tmp_path / ".android").exists()
    assert new_server(tmp_path).connect(serial).shell("id -u").stdout == "0\n"


def test_adbd_listens_on_loopback_alone_and_is_gone_after_down(new_cli):
    cli = new_cli()
    host, port = cli.up().split(":")
    adbd = adbd_of(cli.supervisor_pid())
    assert (host, listening_addresses(adbd)) == ("127.0.0.1", [f"0100007F:{int(port):04X}"])
    cli("down")
    assert status_of(adbd)[1] == "Z"


def test_adbd_follows_a_killed_supervisor_and_frees_its_port(new_cli, connect, wait_until):
    cli = new_cli()
    serial = cli.up()
    supervisor = cli.supervisor_pid()
    adbd = adbd_of(supervisor)
    with connect(serial).start("logcat") as log:
        log.read_through("beginning of")
        os.kill(supervisor, signal.SIGKILL)
        wait_until(lambda: status_of(adbd)[1] == "Z")
    again = new_cli()("up", "--detach", "--adb", serial.partition(":")[2])
    assert again.stdout == f"adb connect {serial}\n"


def test_a_port_in_use_gets_one_line_and_leaves_no_device(new_cli):
    cli = new_cli()
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        done = cli("up", "--detach", "--adb", port, status=1)
    assert f"cannot listen on port {port}: Address already in use" in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert "no device is running" in cli("ps", status=1).stderr
