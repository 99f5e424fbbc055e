"""What someone is told whose service, entry or .proto is wrong."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import systemserver
from support import CORE_ONLY

HEADER = "from systemserver.services import SystemService\n"
IN_A_HOOK = HEADER + "class Mine(SystemService):\n    async def {}(self, *_):\n        1 / 0\n"
BROKEN = {
    "syntax": ("def (", ['mine.py", line 1', "SyntaxError"]),
    "import": ("import mine_rpc", ["import mine_rpc", "`systemserver protoc FILE.proto`"]),
    "exit": ("raise SystemExit(3)", ["could not be imported", "SystemExit: 3"]),
    "class": ("class Mine: pass", ["has no class Mine that inherits SystemService"]),
    "start": (IN_A_HOOK.format("on_start"), ["line 4, in on_start", "ZeroDivisionError"]),
    "refusal": (
        IN_A_HOOK.format("on_start").replace("1 / 0", "self.store('a b', int)"),
        ["line 4, in on_start", "IllegalArgumentError: a store's name"],
    ),
    "phase": (IN_A_HOOK.format("on_boot_phase"), ["boot phase 520", "line 4, in on_boot_phase"]),
    "created": (IN_A_HOOK.format("on_user_created"), ["line 4, in on_user_created"]),
}


async def nothing(device):
    pass


def run(*arguments, cwd, status=0):
    command = [sys.executable, "-m", "systemserver", *arguments]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=100)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.mark.parametrize("kind", BROKEN)
def test_a_broken_service_stops_the_boot_at_once_with_its_own_traceback(kind, tmp_path):
    source, expected = BROKEN[kind]
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(systemserver.DeviceError) as caught:
        systemserver.simulate(nothing, config=CORE_ONLY | {"services": f"{tmp_path}/mine.py:Mine"})
    assert all(part in str(caught.value) for part in expected), caught.value
    assert "systemserver_services" not in str(caught.value)
    assert len(caught.value.trace.events("spawned", name="mine")) == 1


def test_the_command_line_keeps_the_tracebacks_lines(tmp_path):
    (tmp_path / "mine.py").write_text(BROKEN["start"][0])
    said = run("up", "--dir", "d", "--set", "services=mine.py:Mine", cwd=tmp_path, status=1)
    assert said.startswith("systemserver: the boot failed: mine could not start:\nTraceback")
    assert "line 4, in on_start\n    1 / 0\n" in said


@pytest.mark.parametrize(
    ("entry", "complaint"),
    [
        ("mine.py", "write FILE.py:Class or module:Class"),
        ("absent.py:Mine", "there is no such file"),
        ("mine:WindowService", "'window' is taken"),
        ({"implementation": "mine:Mine", "name": "a b"}, r"services\[0\].name"),
        ({"implementation": "mine:Mine", "start_phase": 100}, r"services\[0\].start_phase"),
        ({"implementation": "mine:Mine", "phase": 500}, "unknown field `phase`"),
    ],
)
def test_a_bad_entry_is_refused(entry, complaint):
    with pytest.raises(systemserver.ConfigError, match=complaint):
        systemserver.simulate(nothing, config={"services": [entry]})


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("message M { int32 a = 1 }", "mine.proto:1:"),
        ("message M {} service S { rpc A(M) returns (stream M); }", "S.A streams"),
        ("message M { int32 from = 1; } service S { rpc A(M) returns (M); }", "'from'"),
        ("message M {} service S { rpc A(M) returns (M); }", "S.A does not say who may call it"),
    ],
)
def test_a_proto_that_cannot_work_is_refused(body, complaint, tmp_path):
    (tmp_path / "mine.proto").write_text(f'syntax = "proto3"; {body}')
    assert complaint in run("protoc", "mine.proto", cwd=tmp_path, status=2)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.proto"]


@pytest.mark.slow
def test_the_example_works_where_it_is_copied(tmp_path):
    example = Path(__file__).parents[2] / "examples" / "greeter"
    for name in ("greeter.proto", "greeter.py", "device.toml", "scenario.py"):
        shutil.copy(example / name, tmp_path)
    assert sum(len(path.read_text().splitlines()) for path in tmp_path.iterdir()) < 100
    run("protoc", "greeter.proto", cwd=tmp_path)
    assert "Good day, Ada! 2" in run("run", "scenario.py", "--config", "device.toml", cwd=tmp_path)
    campaign = ("chaos", "scenario.py", "--config", "device.toml", "--seeds", "12", "--jobs", "1")
    said = run(*campaign, cwd=tmp_path)
    assert "greeter" in said
    assert " 0 failed" in said
