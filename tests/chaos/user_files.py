"""A user's folder for campaigns, whose scenario can be told what to do at its Nth run."""

import json

from support import CORE_ONLY

# On a worker, each file refuses to be the client's own, as if that disk were not there.
GUARD = """\
import os
assert not __file__.startswith(os.environ.get("CLIENTS_DISK", "nowhere")), __file__
"""
SCENARIO = """
from cues import take_cue


async def scenario(device):
    take_cue()
    await device.activity.start_user((await device.users.create("Ada")).id)


async def query(device):
    take_cue()
    await device.users.list()


async def fails(device):
    from kit.answers import ANSWER

    take_cue()
    assert ANSWER == 2


async def reads(device):
    open("data.txt").close()
"""
CUES = """
import json, signal, time
from pathlib import Path


def take_cue():
    if "STAGE" not in os.environ:
        return
    stage = Path(os.environ["STAGE"])
    with open(stage / "runs", "ab", buffering=0) as runs:
        runs.write(b".")
        number = runs.tell()
    cues = json.loads((stage / "cues").read_text())
    match cues.get(str(number), cues.get("all")):
        case "kill the worker":
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(60)
        case "exit":
            os._exit(7)
        case "outlast the save interval":
            time.sleep(1.1)
        case "hang":
            (stage / "hanging").touch()
            deadline = time.monotonic() + 60
            while (stage / "hanging").exists() and time.monotonic() < deadline:
                time.sleep(0.02)
"""
SERVICE = """
import service_helper
from systemserver.services import SystemService


class QuietService(SystemService):
    pass
"""
MANIFEST = """\
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.early">
  <application>
    <receiver android:name=".Boot" android:exported="true">
      <intent-filter><action android:name="android.intent.action.BOOT_COMPLETED"/></intent-filter>
    </receiver>
  </application>
  <uses-permission android:name="android.permission.RECEIVE_BOOT_COMPLETED"/>
</manifest>
"""
HANDLERS = """
if "STAGE" in os.environ:
    open(os.environ["STAGE"] + "/app ran", "w").close()
"""
CORE = f"disabled_services = {CORE_ONLY['disabled_services']}\n"
FILES = {
    "story.py": GUARD + SCENARIO,
    "cues.py": GUARD + CUES,
    "kit/__init__.py": GUARD,
    "kit/answers.py": GUARD + "ANSWER = 1\n",
    "own/quiet.py": GUARD + SERVICE,
    "own/service_helper.py": GUARD,
    "early/AndroidManifest.xml": MANIFEST,
    "early/handlers.py": GUARD + HANDLERS,
    "core.toml": CORE,
    "full.toml": CORE + 'services = ["own/quiet.py:QuietService"]\napps = ["early"]\n',
    "data.txt": "",
}


def write_user_files(folder):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


class Stage:
    def __init__(self, path):
        self.path = path
        path.mkdir(exist_ok=True)
        self.cue({})

    def cue(self, cues):
        for file in self.path.iterdir():
            file.unlink()
        (self.path / "cues").write_text(json.dumps(cues))
        (self.path / "runs").touch()

    @property
    def runs(self):
        return (self.path / "runs").stat().st_size

    def has(self, name):
        return (self.path / name).exists()


def result_of(done):
    return json.loads(done.stdout) | {"seconds": 0}
