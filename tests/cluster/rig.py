"""A device whose processes are each started by `serve`, and restarted as an orchestrator would."""

import json
import shutil
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

SYSTEMSERVER = str(Path(sys.executable).with_name("systemserver"))
CORE = ["supervisor", "activity", "package", "user", "window", "storage", "systemui"]
OPTIONAL = ["settings", "device_policy", "notification", "jobscheduler"]
LEASE_S = 5
PATIENCE_S = 90
STARTS_MAX = 20


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.1)
    return found


class Unit:
    def __init__(self, command, log):
        self.statuses = []
        self.log = log
        self._command = command
        self._turn = threading.Lock()
        self._is_wanted = True
        self._start()
        self._thread = threading.Thread(target=self._keep)
        self._thread.start()

    def stop(self):
        with self._turn:
            self._is_wanted = False
            self.process.terminate()
        self._thread.join(PATIENCE_S)
        self.process.kill()

    def _start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log)

    def _keep(self):
        while True:
            self.statuses.append(self.process.wait())
            with self._turn:
                if not self._is_wanted or len(self.statuses) >= STARTS_MAX:
                    return
                self._start()


class Rig:
    """Each host has a folder of its own, with only the files that it needs."""

    def __init__(self, root, network, names, *, tls=True):
        self.root, self.network, self.names = root, network, names
        self.addresses = {name: network.address_of(name) for name in names}
        self.units = {}
        lines = [
            f"disabled_services = {json.dumps([n for n in OPTIONAL if n not in names])}",
            "[cluster]",
            f"lease_s = {LEASE_S}",
            'certificates = "certs"' * tls,
            "[cluster.addresses]",
            *(f'{name} = "{address}"' for name, address in self.addresses.items()),
        ]
        (root / "cluster.toml").write_text("\n".join(lines))
        if tls:
            subprocess.run([SYSTEMSERVER, "certs", "--config", root / "cluster.toml"], check=True)
        for name in [*names, "client"]:
            (root / name / "certs").mkdir(parents=True)
            shutil.copy(root / "cluster.toml", root / name)
            for file in ("ca.pem", f"{name}.pem", f"{name}.key") * tls:
                shutil.copy(root / "certs" / file, root / name / "certs")
        self.config = root / "client" / "cluster.toml"

    def directory_of(self, name):
        return self.root / name / "device"

    def serve_command(self, name, *more):
        config, directory = self.root / name / "cluster.toml", self.directory_of(name)
        command = [SYSTEMSERVER, "serve", name, "--config", config, "--dir", directory, *more]
        return [*self.network.prefix_for(name), *map(str, command)]

    def start(self, name, *more):
        self.units[name] = Unit(self.serve_command(name, *more), self.root / name / "log")

    def wait_for_boot(self, count=1):
        wait_until(lambda: self.units["supervisor"].log.read_text().count("Booted.") >= count)

    @contextmanager
    def running(self, **arguments):
        try:
            for name in self.names:
                self.start(name, *arguments.get(name, ()))
            self.wait_for_boot()
            yield self
        finally:
            for name, unit in reversed(self.units.items()):
                unit.stop()
                print(f"--- {name}\n{unit.log.read_text()}")

    def client_command(self, *args):
        return [*self.network.prefix_for("client"), SYSTEMSERVER, "--dir", self.config, *args]

    def cli(self, *args, status=0):
        command = self.client_command(*args)
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def supervisor_events(self, kind, **fields):
        """From its file, since a client's `trace` would wait for one that is cut off."""
        text = (self.directory_of("supervisor") / "trace/supervisor.1.0.jsonl").read_text()
        wanted = {"event": kind, **fields}.items()
        return [
            event for event in map(json.loads, text.split("\n")[:-1]) if wanted <= event.items()
        ]
