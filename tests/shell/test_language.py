import shlex
from unittest.mock import Mock

import anyio
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import systemserver
from support import WAIT_S
from systemserver.shell import syntax
from systemserver.shell.environment import Environment

pytestmark = pytest.mark.anyio

SH = "/system/bin/sh"
TMP = "/data/local/tmp"
MISSING = "No such file or directory"
SEEDED = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
SHELL_LIKE_TEXT = st.lists(
    st.sampled_from([*" \t\n'\"\\$`|&;<>(){}[]*?!#=~,-012aé\0", "${", "&&", "if", "2>&1", "a="])
).map("".join)


async def check(device, *rows):
    """A row is a line and its stdout, then its exit code and its stderr if it has any."""
    wrong = []
    for line, *stated in rows:
        expected = (*stated, *("", 0, "")[len(stated) :])
        result = await device.shell(line)
        if (found := (result.stdout, result.exit_code, result.stderr)) != expected:
            wrong.append(f"{line!r} gave {found!r}, not {expected!r}")
    assert not wrong, "\n".join(wrong)


def not_found(word):
    return "", 127, f"{SH}: {word}: inaccessible or not found\n"


def outcome_of_parsing(text):
    try:
        return syntax.parse(text)
    except syntax.ShellSyntaxError as error:
        return error


async def test_quoting(sim_device):
    await check(
        sim_device,
        ("echo a   b\tc", "a b c\n"),
        ("echo 'a   b' \"c   d\"", "a   b c   d\n"),
        ("echo a'b'\"c\"d", "abcd\n"),
        ("echo '' a \"\"", " a \n"),
        (r"echo a\ \ b \; \| \& \$HOME \' \"", "a  b ; | & $HOME ' \"\n"),
        ("echo '$HOME \"x\" `y` $(z)'", '$HOME "x" `y` $(z)\n'),
        (r'''echo -E "\$HOME \" \\ \` \q it's"''', "$HOME \" \\ ` \\q it's\n"),
        ("echo 'a\nb'", "a\nb\n"),
        ("echo a\\\nb \\\n c", "ab c\n"),
        ("echo a # b; echo c", "a\n"),
        ("echo a#b '#c'", "a#b #c\n"),
        ('echo $ a$ "$"', "$ a$ $\n"),
        ("echo if done { } {} {a} '{a,b}' ! a=b", "if done { } {} {a} {a,b} ! a=b\n"),
        ("echo 'a:b {c} <&> \"é\" 用户 $(x)'", 'a:b {c} <&> "é" 用户 $(x)\n'),
        ("e'ch'o a", "a\n"),
        ("",),
        (" \n# nothing\n",),
    )


async def test_lists_and_exit_statuses(sim_device):
    await check(
        sim_device,
        ("echo a; echo b;", "a\nb\n"),
        ("echo a\n\necho b\n", "a\nb\n"),
        ("true; false", "", 1),
        ("false; true",),
        ("true&&echo a", "a\n"),
        ("false && echo a", "", 1),
        ("false||echo a", "a\n"),
        ("true || echo a",),
        ("false && echo a || echo b", "b\n"),
        ("true || echo a && echo b", "b\n"),
        ("true &&\n echo a", "a\n"),
        ("! true", "", 1),
        ("! false && echo a", "a\n"),
        ("! echo a | grep b",),
        ("echo $?; false; echo $? ${?}; echo $?", "0\n1 1\n0\n"),
        ("false && true; echo $?", "1\n"),
        ("frob 2>/dev/null; echo $?", "127\n"),
        ("pm remove-user -x 2>/dev/null; echo $?", "255\n"),
    )


async def test_pipes(sim_device):
    await sim_device.files.write(f"{TMP}/long", b"line\n" * 2000)
    await check(
        sim_device,
        ("echo a b | cat | cat | wc -w", "2\n"),
        ("echo a |\n cat", "a\n"),
        ("false | true",),
        ("true | false", "", 1),
        ("pm list users | grep -c UserInfo", "1\n"),
        ("cat /nope | wc -l", "0\n", 0, f"cat: /nope: {MISSING}\n"),
        ("cat /nope 2>&1 | wc -l", "1\n"),
        (f"grep line {TMP}/long | cat | wc -l", "2000\n"),
        (f"grep line {TMP}/long | cat | head -1", "line\n"),
        (f"grep line {TMP}/long | true",),
        ("a=1 | cd /data | exit 3; echo $? [$a]; pwd", "3 []\n/\n"),
    )


async def test_logcat_ends_when_its_reader_has_had_enough(device):
    await device.wait_until_idle()
    for line in ("logcat | head -1", "logcat | grep -m1 ActivityManager"):
        with anyio.move_on_after(WAIT_S) as waiting:
            result = await device.shell(line)
        assert not waiting.cancelled_caught, f"{line} does not end"
        assert (result.stdout.count("\n"), result.stderr, result.exit_code) == (1, "", 0), line


async def test_variables_and_splitting(sim_device):
    await check(
        sim_device,
        ("a=1; echo $a ${a}b $ab. \"$a\" '$a'", "1 1b . 1 $a\n"),
        ("a=1 b=$a$a; echo $b", "11\n"),
        ("echo [$a]", "[]\n"),
        ("a=' x   y '; echo [$a] \"[$a]\"", "[ x y ] [ x   y ]\n"),
        ("a='x   y'; b=$a; echo \"$b\"", "x   y\n"),
        ('echo a $none b "$none" c', "a b  c\n"),
        ("$none",),
        ("c='echo a'; $c b", "a b\n"),
        ("a='x; echo y > z | $HOME'; echo $a", "x; echo y > z | $HOME\n"),
        ("a=1; a=2 true; echo $a", "1\n"),
        ("a=1; a=2 echo $a", "1\n"),
        ("a=1; unset a; echo [$a]", "[]\n"),
        ("echo $EXTERNAL_STORAGE $TMPDIR $PATH $#", f"/sdcard {TMP} /system/bin 0\n"),
        ("1a=b", *not_found("1a=b")),
        ("export a=1 b='x  y'; echo $a \"$b\"", "1 x  y\n"),
        ("a='x  y'; export b=$a; echo \"$b\"", "x  y\n"),
        ("a=1; export a; export | grep ' a='", "export a=1\n"),
        ("export 1a=b", "", 1, "export: 1a: is not an identifier\n"),
    )


async def test_the_hosts_variables_are_not_the_shells(sim_device, monkeypatch):
    monkeypatch.setenv("ONLY_ON_THE_HOST", "1")
    await check(sim_device, ("echo [$ONLY_ON_THE_HOST] $HOME", "[] /\n"))


async def test_wildcards(sim_device):
    await check(
        sim_device,
        (f"cd {TMP}; mkdir d e; touch a1 a2 'b c' .hidden d/x",),
        (f"cd {TMP}; echo *", "a1 a2 b c d e\n"),
        (f"cd {TMP}; echo a? a[2-9] a[!2] .h*", "a1 a2 a2 a1 .hidden\n"),
        (f"cd {TMP}; echo */x", "d/x\n"),
        (f"cd {TMP}; ls b*", "b c\n"),
        (f"cd {TMP}; echo '*' \"a?\" \\* z* 'a?'*", "* a? * z* a?*\n"),
        (f'cd {TMP}; p=a*; echo $p "$p"', "a1 a2 a*\n"),
        (f"echo {TMP}/a* /data/loc*/t?p", f"{TMP}/a1 {TMP}/a2 {TMP}\n"),
        (f"rm -r {TMP}/*; ls -A {TMP}", ".hidden\n"),
    )


async def test_a_wildcard_before_a_slash_matches_only_directories(sim_device):
    await check(sim_device, (f"cd {TMP}; mkdir d; touch f; echo */", "d/\n"))


async def test_redirections(sim_device):
    await check(
        sim_device,
        (f"cd {TMP}; echo long > f; echo a>f; echo b >> f; cat f", "a\nb\n"),
        (f"cd {TMP}; wc -l < f; <f cat >g; cat g", "2\na\nb\n"),
        (f"cd {TMP}; > f; wc -c < f", "0\n"),
        (f"cd {TMP}; n='a b'; echo x > \"$n\"; cat 'a b'", "x\n"),
        (f"cd {TMP}; cat no 2> f; cat f", f"cat: no: {MISSING}\n"),
        (f"cd {TMP}; cat g no > f 2>&1; cat f", f"a\nb\ncat: no: {MISSING}\n"),
        (f"cd {TMP}; cat g no &> f; wc -l < f", "3\n"),
        (f"cd {TMP}; cat g no 2>&1 > f", f"cat: no: {MISSING}\n", 1),
        (f"cd {TMP}; echo a 2 > f; echo b2>> f; cat f", "a 2\nb2\n"),
        (f"cd {TMP}; echo a > f | wc -c; cat f", "0\na\n"),
        ("echo a >&2", "", 0, "a\n"),
        ("echo a 1>&2", "", 0, "a\n"),
        ("echo a > /dev/null; cat < /dev/null",),
        ("cat < /no", "", 1, f"{SH}: can't open /no: {MISSING}\n"),
        ("echo a > /no/f", "", 1, f"{SH}: can't create /no/f: {MISSING}\n"),
        (f"echo a > {TMP}", "", 1, f"{SH}: can't create {TMP}: Is a directory\n"),
        ("pm create-user A > /f", "", 1, f"{SH}: can't create /f: Read-only file system\n"),
        ("pm list users | grep -c UserInfo", "1\n"),
    )


async def test_exec_exit_and_cd(sim_device):
    await check(
        sim_device,
        ("exec echo a; echo b", "a\n"),
        ("exec false; echo b", "", 1),
        ("exec; echo b", "b\n"),
        ("exec frob; echo b", *not_found("frob")),
        ('export ANDROID_LOG_TAGS=""; exec am get-current-user', "0\n"),
        ("exec > /dev/null", "", 1, f"{SH}: exec with only redirections is not supported\n"),
        ("echo a; exit 7; echo b", "a\n", 7),
        ("false; exit", "", 1),
        ("exit 257", "", 1),
        ("pwd", "/\n"),
        ("cd /data; cd local/tmp/; pwd; cd ..; echo $PWD; cd; pwd", f"{TMP}\n/data/local\n/\n"),
        ("cd /sdcard; pwd", "/sdcard\n"),
        ("cd ../../..; pwd", "/\n"),
        ("cd /no; echo $?; pwd", "2\n/\n", 0, f"cd: /no: {MISSING}\n"),
        ("cd /dev/null", "", 2, "cd: /dev/null: Not a directory\n"),
    )


async def test_anything_else_is_not_found(sim_device):
    words = ("frob", "sh", "/bin/sh", "python3", "/bin/echo", "./echo", "/system/bin/cd", "ECHO")
    await check(
        sim_device,
        *((word, *not_found(word)) for word in words),
        ("''", *not_found("")),
        ("/system/bin/echo a", "a\n"),
        ("which pm; command -v cd", "/system/bin/pm\ncd\n"),
        ("which python3", "", 1),
        ("ls /etc/passwd", "", 1, f"ls: /etc/passwd: {MISSING}\n"),
    )


async def test_syntax_that_is_lacking_or_wrong_is_an_error_that_runs_nothing(sim_device):
    lacking = [
        *("echo $(id)", 'echo "$(id)"', "echo `id`", 'echo "`id`"', "echo $((1+1))", "a=$(id)"),
        *("sleep 1 &", "true & true", "(id)", "f() { id; }", "{ id; }", "a=(1 2)", "id |& cat"),
        *("cat <<E\na\nE", "cat <<< a", "id 3> f", "id >&-", "id >| f", "cat <> f"),
        *("if true; then id; fi", "for a in 1; do id; done", "while false; do id; done"),
        *("until true; do id; done", "case a in a) id;; esac", "[[ a = a ]]", "true | if"),
        *("echo ${a:-b}", 'echo "${a:-b}"', "echo ${#a}", "echo $@", "echo $!", "echo $'a'"),
        *("echo {a,b}", "echo x{a,'b'}y", "echo ~"),
    ]
    wrong = [
        "cat <(id)",
        "echo 'a",
        'echo "a',
        "id |",
        "id &&",
        "| id",
        "; id",
        "id && || id",
        "id >",
        "id \0",
    ]
    for text in (*lacking, *wrong):
        result = await sim_device.shell(f"echo ran; touch {TMP}/ran; {text}")
        assert (result.stdout, result.exit_code) == ("", 1), text
        assert result.stderr.startswith(f"{SH}: syntax error: "), text
        assert ("is not supported" in result.stderr) == (text in lacking), text
    assert await sim_device.files.list(TMP) == []


async def test_no_program_or_path_of_the_hosts_can_be_reached(tmp_path):
    home, secret, program = tmp_path / "device", tmp_path / "secret", tmp_path / "program"
    secret.write_text("the host's\n")
    program.write_text(f"#!/bin/sh\ntouch {tmp_path}/made\n")
    program.chmod(0o755)
    async with systemserver.boot(home) as device:
        assert (home / "run.json").is_file()
        assert (home / "trace").is_dir()
        outside = [secret, "../secret", "/run.json", "/trace", home / "run.json"]
        outside += [f"{TMP}/../../../run.json", f"{TMP}/../../../../secret"]
        outside += ["/sdcard/../../../../secret", f"{TMP}/{'../' * 20}{secret}"]
        for path in outside:
            await check(
                device,
                (f"cat {path}", "", 1, f"cat: {path}: {MISSING}\n"),
                (f"ls {path}", "", 1, f"ls: {path}: {MISSING}\n"),
                (f"rm {path}", "", 1, f"rm: {path}: {MISSING}\n"),
            )
            assert (await device.shell(f"echo changed > {path}")).exit_code == 1, path
        await check(
            device,
            (str(program), *not_found(program)),
            (f"exec {program}", *not_found(program)),
            (f"PATH={tmp_path} program", *not_found("program")),
            (f"echo {tmp_path}/*", f"{tmp_path}/*\n"),
            ("ls /..", "data\ndev\nmnt\nsdcard\nstorage\n"),
        )
    assert secret.read_text() == "the host's\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["device", "program", "secret"]


@settings(SEEDED, max_examples=400)
@given(SHELL_LIKE_TEXT | st.text(st.characters()))
def test_any_text_is_parsed_or_cleanly_refused(text):
    assert isinstance(outcome_of_parsing(text), list | syntax.ShellSyntaxError)


@pytest.mark.parametrize(
    "unit",
    ["{", "{,", "{a,", "[", "'", '"', "\\", "\\\n", "$", "${", "$a", "a|", "a;", "! ", "a= "],
)
def test_100_kilobytes_of_one_thing_are_parsed_or_cleanly_refused(unit):
    text = unit * (100_000 // len(unit))
    assert isinstance(outcome_of_parsing(text), list | syntax.ShellSyntaxError)


def test_an_open_brace_and_100_kilobytes_of_commas_are_one_word():
    word = "{" + "," * 100_000
    assert syntax.parse(word)[0].commands[0].words == [(syntax.Piece(word, is_quoted=False),)]


def test_a_longer_text_is_refused():
    with pytest.raises(syntax.ShellSyntaxError, match="characters at most"):
        syntax.parse("a" * 200_000)


@settings(SEEDED, max_examples=200)
@given(
    st.lists(
        SHELL_LIKE_TEXT.map(lambda text: text.replace("\0", ""))
        | st.text(st.characters(codec="utf-8", exclude_characters="\0")),
        max_size=5,
    )
)
def test_quoted_words_come_back_unchanged_as_arguments(words):
    (pipeline,) = syntax.parse(shlex.join(["echo", *words]))
    (command,) = pipeline.commands
    # With no wildcard to match, the device is never asked.
    environment = Environment(Mock(files=None))
    assert anyio.run(environment.arguments, command.words) == ["echo", *words]


async def test_doubling_a_variable_ends_in_a_clean_error(sim_device):
    result = await sim_device.shell("a=x" + " && a=$a$a" * 64 + " && echo survived")
    assert (result.stdout, result.exit_code) == ("", 1)
    assert result.stderr == f"{SH}: Argument list too long\n"
    result = await sim_device.shell("a=x" + "; a=$a$a" * 18 + "; echo" + " $a" * 1000)
    assert (result.stdout, result.stderr) == ("", f"{SH}: Argument list too long\n")


async def test_output_that_never_reaches_its_file_is_an_error(sim_device):
    await sim_device.faults.add("delay 60s to=storage method=WritePiece nth=2")
    complaint = f"{SH}: can't write {TMP}/f: no answer in 30 s\n"
    await check(sim_device, (f"echo a > {TMP}/f", "", 1, complaint))
