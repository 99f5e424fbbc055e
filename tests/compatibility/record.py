"""Records what this version stores, for every later one to open. Run it once for a release:

cd tests && python -m compatibility.record compatibility/released/VERSION
"""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import anyio

import systemserver
from compatibility.names import public_names
from systemserver.scenarios.builtin import provision
from systemserver.scenarios.sample_apps import APP, job_service_of, manifest_of

TESTS = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
CONFIG = {"services": "compatibility.notes_service:NotesService"}
APP_FILE = f"/data/user/11/{APP}/files/note"

FRAGILE_SCENARIO = """\
async def scenario(device):
    await device.activity.current_user()
    assert not any(process.restarts for process in await device.processes())
"""
CHANGES = [
    "pm create-user 'Ada <&> Ü'",
    "pm create-user Gone && pm remove-user -w 12",
    "pm set-user-restriction --user 11 no_sms 1",
    "am start-user -w 11",
    f"mkdir -p {os.path.dirname(APP_FILE)} && echo secret > {APP_FILE}",
    "echo shared > /sdcard/note",
    f"pm disable-user --user 0 {APP}",
    "settings put --user 11 secure tone low && settings put global level 3",
    "setprop persist.sys.colour teal",
    "sm set-virtual-disk true",
    "dumpsys notes one two",
    "locksettings set-pin --user 11 2580",
]
# After a boot. Their answers are recorded with them.
QUESTIONS = [
    "pm list users",
    "dumpsys user | grep -c no_sms",
    "pm list packages -U --user 11",
    "pm list packages -d --user 0",
    "dpm list-owners",
    "settings get --user 11 secure tone; settings get global level",
    "getprop persist.sys.colour",
    "sm list-volumes private",
    "dumpsys notes",
    "cat /sdcard/note",
    f"am start-user -w 11; cat {APP_FILE}",
    f"locksettings verify --old 2580 --user 11 && cat {APP_FILE}",
    f"cmd jobscheduler get-job-state -u 11 {APP} 7",
    "pm create-user Next > /dev/null; dumpsys user | grep -o 'Next.*serialNo=[0-9]*'",
]


async def answer(device, line):
    result = await device.shell(line)
    await device.wait_until_idle()
    return {"line": line, "stdout": result.stdout, "exit_code": result.exit_code}


async def fill(directory):
    """Returns what a key of the keystore has encrypted."""
    async with systemserver.boot(directory, config=CONFIG) as device:
        await provision(device)
        await device.packages.install(manifest_of(APP), system=True)
        for line in CHANGES:
            assert (result := await device.shell(line)).exit_code == 0, (line, result)
            await device.wait_until_idle()
        await device.jobs.schedule(
            job_service_of(APP), 7, user=11, requires_idle=True, persisted=True
        )
        await device.storage.adopt_volume()
        await device.keystore.generate("key")
        sealed = await device.keystore.encrypt("key", b"sealed")
        await device.audit()
        return sealed


async def record_device(folder):
    with tempfile.TemporaryDirectory() as directory:
        sealed = await fill(directory)
        with tarfile.open(folder / "device.tar.xz", "w:xz") as archive:
            archive.add(directory, ".")
        async with systemserver.boot(directory, config=CONFIG) as device:
            answers = [await answer(device, line) for line in QUESTIONS]
    expected = {"config": CONFIG, "sealed": sealed.hex(), "answers": answers}
    (folder / "device.json").write_text(json.dumps(expected, indent=2) + "\n")


def record(folder):
    folder.mkdir(parents=True)
    os.environ["PYTHONPATH"] = str(TESTS)
    anyio.run(record_device, folder)
    (folder / "fragile.py").write_text(FRAGILE_SCENARIO)
    kill = "kill to=window method=SetCurrentUser nth=1"
    for status, words in [
        (0, ["run", "switch", "--sim", "--fault", kill, "--trace", "trace.jsonl"]),
        (1, ["sweep", "fragile.py", "--out", "."]),
    ]:
        assert subprocess.run([BIN / "systemserver", *words], cwd=folder).returncode == status
    (failure,) = [file for file in folder.glob("*.json") if file.name != "device.json"]
    (folder / "failure.json").write_text(failure.read_text().replace(f"{folder.absolute()}/", ""))
    failure.unlink()
    for diagram in folder.glob("*.html"):
        diagram.unlink()
    (folder / "names.txt").write_text("".join(f"{name}\n" for name in sorted(public_names())))
    image = folder.absolute() / "protos.binpb"
    subprocess.run(
        [BIN / "buf", "build", "--exclude-source-info", "-o", image], cwd=TESTS.parent, check=True
    )


if __name__ == "__main__":
    record(Path(sys.argv[1]))
