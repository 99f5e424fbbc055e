import json
import re
from xml.etree import ElementTree

import pytest

import systemserver

BOOT_ORDER = [
    "supervisor",
    "activity",
    "package",
    "user",
    "window",
    "storage",
    "settings",
    "device_policy",
    "notification",
    "jobscheduler",
    "systemui",
]


def test_a_user_survives_down_and_up_in_androids_format(cli):
    cli("up", "--detach")
    assert cli("shell", "pm", "create-user", "Ada").stdout == "Success: created user id 10\n"
    assert cli("shell", "am", "switch-user", "-w", "10").stdout == ""
    assert cli("shell", "am get-current-user").stdout == "10\n"
    cli("wait")
    cli("down")
    cli("up", "--detach")
    assert cli("shell", "pm", "list", "users").stdout == (
        "Users:\n\tUserInfo{0:Owner:4c13} running\n\tUserInfo{10:Ada:410}\n"
    )
    ada = ElementTree.parse(cli.directory / "data/system/users/10.xml").getroot()
    assert (ada.tag, ada.get("flags"), ada.findtext("name")) == ("user", "1040", "Ada")
    assert cli("shell", "frobnicate", status=127).stdout == ""


def test_ps_kill_pause_resume_and_wait(cli):
    cli("up", "--detach")
    before = json.loads(cli("ps", "--json").stdout)
    assert [process["name"] for process in before] == BOOT_ORDER
    assert set(before[0]) == {"name", "pid", "uid", "state", "restarts", "address"}

    cli("kill", "window")
    assert cli.survivors([before[4]["pid"]]) == []
    cli("wait")
    assert re.search(r"^window +\d+ +1000 +running +1 ", cli("ps").stdout, re.M)

    cli("pause", "user")
    assert "user is paused" in cli("wait", "--timeout", "0.2", status=1).stderr
    cli("resume", "user")
    cli("wait")
    assert "did you mean 'window'?" in cli("kill", "windo", status=2).stderr


def test_the_trace_can_be_shown_and_exported_while_up_and_afterwards(cli, tmp_path):
    cli("up", "--detach")
    cli("shell", "pm create-user 'A\rda'")
    assert "→ user.CreateUser(name='A\\rda'" in cli("trace", "show").stdout
    cli("down")
    cli("trace", "export", "--format", "jsonl", "-o", tmp_path / "saved.jsonl")
    header, *events, trailer = map(json.loads, (tmp_path / "saved.jsonl").read_text().splitlines())
    assert (header["version"], trailer["events"]) == (1, len(events))
    seen = {None}
    for event in events:
        assert event["cause"] in seen
        seen.add(event["id"])
    assert (
        "user 0: RUNNING_UNLOCKING → RUNNING_UNLOCKED" in cli("trace", "show", "saved.jsonl").stdout
    )


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        (["ps"], 1, "no device is running in"),
        (["down"], 1, "start one with `systemserver up --detach`"),
        (
            ["up", "--set", "max_user=3"],
            2,
            "unknown config key 'max_user'; did you mean 'max_users'",
        ),
        (["up", "--set", "max_users=many"], 2, "bad value for config key 'max_users'"),
        (["up", "--set", "restart_policy=never"], 2, "choose from android, isolated"),
        (["up", "--set", "max_users"], 2, "write KEY=VALUE"),
        (["explain"], 2, "try `systemserver trace explain`"),
        (["up", "--profile", "fone"], 2, "did you mean 'phone'"),
        (["up", "--config", "missing.toml"], 2, "cannot read the config file missing.toml"),
        (["up", "--detatch"], 2, "systemserver up --help"),
        (["trace", "explain"], 1, "or name a FILE from `systemserver run"),
        (["trace", "show", "missing.jsonl"], 2, "cannot read the trace missing.jsonl"),
    ],
)
def test_a_mistake_gets_one_clear_line(cli, args, status, message):
    done = cli(*args, status=status)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)


def test_set_overrides_the_file_which_overrides_the_profile(cli, tmp_path):
    (tmp_path / "device.toml").write_text("max_users = 2\nmax_running_users = 2\n")
    cli("up", "--detach", "--config", "device.toml", "--set", "max_users=5")
    assert cli("shell", "pm get-max-users").stdout == "Maximum supported users: 5\n"
    assert cli("shell", "pm get-max-running-users").stdout.endswith(": 2\n")


def test_the_demo_fits_one_screen(cli, tmp_path):
    lines = cli("demo").stdout.splitlines()
    assert len(lines) <= 50
    assert max(map(len, lines)) <= 110
    route = re.search(r"through pid (\d+), then pid (\d+)", "\n".join(lines))
    assert route[1] != route[2]
    assert any("gave up on client/Slow after 3 s" in line for line in lines)
    assert any("systemserver-demo.html" in line for line in lines)
    assert "switch 0 to 10 took" in (tmp_path / "systemserver-demo.html").read_text()


def test_a_directory_keeps_its_profile_until_another_is_named(cli):
    for flags, is_headless in [
        (["--profile", "headless"], "true"),
        ([], "true"),
        (["--profile", "phone"], "false"),
    ]:
        cli("up", "--detach", *flags)
        assert cli("shell", "cmd user is-headless-system-user-mode").stdout.strip() == is_headless
        cli("down")
    assert (cli.directory / "last-profile").read_text() == "phone\n"


@pytest.mark.anyio
async def test_python_too_boots_a_directory_as_its_last_profile(tmp_path):
    for profile in ("headless", None):
        async with systemserver.boot(tmp_path, profile=profile) as device:
            assert device.config.headless_system_user
