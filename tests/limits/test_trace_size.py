"""The bounds on a trace's directory. The large files here are sparse, and take no room."""

import os
from contextlib import closing

import pytest

import systemserver
from support import CORE_ONLY, create_users
from systemserver_binder.real import trace_files
from systemserver_binder.real.trace_files import TraceFiles

MIB = 2**20
GIB = 2**30


def plant(directory, count, size):
    """What processes that are long gone have left, oldest first."""
    files = [directory / f"gone.{number}.0.jsonl" for number in range(count)]
    for age, file in enumerate(files):
        with file.open("wb") as opened:
            opened.truncate(size)
        os.utime(file, (age + 1, age + 1))
    return files


def size_of(directory):
    return sum(file.stat().st_size for file in directory.iterdir())


def test_a_process_keeps_its_last_eight_files(tmp_path, monkeypatch):
    monkeypatch.setattr(trace_files, "TRACE_FILE_BYTES_MAX", 1)
    with closing(TraceFiles(tmp_path, "user.1")) as trace:
        for number in range(20):
            trace.write({"number": number})
    assert sorted(os.listdir(tmp_path)) == [f"user.1.{number}.jsonl" for number in range(12, 20)]


def test_the_oldest_files_make_room_but_not_one_that_is_being_written(tmp_path, monkeypatch):
    monkeypatch.setattr(trace_files, "DIRECTORY_FILES_MAX", 3)
    with closing(TraceFiles(tmp_path, "quiet.1")):
        os.utime(tmp_path / "quiet.1.0.jsonl", (0, 0))
        plant(tmp_path, 5, 1)
        TraceFiles(tmp_path, "new.1").close()
    assert sorted(os.listdir(tmp_path)) == ["gone.4.0.jsonl", "new.1.0.jsonl", "quiet.1.0.jsonl"]


@pytest.mark.anyio
async def test_a_restart_or_a_client_trims_a_devices_trace_and_no_name_comes_twice(tmp_path):
    traces = tmp_path / "trace"
    async with systemserver.boot(tmp_path, config=CORE_ONLY) as device:
        (ada,) = await create_users(device, 1)
        await device.activity.switch_user(ada)
        assert size_of(traces) < GIB / 200

        planted = plant(traces, 70, 16 * MIB)
        await device.kill("window")
        await device.wait_until_idle()
        assert size_of(traces) <= GIB
        assert [file.exists() for file in planted] == [False] * 7 + [True] * 63

        async with systemserver.connect(tmp_path):
            pass
        os.utime(traces / "client-2.1.0.jsonl", (0, 0))
        plant(traces, 70, 16 * MIB)
        for _ in range(2):
            async with systemserver.connect(tmp_path):
                assert size_of(traces) <= GIB
        clients = {file.name.partition(".")[0] for file in traces.glob("client*")}
        assert clients == {"client", "client-3", "client-4"}
