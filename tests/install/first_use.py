"""A newcomer's first steps. check_wheel.sh runs this in a clean venv, with no conftest.py."""

import json
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

import pytest
from distributed import LocalCluster

SOURCE_FOLDERS = ("protos", "binder", "services", "supervisor", "clients")
TIMEOUT_S = 120


def run(*command, cwd=None, status=0):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=TIMEOUT_S)
    assert done.returncode == status, done.stdout + done.stderr
    assert not re.search("Traceback|Warning", done.stderr), done.stderr
    return done.stdout + done.stderr if status else done.stdout


def systemserver(line, **options):
    return run(Path(sys.executable).with_name("systemserver"), *line.split(), **options)


def fetch(url):
    with build_opener(ProxyHandler({})).open(url, timeout=TIMEOUT_S) as response:
        return response.read().decode()


def test_the_wheel_holds_the_tracked_files_and_no_others():
    tracked = run("git", "ls-files", *SOURCE_FOLDERS, cwd=os.environ["SYSTEMSERVER_CHECKOUT"])
    installed = {
        str(file)
        for file in metadata.files("systemserver")
        if not file.parts[0].endswith((".dist-info", "..")) and file.suffix != ".pyc"
    }
    assert installed == {path.partition("/")[2] for path in tracked.splitlines()}


@pytest.mark.anyio
@pytest.mark.systemserver(seeds=2, faults=["kill to=window method=SetCurrentUser"])
async def test_the_async_fixtures(each_device):
    ada = await each_device.users.create("Ada")
    await each_device.activity.switch_user(ada.id)
    assert await each_device.activity.current_user() == ada.id


def test_the_blocking_fixture(blocking_device):
    assert "UserInfo{0:" in blocking_device.shell("pm list users | grep -E '[{]0:'").stdout


def test_the_console_and_the_trace(tmp_path, monkeypatch):
    monkeypatch.setenv("SYSTEMSERVER_DIR", str(tmp_path / "device"))
    try:
        url = re.search(r"http://\S+", systemserver("up --detach --web 0"))[0]
        assets = re.findall(r'"(/static/[^"]+)"', fetch(url))
        assert assets
        assert all(fetch(urljoin(url, asset)) for asset in assets)
        assert "diagram" in json.loads(fetch(url.replace("/?", "/api/state?events=-1&")))
        assert "Success" in systemserver("shell pm create-user Ada")
    finally:
        systemserver("down")
    for kind in ("html", "perfetto"):
        systemserver(f"trace export --format {kind} -o {tmp_path / kind}")
        assert b"CreateUser" in (tmp_path / kind).read_bytes()


def test_help_and_a_wrong_call():
    assert "--detach" in systemserver("up --help")
    assert "see `systemserver up --help`" in systemserver("up --nonsense", status=2)


def test_a_custom_service():
    systemserver("protoc greeter.proto", cwd="greeter")
    assert "Good day, Ada!" in systemserver("run scenario.py --config device.toml", cwd="greeter")


def test_a_campaign_on_a_cluster():
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        line = f"chaos switch --seeds 2 --json --scheduler {cluster.scheduler_address}"
        assert json.loads(systemserver(line))["runs"] == 2
