import errno
import random
import re
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import anyio
import pytest

import systemserver

pytestmark = pytest.mark.anyio

SH = "/system/bin/sh"
TMP = "/data/local/tmp"
USERS = "/data/system/users"
MISSING = "No such file or directory"
DENIED = "Permission denied"
READ_ONLY = "Read-only file system"
FRUIT = b"apple\nBanana\ncherry pie\napple pie\n\npineapple\na.c\na+b (x)\n"


async def check(device, *rows):
    """A row is a line and its stdout, then its exit code and its stderr if it has any."""
    wrong = []
    for line, *stated in rows:
        expected = (*stated, *("", 0, "")[len(stated) :])
        result = await device.shell(line)
        if (found := (result.stdout, result.exit_code, result.stderr)) != expected:
            wrong.append(f"{line!r} gave {found!r}, not {expected!r}")
    assert not wrong, "\n".join(wrong)


async def check_in_tmp(device, *rows):
    await check(device, *((f"cd {TMP}; {line}", *rest) for line, *rest in rows))


@contextmanager
def failing_with(code):
    with pytest.raises(OSError, match=rf"^\[Errno {code}\]"):
        yield


async def test_echo(sim_device):
    await check(
        sim_device,
        ("echo", "\n"),
        ("echo -n a b", "a b"),
        (r"echo -e 'a\tb\nc\\'", "a\tb\nc\\\n"),
        (r"echo 'a\nb'", "a\nb\n"),
        (r"echo -E 'a\nb'", "a\\nb\n"),
        (r"echo -ne '\x41\0102\q'", "AB\\q"),
        ("echo -x -- a -n", "-x -- a -n\n"),
    )


async def test_grep_selects_lines(sim_device):
    await sim_device.files.write(f"{TMP}/f", FRUIT)
    await check_in_tmp(
        sim_device,
        ("grep apple f", "apple\napple pie\npineapple\n"),
        ("grep banana f", "", 1),
        ("grep -i banana f", "Banana\n"),
        ("grep banana f --ignore-case", "Banana\n"),
        ("grep -v a f", "cherry pie\n\n"),
        ("grep -w apple f", "apple\napple pie\n"),
        ("grep -x apple f", "apple\n"),
        ("grep -F . f", "a.c\n"),
        ("grep -Fx -e a.c -e 'a+b (x)' f", "a.c\na+b (x)\n"),
        ("grep -e Ban -e cher f", "Banana\ncherry pie\n"),
        ("grep 'Ban\ncher' f", "Banana\ncherry pie\n"),
        ("grep -m2 apple f", "apple\napple pie\n"),
        ("grep --max-count=0 apple f", "", 1),
        ("grep -c '' f", "8\n"),
        ("grep -n '^$' f", "5:\n"),
        ("grep -G 'a+b (x)' f", "a+b (x)\n"),
        (r"grep 'Ban\|cher' f", "Banana\ncherry pie\n"),
        ("grep 'Ban|cher' f", "", 1),
        (r"grep '\(an\)\{2\}' f", "Banana\n"),
        ("grep -E '^(Ban|cher)+' f", "Banana\ncherry pie\n"),
        (r"grep -E 'a\+b \(' f", "a+b (x)\n"),
        ("grep '^[[:upper:]]' f", "Banana\n"),
        (r"grep '\<apple\>' f", "apple\napple pie\n"),
        ("echo '*a^b$c' | grep '*a^b$c'", "*a^b$c\n"),
        ("echo -v- | grep -- -v", "-v-\n"),
        ("echo -n É用户 | grep -i 'é..$'", "É用户\n"),
        ("pm list users | grep 'UserInfo{0:'", "\tUserInfo{0:Owner:4c13} running\n"),
        ("pm list users | grep -oE '[{][0-9]+'", "{0\n"),
    )


async def test_grep_shapes_its_output(sim_device):
    await sim_device.files.write(f"{TMP}/f", FRUIT)
    await check_in_tmp(
        sim_device,
        ("mkdir -p d/e; echo pie > d/g; echo pies > d/e/h",),
        ("grep -c apple f", "3\n"),
        ("grep -c kiwi f", "0\n", 1),
        ("grep -vc apple f", "5\n"),
        ("grep -q apple f",),
        ("grep -q kiwi f", "", 1),
        ("grep -o an f", "an\nan\n"),
        ("echo a a ab a | grep -ow a", "a\na\na\n"),
        ("echo abc | grep -oE 'a|ab'", "ab\n"),
        ("grep -Hn Ban f", "f:2:Banana\n"),
        ("echo a | grep -H a", "(standard input):a\n"),
        ("grep ^.ie f d/g", "d/g:pie\n"),
        ("grep -h ^.ie f d/g", "pie\n"),
        ("grep -c pie f d/g", "f:2\nd/g:1\n"),
        ("grep -l apple f d/g", "f\n"),
        ("grep -r pie d", "d/e/h:pies\nd/g:pie\n"),
        ("grep -A1 Ban f", "Banana\ncherry pie\n"),
        ("grep -B 1 Ban f", "apple\nBanana\n"),
        ("grep -nC1 -e Ban -e + f", "1-apple\n2:Banana\n3-cherry pie\n--\n7-a.c\n8:a+b (x)\n"),
        ("grep -A1 pie f", "cherry pie\napple pie\n\n"),
        ("grep -m1 -A1 apple f", "apple\nBanana\n"),
        ("grep a no", "", 2, f"grep: no: {MISSING}\n"),
        ("grep -s a no", "", 2),
        ("grep -sq a no f",),
        ("grep a d", "", 2, "grep: d: Is a directory\n"),
        ("grep", "", 2, "grep: no REGEX\n"),
    )
    for line in ("grep -E '('", "grep '[a'", "grep -Z a", "grep -m x a", "grep -e"):
        result = await sim_device.shell(line)
        assert (result.stdout, result.stderr[:6], result.exit_code) == ("", "grep: ", 2), line


async def test_a_pattern_that_would_make_grep_backtrack_for_ever_ends(sim_device):
    result = await sim_device.shell("grep -cE '^(a+)+$'", stdin=b"a" * 10_000 + b"b\n")
    assert (result.stdout, result.exit_code) == ("0\n", 1)


async def test_cat_head_tail_and_wc(sim_device):
    twelve = "".join(f"{number}\n" for number in range(1, 13))
    await sim_device.files.write(f"{TMP}/n", twelve.encode())
    await sim_device.files.write(f"{TMP}/w", b"a b\n c")
    await check_in_tmp(
        sim_device,
        ("echo x | cat w - w", "a b\n cx\na b\n c"),
        ("cat no w", "a b\n c", 1, f"cat: no: {MISSING}\n"),
        ("cat .", "", 1, "cat: .: Is a directory\n"),
        ("head n", twelve.removesuffix("11\n12\n")),
        ("head -2 n; head -n 1 n; head -n0 n", "1\n2\n1\n"),
        ("head -c 3 n", "1\n2"),
        ("head -n1 n w", "==> n <==\n1\n\n==> w <==\na b\n"),
        ("head -qn1 n w", "1\na b\n"),
        ("head -n x n", "", 1, "head: -n takes a count, not 'x'\n"),
        ("tail n", twelve.removeprefix("1\n2\n")),
        ("tail -2 n; tail -n0 n; tail -n 1 w", "11\n12\n c"),
        ("tail -n +11 n; tail -n +99 n", "11\n12\n"),
        ("wc w", "1 3 6 w\n"),
        ("wc -l < n; wc -w < w; wc -c < w", "12\n3\n6\n"),
        ("wc -l n w", "12 n\n1 w\n13 total\n"),
    )
    assert (await sim_device.shell("head -1; cat", stdin=b"a\nb\n")).stdout == "a\nb\n"


async def test_ls_mkdir_touch_and_rm(sim_device):
    await check_in_tmp(
        sim_device,
        ("ls",),
        ("mkdir d; mkdir -p d/e/f d; touch b .a d; echo hello > d/g",),
        ("mkdir d", "", 1, "mkdir: d: File exists\n"),
        ("mkdir x/y", "", 1, f"mkdir: x/y: {MISSING}\n"),
        ("mkdir -p b", "", 1, "mkdir: b: File exists\n"),
        ("mkdir", "", 1, "mkdir: Needs 1 argument\n"),
        ("touch b/c", "", 1, "touch: b/c: Not a directory\n"),
        ("touch d/g; cat d/g", "hello\n"),
        ("ls", "b\nd\n"),
        ("ls -a", ".\n..\n.a\nb\nd\n"),
        ("ls -1A", ".a\nb\nd\n"),
        ("ls -d d", "d\n"),
        ("ls d b", "b\n\nd:\ne\ng\n"),
        ("ls -R d", "d:\ne\ng\n\nd/e:\nf\n\nd/e/f:\n"),
        (
            "mkdir -p dots/.../x; ls -AR dots; rm -r dots",
            "dots:\n...\n\ndots/...:\nx\n\ndots/.../x:\n",
        ),
        ("ls no b", "b\n", 1, f"ls: no: {MISSING}\n"),
    )
    assert re.fullmatch(
        r"total 8\ndrwxrwx--x 1 shell +shell +4096 [-\d]{10} \d\d:\d\d e\n"
        r"-rw-rw---- 1 shell +shell +6 [-\d]{10} \d\d:\d\d g\n",
        (await sim_device.shell(f"ls -l {TMP}/d")).stdout,
    )
    await check_in_tmp(
        sim_device,
        ("rm d", "", 1, "rm: d: Is a directory\n"),
        ("rm no b", "", 1, f"rm: no: {MISSING}\n"),
        ("rm -f no; rm -f",),
        ("rm -r d/e/..", "", 1, "rm: d/e/..: Invalid argument\n"),
        ("rm -rf d; ls -A", ".a\n"),
    )


async def test_the_fixed_directories_cannot_be_removed(sim_device):
    await sim_device.files.write("/sdcard/kept", b"a")
    for path in ("/", "/data", TMP, "/sdcard", "/data/user/0", USERS):
        assert (await sim_device.shell(f"rm -rf {path}")).exit_code == 1, path
    assert await sim_device.files.read("/sdcard/kept") == b"a"


async def test_conditions(sim_device):
    true = ["a", "-n a", "-z ''", "a = a", "a == a", "a != b", "! a = b", "! ''", "-n", "! = !"]
    true += ["2 -eq 02", "1 -ne 2", "-1 -lt 0", "2 -le 2", "10 -gt 9", "2 -ge 2"]
    true += ["-e empty", "-f empty", "-r full", "-s full", "-d /sdcard", "! -e no"]
    true += ["a -a b", "'' -o b", "-f full -a -d .", "a -o '' -a ''"]
    false = ["", "''", "-z a", "-n ''", "a = b", "a != a", "1 -eq 2", "9 -gt 10", "! a"]
    false += ["-e no", "-e ''", "-f .", "-d full", "-s empty", "-f /dev/null", "a -a ''"]
    await check_in_tmp(
        sim_device,
        ("touch empty; echo a > full",),
        *((f"test {words} && [ {words} ]",) for words in true),
        *((f"test {words} || [ {words} ]", "", 1) for words in false),
        ("[ a", "", 2, "[: missing ]\n"),
        ("test a -frob b", "", 2, "test: a -frob b: unknown or unsupported operator\n"),
        ("test a -eq 1 2>/dev/null", "", 2),
    )


async def test_id(sim_device):
    await check(
        sim_device,
        ("id", "uid=0(root) gid=0(root) groups=0(root) context=u:r:su:s0\n"),
        ("id -u; id -un; id -g", "0\nroot\n0\n"),
    )
    await check(
        sim_device.as_uid(2000),
        ("id", "uid=2000(shell) gid=2000(shell) groups=2000(shell) context=u:r:shell:s0\n"),
        ("id -u; id -un", "2000\nshell\n"),
    )


async def test_ps(sim_device):
    pids = {process.name: process.pid for process in await sim_device.processes()}
    heading, *rows = map(str.split, (await sim_device.shell("ps -A")).stdout.splitlines())
    assert heading == ["USER", "PID", "PPID", "VSZ", "RSS", "WCHAN", "ADDR", "S", "NAME"]
    assert {row[8]: int(row[1]) for row in rows} == pids
    one = await sim_device.shell(f"ps -o user,ppid,NAME -p {pids['user']}")
    assert one.stdout.split() == ["USER", "PPID", "NAME", "system", str(pids["supervisor"]), "user"]
    await check(sim_device, ("ps -o NAME -p 9999999", "NAME\n", 1))
    assert "bad -o field 'FROB'" in (await sim_device.shell("ps -o frob")).stderr


async def test_sleep_takes_that_much_simulated_time(sim_device):
    for words, seconds in {"2": 2, "0.5": 0.5, "1m 3s": 63, "0": 0}.items():
        began = anyio.current_time()
        await check(sim_device, (f"sleep {words}",))
        assert anyio.current_time() - began == pytest.approx(seconds, abs=0.1), words
    usage = "sleep: give a duration, such as 2, 0.5 or 1m\n"
    await check(sim_device, *((f"sleep {bad}", "", 1, usage) for bad in ("", "x", "-1", "inf")))


async def test_getprop_and_setprop(sim_device):
    await check(
        sim_device,
        ("getprop ro.build.version.sdk; getprop sys.boot_completed", "35\n1\n"),
        ("getprop a.b; getprop a.b default", "\ndefault\n"),
        ("setprop a.b 'c d'; getprop a.b default", "c d\n"),
        ("getprop | grep -F '[a.b]'", "[a.b]: [c d]\n"),
        ("setprop a.b ''; getprop a.b default", "default\n"),
        ("setprop a.b", "", 1, "usage: setprop NAME VALUE\n"),
        ("setprop a.b 1; setprop persist.a 2; reboot; getprop a.b; getprop persist.a", "\n2\n"),
    )
    shell = sim_device.as_uid(2000)
    await check(shell, ("setprop debug.a 1; getprop debug.a", "1\n"))
    for caller, name, value in [
        (sim_device, "ro.build.version.sdk", "1"),
        (sim_device, "a..b", "1"),
        (sim_device, "a.b", "x" * 92),
        (shell, "fw.max_users", "2"),
        (shell, "persist.a", "3"),
    ]:
        result = await caller.shell(f"setprop {name} {value}")
        assert result.exit_code == 1, name
        assert result.stderr.startswith(f"Failed to set property '{name}' to '{value}'.\n")
        assert (await sim_device.properties()).get(name) != value


async def test_the_shells_uid_has_only_its_own_directory_and_the_sdcard(sim_device):
    await sim_device.users.create("Ada")
    await sim_device.activity.start_user(10)
    closed = ["/data", "/data/system", USERS, f"{USERS}/0.xml", "/data/user/0", "/data/data"]
    closed += ["/data/media/0", "/data/misc/vold", "/storage/emulated/10", "/sdcard/../10"]
    closed += [f"{USERS}/0/package-restrictions.xml", f"{TMP}/../../system/users"]
    await check(sim_device, *((f"ls {path} > /dev/null",) for path in closed))
    await check(
        sim_device.as_uid(2000),
        (f"echo a > {TMP}/f; cat {TMP}/f; rm {TMP}/f", "a\n"),
        ("mkdir -p /sdcard/d/e; echo a > /sdcard/d/f; ls /storage/emulated/0/d", "e\nf\n"),
        *((f"ls {path}", "", 1, f"ls: {path}: {DENIED}\n") for path in closed),
        (f"cat {USERS}/0.xml", "", 1, f"cat: {USERS}/0.xml: {DENIED}\n"),
        (f"grep -r a {USERS}", "", 2, f"grep: {USERS}: {DENIED}\n"),
        (f"rm -f {USERS}/10.xml", "", 1, f"rm: {USERS}/10.xml: {DENIED}\n"),
        ("mkdir /data/user/0/d", "", 1, f"mkdir: /data/user/0/d: {DENIED}\n"),
        ("echo a > /data/user/0/f", "", 1, f"{SH}: can't create /data/user/0/f: {DENIED}\n"),
        (f"echo {USERS}/*", f"{USERS}/*\n"),
        (f"test -e {USERS}/0.xml", "", 1),
    )
    with failing_with(errno.EACCES):
        await sim_device.as_uid(10123).files.list(TMP)


async def test_the_services_files_can_be_read_and_not_changed(sim_device):
    files = sim_device.files
    await sim_device.users.create("Ada")
    await check(sim_device, (f"grep -h '<name>' {USERS}/*.xml | grep -o Ada", "Ada\n"))
    for path in (f"{USERS}/10.xml", f"{USERS}/userlist.xml", f"{USERS}/0/package-restrictions.xml"):
        before = await files.read(path)
        await check(
            sim_device,
            (f"echo a >> {path}", "", 1, f"{SH}: can't create {path}: {READ_ONLY}\n"),
            (f"rm {path}", "", 1, f"rm: {path}: {READ_ONLY}\n"),
        )
        assert before.startswith(b"<?xml")
        assert await files.read(path) == before
    for path in (f"{USERS}/new", "/data/misc/vold/new", "/data/user/99", "/data/new"):
        with failing_with(errno.EROFS):
            await files.mkdir(path)


async def test_large_files_and_appending(device):
    content = random.Random(0).randbytes(3 * 512 * 1024)
    for path in (f"{TMP}/large", "/sdcard/large"):
        await device.files.write(path, content)
        assert await device.files.read(path) == content
        await device.files.write(path, content[:600_000], append=True)
        assert await device.files.read(path) == content + content[:600_000]
        assert (await device.files.stat(path)).size == len(content) + 600_000
    await check(device, (f"cat /sdcard/large | head -c 1000000 > {TMP}/copy",))
    assert await device.files.read(f"{TMP}/copy") == content[:1_000_000]


async def test_files_refuse_as_a_hosts_do(sim_device):
    files = sim_device.files
    with pytest.raises(FileNotFoundError) as caught:
        await files.read("/sdcard/no")
    assert caught.value.filename == "/sdcard/no"
    with failing_with(errno.EFBIG):
        await files.write(f"{TMP}/huge", bytes(64 * 1024 * 1024 + 1))
    for path in (f"{TMP}/{'a' * 300}", TMP + "/a" * 1000):
        with failing_with(errno.ENAMETOOLONG):
            await files.write(path, b"")
    with failing_with(errno.EINVAL):
        await files.write(f"{TMP}/a\0b", b"")
    with failing_with(errno.ENOTDIR):
        await files.list("/dev/null")
    assert await files.list(TMP) == []


async def test_credential_encrypted_files_are_closed_while_their_user_is_locked(sim_device):
    files = sim_device.files
    await files.write("/sdcard/f", b"ce")
    await files.write("/data/user_de/0/f", b"de")
    await sim_device.locks.set_pin(0, "1234")
    await sim_device.reboot()
    await check(
        sim_device,
        ("cat /data/user_de/0/f", "de"),
        ("cat /sdcard/f", "", 1, "cat: /sdcard/f: Required key not available\n"),
        ("touch /data/data/g", "", 1, "touch: /data/data/g: Required key not available\n"),
    )
    await sim_device.locks.verify(0, "1234")
    await sim_device.wait_until_idle()
    assert await files.read("/sdcard/f") == b"ce"


async def test_a_full_disk_fails_a_write_and_keeps_the_old_content(sim_device):
    await sim_device.files.write("/sdcard/f", b"old")
    await sim_device.faults.add("disk-full when=during")
    with failing_with(errno.ENOSPC):
        await sim_device.files.write("/sdcard/f", b"new")
    result = await sim_device.shell("echo new >> /sdcard/f")
    assert result.exit_code == 1
    assert result.stderr.endswith("/sdcard/f: No space left on device\n")
    await sim_device.faults.clear()
    await check(sim_device, ("cat /sdcard/f", "old"))


async def test_the_sdcard_is_encrypted_on_the_hosts_disk(tmp_path):
    async with systemserver.boot(tmp_path) as device:
        await device.files.write("/sdcard/diary", b"dear diary")
        await device.files.write(f"{TMP}/note", b"a plain note")
        assert await device.files.read("/data/media/0/diary") == b"dear diary"
    assert (tmp_path / "data/local/tmp/note").read_bytes() == b"a plain note"
    assert (tmp_path / "data/media/0/diary").is_file()
    for path in filter(Path.is_file, tmp_path.rglob("*")):
        assert b"dear diary" not in path.read_bytes(), path


async def test_the_command_lines_shell_unroots_and_reads_stdin(tmp_path):
    async def shell(*words, stdin=""):
        command = [Path(sys.executable).with_name("systemserver"), "shell", "--dir", tmp_path]
        run = partial(subprocess.run, input=stdin, capture_output=True, text=True, timeout=100)
        done = await anyio.to_thread.run_sync(run, [*command, *words])
        return done.stdout, done.returncode, done.stderr

    async with systemserver.boot(tmp_path):
        assert await shell("--unroot", "id -u; ls /data") == ("2000\n", 1, f"ls: /data: {DENIED}\n")
        assert await shell("grep", "-c", "a", stdin="a\nb\na") == ("2\n", 0, "")
        script = "a='x\ny'\nid -u &&\n echo $a\nexit 3\necho never\n"
        assert await shell(stdin=script) == ("0\nx y\n", 3, "")
        out, code, err = await shell(stdin="echo a\necho $(id)\necho never\n")
        assert (out, code) == ("a\n", 1)
        assert err.startswith(f"{SH}: syntax error: ")
