"""`trace show`, `explain` and `export`, and `orderings`."""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import Counter

import pytest
from perfetto.protos.perfetto.trace import perfetto_trace_pb2 as perfetto

import systemserver
from support import CORE_ONLY
from systemserver.cli import main

HOSTILE = "<img src=x onerror=alert(1)>"


async def scenario(device):
    user = await device.users.create(HOSTILE)
    await device.users.create("Ben")
    await device.faults.add("kill to=window method=SetCurrentUser")
    await device.activity.switch_user(user.id)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("trace") / "trace.jsonl"
    systemserver.simulate(scenario, config=CORE_ONLY).save(path)
    return path


@pytest.fixture
def run(capsys, monkeypatch):
    def command(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["systemserver", *map(str, arguments)])
        with pytest.raises(SystemExit) as exit_:
            main()
        printed = capsys.readouterr()
        assert (exit_.value.code or 0) == status, printed.err
        return printed.err if status == 2 else printed.out

    return command


def test_show_takes_an_operation_a_user_and_a_process(run, saved):
    switch = run("trace", "show", saved, "--operation", "switch").splitlines()
    assert "→ activity.SwitchUser(user_id=10" in switch[0]
    assert any("window died" in line for line in switch)
    assert not any("CreateUser" in line for line in switch)
    ben = run("trace", "show", saved, "--user", 11)
    assert "USER_ADDED for user 11" in ben
    assert "user_id=10" not in ben
    storage = run("trace", "show", saved, "--process", "storage").splitlines()
    assert storage
    assert all("storage" in line for line in storage)


def test_a_filter_that_names_nothing_says_what_there_is(run, saved):
    assert "did you mean 'window'" in run("trace", "show", saved, "--process", "windw", status=2)
    assert "boot, create, start, switch" in run(
        "trace", "explain", saved, "--operation", "stop", status=2
    )
    assert "takes no filter" in run("trace", "export", saved, "--user", 10, status=2)


def test_explain_lists_the_operations_and_takes_the_slowest_after_the_boot(run, saved):
    text = run("trace", "explain", saved)
    number = re.search(r"(?m)^> +(\d+) .* switch 0 to 10$", text)[1]
    found = json.loads(run("trace", "explain", saved, "--operation", number, "--json"))
    assert found["summary"] in text
    assert (found["delays"][0]["kind"], found["delays"][0]["culprit"]) == ("restart", "window")


def test_a_trace_that_is_cut_off_is_explained_as_far_as_it_goes_and_fails(run, saved, tmp_path):
    lines = saved.read_text().splitlines(keepends=True)
    cut = next(n for n, line in enumerate(lines) if '"event":"death"' in line)
    (tmp_path / "cut.jsonl").write_text("".join(lines[:cut]))
    text = run("trace", "explain", tmp_path / "cut.jsonl", "--operation", "switch", status=1)
    assert "had not ended" in text


def test_mermaid_has_one_operation_and_keeps_a_name_as_text(run, saved):
    lines = run("trace", "export", saved, "--format", "mermaid").splitlines()
    assert lines[0] == "sequenceDiagram"
    statement = r"    (title|participant p\d+ as|Note over p\d+:|p\d+(->>|-->>|-\)|--x)p\d+:) (.*)"
    labels = [re.fullmatch(statement, line)[3] for line in lines[1:]]
    assert not any(re.search(r"[<>;#%&]", re.sub(r"#\d+;", "", label)) for label in labels)
    assert HOSTILE in re.sub(r"#(\d+);", lambda match: chr(int(match[1])), "".join(labels))
    assert any("--x" in line and "SetCurrentUser" in line for line in lines)


def test_perfetto_has_slices_that_close_and_flows_that_arrive(run, saved, tmp_path):
    run("trace", "export", saved, "-o", tmp_path / "a.pftrace")
    packets = perfetto.Trace.FromString((tmp_path / "a.pftrace").read_bytes()).packet
    tracks = {p.track_descriptor.uuid: p.track_descriptor for p in packets}
    assert {"activity", "window"} <= {track.process.process_name for track in tracks.values()}
    events = [
        p.track_event
        for p in sorted(packets, key=lambda p: p.timestamp)
        if p.HasField("track_event")
    ]
    depths, flows, arrived = Counter(), set(), 0
    for event in events:
        assert event.track_uuid in tracks
        depths[event.track_uuid] += event.type == event.TYPE_SLICE_BEGIN
        depths[event.track_uuid] -= event.type == event.TYPE_SLICE_END
        assert depths[event.track_uuid] in (0, 1)
        assert flows.issuperset(event.terminating_flow_ids)
        flows.update(event.flow_ids)
        arrived += len(event.terminating_flow_ids)
    assert not any(depths.values())
    assert arrived == len(systemserver.Trace.load(saved).events("handle"))
    assert {"switch 0 to 10", "window.SetCurrentUser", "BOOTING"} <= {e.name for e in events}


def test_orderings_finds_that_the_unlock_races_and_the_phases_do_not(run, tmp_path):
    found = json.loads(run("orderings", "switch", "--seeds", 16, "--jobs", 1, "--json"))
    pairs = {(p["view"], frozenset((p["first"], p["second"]))): p for p in found["pairs"]}

    race = pairs["sent", frozenset(("user 10: RUNNING_UNLOCKED", "switch to 10: completed"))]
    assert race["races"]
    unlocked_first = set()
    for seed in (race["seed"], race["reversed_seed"]):
        run("run", "switch", "--sim", "--seed", seed, "--trace", tmp_path / "t.jsonl")
        trace = systemserver.Trace.load(tmp_path / "t.jsonl")
        [unlocked] = trace.events("user_state", user=10, new="RUNNING_UNLOCKED")
        unlocked_first.add(unlocked["clock"] < trace.events("switch_ended")[0]["clock"])
    assert unlocked_first == {True, False}

    phases = ("done with onBeforeUserSwitching", "asked onUserSwitching")
    sent = pairs["sent", frozenset(f"switch to 10: observers {each}" for each in phases)]
    assert (sent["races"], sent["runs"], sent["guaranteed_by"]) == (False, 16, ["switch-order"])
    callbacks = ("OnBeforeUserSwitching", "OnUserSwitching")
    seen = pairs["systemui", frozenset(f"user 10: observer's {each}" for each in callbacks)]
    assert (seen["races"], seen["guaranteed_by"]) == (False, ["switch-order"])


def test_orderings_suggests_a_run_with_the_same_options(run):
    options = ("--profile", "tablet", "--set", "max_users=5", "--fault", "delay 1ms to=user")
    text = run("orderings", "create", "--seeds", 1, "--jobs", 1, *options)
    assert f"systemserver run create {shlex.join(options)} --sim --seed N" in text


def test_orderings_keeps_what_was_seen_apart_from_what_is_promised(run):
    words = ("--match", "observers asked onUserSwitching", "--match", "LOCKED_BOOT")
    text = run("orderings", "switch", "--seeds", 3, "--jobs", 1, *words)
    assert "always in 3 runs" in text
    assert "Guaranteed" not in text
    assert "other things for each seed" in run("orderings", "mixed", status=2)


def test_an_export_goes_through_a_link_and_into_a_pipe(run, saved, tmp_path):
    link, pipe, target = tmp_path / "link.mmd", tmp_path / "pipe.mmd", tmp_path / "target.mmd"
    link.symlink_to(target)
    run("trace", "export", saved, "-o", link, "--operation", "create")
    assert link.is_symlink()
    assert "sequenceDiagram" in target.read_text()

    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        run("trace", "export", saved, "-o", pipe, "--operation", "create")
        assert reader.read() == target.read_bytes()
    assert pipe.is_fifo()


def test_python_picks_the_format_by_the_suffix_as_the_command_does(run, saved, tmp_path):
    trace = systemserver.Trace.load(saved)
    for name in ("view.html", "view.pftrace", "view.mmd"):
        trace.export(tmp_path / name)
        run("trace", "export", saved, "-o", tmp_path / f"command-{name}")
        assert (tmp_path / name).read_bytes() == (tmp_path / f"command-{name}").read_bytes()
    with pytest.raises(systemserver.IllegalArgumentError, match="give format="):
        trace.export(tmp_path / "view.jsonl")


def test_python_does_not_hide_that_a_trace_is_cut_off(saved, tmp_path):
    (tmp_path / "cut.jsonl").write_text("".join(saved.read_text().splitlines(True)[:300]))
    trace = systemserver.Trace.load(tmp_path / "cut.jsonl")
    with pytest.raises(systemserver.DamagedTraceError, match="cut off"):
        trace.operations()
    with pytest.raises(systemserver.DamagedTraceError, match="cut off"):
        trace.export(tmp_path / "cut.mmd")
    assert "sequenceDiagram" in (tmp_path / "cut.mmd").read_text()


@pytest.mark.parametrize("command", [["show"], ["explain"], ["export", "--format", "mermaid"]])
def test_an_event_without_a_field_is_damage_and_no_traceback(run, saved, tmp_path, command):
    (tmp_path / "bad.jsonl").write_text(saved.read_text().replace('"method":', '"metod":'))
    run("trace", *command, tmp_path / "bad.jsonl", status=1)


def test_python_takes_an_operation_or_its_number_and_refuses_a_wrong_kind(saved, tmp_path):
    trace = systemserver.Trace.load(saved)
    [switch] = trace.operations("switch")
    for operation in (switch, switch.number):
        trace.export(tmp_path / "switch.mmd", operation=operation)
        assert "SwitchUser" in (tmp_path / "switch.mmd").read_text()
    with pytest.raises(systemserver.IllegalArgumentError, match="did you mean 'switch'"):
        trace.operations("swich")


def test_a_command_does_not_overwrite_its_input(run, saved, tmp_path):
    script, before = tmp_path / "script.py", saved.read_bytes()
    script.write_text(source := "async def scenario(device): pass")
    assert "command's input" in run("run", script, "--sim", "--trace", script, status=2)
    assert "command's input" in run(
        "trace", "export", saved, "--format=html", "-o", saved, status=2
    )
    assert (script.read_text(), saved.read_bytes()) == (source, before)


def test_a_slip_is_answered_with_the_next_step(run, tmp_path):
    (tmp_path / "found.json").touch()
    assert "try --operation switch" in run("trace", "explain", "switch", status=2)
    assert "failure files: found.json" in run("replay", tmp_path, status=2)


def test_interrupted_runs_say_where_they_ended(run, tmp_path):
    script, failure = tmp_path / "query.py", tmp_path / "failure.json"
    script.write_text(
        "async def scenario(device):\n  for _ in range(50): await device.users.list()"
    )
    report = run("chaos", script, "--seeds=8", "--jobs=1", "--out", tmp_path / "out")
    assert re.search(r"\d+  DeadObjectError at query.py:2", report)
    case = {"scenario": "query.py", "seed": 0, "faults": ["kill to=user method=GetUsers"]}
    header = {"format": "systemserver-failure", "version": 1}
    failure.write_text(json.dumps(header | {"rule": "r", "report": [], "case": case}))
    assert "is interrupted by DeadObjectError at query.py:2" in run("replay", failure)
    assert "command's input" in run("replay", failure, "--trace", script, status=2)


def test_an_export_to_a_redirected_stdout_keeps_what_was_there(saved, tmp_path):
    (log := tmp_path / "log").write_text("precious\n")
    words = ["trace", "export", saved, "--format", "mermaid", "-o", "/dev/stdout"]
    with log.open("a") as stdout:
        subprocess.run([sys.executable, "-m", "systemserver", *words], stdout=stdout, check=True)
    assert log.read_text().startswith("precious\n")
    assert "sequenceDiagram" in log.read_text()
