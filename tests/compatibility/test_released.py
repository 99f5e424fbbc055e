"""What each release stored still opens, and what it offered is still there.

The files in `released/` never change. `record.py` writes a new release's.
"""

import json
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

import systemserver
from compatibility.names import public_names
from compatibility.record import BIN, TESTS, answer

RELEASES = sorted(Path(__file__).with_name("released").iterdir())


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def old_device(release, tmp_path):
    with tarfile.open(release / "device.tar.xz") as archive:
        archive.extractall(tmp_path / "device", filter="data")
    return tmp_path / "device"


def run(*command, **options):
    return subprocess.run(
        [BIN / command[0], *command[1:]], capture_output=True, text=True, **options
    )


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.anyio
async def test_a_device_boots_with_all_that_it_had(release, old_device, monkeypatch):
    expected = json.loads((release / "device.json").read_text())
    assert run("systemserver", "--dir", old_device, "trace", "check").stdout.startswith("PASS")
    monkeypatch.syspath_prepend(TESTS)
    monkeypatch.setenv("PYTHONPATH", str(TESTS))
    async with systemserver.boot(old_device, config=expected["config"]) as device:
        for recorded in expected["answers"]:
            assert await answer(device, recorded["line"]) == recorded
        assert await device.keystore.decrypt("key", bytes.fromhex(expected["sealed"])) == b"sealed"
        await device.audit()
        (await device.trace()).check()


def test_a_trace_passes_and_can_be_explained_and_drawn(release, tmp_path):
    trace = systemserver.Trace.load(release / "trace.jsonl")
    assert trace.verdict().status == "passed"
    assert trace.verdict().events == len((release / "trace.jsonl").read_bytes().splitlines()) - 2
    switch = trace.operations("switch")[0]
    assert switch.explain().summary.startswith("switch 0 to 10 took")
    trace.export(tmp_path / "trace.html")
    assert "SetCurrentUser" in (tmp_path / "trace.html").read_text()


def test_a_failure_still_fails(release):
    with pytest.raises(AssertionError, match="assert not any"):
        systemserver.replay(release / "failure.json")


@pytest.mark.parametrize(
    ("file", "command"),
    [
        ("device/format.json", ["--dir", "device", "up", "--detach"]),
        ("device/format.json", ["--dir", "device", "trace", "show"]),
        ("trace.jsonl", ["trace", "export", "trace.jsonl", "-o", "trace.jsonl"]),
        ("failure.json", ["replay", "failure.json"]),
    ],
)
def test_a_newer_version_is_refused_untouched(release, old_device, tmp_path, file, command):
    for name in ("trace.jsonl", "failure.json", "fragile.py"):
        shutil.copy(release / name, tmp_path)
    head, key, rest = (tmp_path / file).read_text().partition('"version":')
    (tmp_path / file).write_text(f"{head}{key}99{rest.lstrip()}")
    before = contents(tmp_path)
    refusal = run("systemserver", *command, cwd=tmp_path)
    assert refusal.returncode != 0
    assert "has version 991; upgrade systemserver" in refusal.stderr
    assert contents(tmp_path) == before


def test_every_public_name_is_still_there(release):
    released = set((release / "names.txt").read_text().splitlines())
    now = public_names()
    # An argument may become optional.
    assert sorted(released - now - {name.replace("=)", ")") for name in now}) == []
    required = (name for name in now - released if "(" in name and "=)" not in name)
    assert [name for name in required if name.partition("(")[0] in released] == []


def test_no_proto_has_broken(release, tmp_path):
    breaking = ("buf", "breaking", "--against", release / "protos.binpb")
    assert (done := run(*breaking, cwd=TESTS.parent)).returncode == 0, done.stdout

    shutil.copytree(TESTS.parent / "protos", tmp_path / "protos")
    shutil.copy(TESTS.parent / "buf.yaml", tmp_path)
    proto = tmp_path / "protos/systemserver_protos/activity.proto"
    proto.write_text(proto.read_text().replace("rpc SwitchUser(", "rpc Switch("))
    assert "SwitchUser" in run(*breaking, cwd=tmp_path).stdout


def test_a_newer_file_in_a_device_asks_for_an_upgrade(old_device, tmp_path):
    file = tmp_path / "device/data/system/packages.json"
    file.write_text(newer := json.dumps(json.loads(file.read_bytes()) | {"version": 991}))
    refusal = run("systemserver", "--dir", "device", "up", "--detach", cwd=tmp_path)
    assert "packages.json has version 991; upgrade systemserver" in refusal.stderr
    assert file.read_text() == newer
