"""Gives each reader and a device their worst input, under caps on memory and CPU time.

A process of its own, since the caps cannot be lifted again: `python refusing.py FOLDER`.
It prints what each refusal said.
"""

import json
import os
import resource
import sys
from functools import partial
from pathlib import Path

import anyio

import systemserver
from systemserver.app_sources import read_app
from systemserver.chaos.case import load_failure
from systemserver.configuration import load_config, parse_setting
from systemserver.importing.importer import import_users

MEMORY_ALLOWED = 256 * 2**20
CPU_ALLOWED_S = 20
HUGE = 2**32
PING = "com.example.PING"
TRACE = '{"format":"systemserver-trace","version":1}\n'
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
LOOP = {}
LOOP["self"] = LOOP
DEEP_TABLES = ("{" + "a." * 30 + "a=") * 100 + "1" + "}" * 100
BOMB = f'<!DOCTYPE a [<!ENTITY e0 "ha">{ENTITIES}]><a>&e12;</a>'


def read_trace(file):
    list(systemserver.Trace.load(file))


def read_config(file):
    load_config("phone", file)


def read_setting(file):
    load_config("phone", dict([parse_setting(file.read_text())]))


def read_user_types(file):
    load_config("phone", {"user_types": str(file)})


def read_allowlist(file):
    load_config("phone", {"package_allowlists": [str(file)]})


def read_import(file):
    import_users(file.parent, file.parent.with_name("device"), load_config("phone", None))


# The reader, how its file begins, the size that zeros fill it to, and what the refusal says.
FILES = {
    "huge trace": (read_trace, "", HUGE, "is not a trace"),
    "huge event": (read_trace, TRACE, HUGE, "is longer than 8388608 bytes"),
    "deep event": (read_trace, TRACE + '{"a":' + "[" * 10**5, 0, "is not an event"),
    "huge failure": (load_failure, "", HUGE, "larger than 8388608 bytes"),
    "deep failure": (load_failure, "[" * 10**5, 0, "is not valid JSON"),
    "huge config": (read_config, "", HUGE, "larger than 262144 bytes"),
    "deep config": (read_config, "a=" + "[" * 10**5, 0, "nested too deeply"),
    "deep key": (read_config, "a . 'b'.\"c\"." * 20_000 + "d=1", 0, "more than 32 dots"),
    "deep tables": (read_config, "a=" + DEEP_TABLES, 0, "more than 32 dots"),
    "long number": (read_config, "max_users=" + "9" * 10**5, 0, "is not valid TOML"),
    "deep setting": (read_setting, "max_users=" + "[" * 10**5, 0, "max_users"),
    "huge types": (read_user_types, "", HUGE, "larger than 262144 bytes"),
    "types bomb": (read_user_types, BOMB, 0, "none is expanded"),
    "huge allowlist": (read_allowlist, "", HUGE, "larger than 262144 bytes"),
    "deep allowlist": (read_allowlist, "<a>" * 50_000, 0, "more than 64 deep"),
    "huge manifest": (read_app, "", HUGE, "larger than 524288 bytes"),
    "deep manifest": (read_app, "<a>" * 10**5, 0, "more than 64 deep"),
    "manifest bomb": (read_app, BOMB, 0, "none is expanded"),
    "huge import": (read_import, "", HUGE, "larger than 67108864 bytes"),
    "long import": (read_import, "<users>", 2**23 + 1, "more than 8388608 characters"),
    "wide import": (read_import, "<users>" + "<a/>" * 10**6, 0, "more than 200000 elements"),
}


async def shell(line, device):
    complaints = (await device.shell(line)).stderr.splitlines()
    # A shell's tools begin with the argument that they were given.
    raise systemserver.SystemServerError(complaints[0].rpartition(": ")[2])


async def register(device, actions, name="mine"):
    async with device.activity.receive(actions, print, name=name):
        pass


async def send_large(device, count, **options):
    for number in range(count):
        action = f"{PING}{number}" if options.get("sticky") else PING
        await device.activity.broadcast(action, {"a": "x" * 500_000}, wait=False, **options)


async def pile_up_broadcasts(device):
    async with device.activity.receive([PING], lambda _: anyio.sleep_forever()):
        await send_large(device, 1000, ordered=True)


# What is asked of a device, and what the refusal says.
REQUESTS = {
    "huge name": (lambda device: device.users.create("x" * 2**24), "1040384"),
    "huge extra": (lambda device: device.activity.broadcast(PING, {"a": "x" * 2**19}), "520192"),
    "long action": (lambda device: device.activity.broadcast("x" * 10**5), "500 characters"),
    "long filter": (lambda device: register(device, ["x" * 501]), "500 characters"),
    "wide filter": (lambda device: register(device, ["x"] * 10**5), "128 actions at most"),
    "long receiver": (lambda device: register(device, [PING], "x" * 10**5), "200 characters"),
    "large broadcasts": (pile_up_broadcasts, "135 broadcasts of"),
    "large stickies": (partial(send_large, count=1000, sticky=True), "4194304 bytes at most"),
    "deep bundle": (lambda device: device.restrictions.set_for_app(0, "a.b", LOOP), "16 deep"),
    "long line": (partial(shell, "echo " + "x" * 2**24), "131072 characters at most"),
    "long pipeline": (partial(shell, "cat|" * 30_000 + "cat"), "64 commands at most"),
    "doubling line": (partial(shell, "a=xx;" + "a=$a$a;" * 64), "Argument list too long"),
    "long value": (lambda device: device.set_property("debug.a", "x" * 10**5), "91 bytes at most"),
    "long path": (partial(shell, "touch /data/local/tmp/" + "a/" * 600), "File name too long"),
}


async def make_requests(said, device):
    for name, (request, _) in REQUESTS.items():
        try:
            await request(device)
        except systemserver.SystemServerError as error:
            said[name] = str(error)


def cap_this_process():
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + MEMORY_ALLOWED,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (int(sum(os.times()[:2])) + CPU_ALLOWED_S,) * 2)


def main(folder):
    cap_this_process()
    # The importer alone cares for the name.
    file, said = folder / "users" / "userlist.xml", {}
    file.parent.mkdir()
    for name, (read, start, size, _) in FILES.items():
        file.write_text(start)
        os.truncate(file, max(size, len(start)))
        try:
            read(file)
        except systemserver.SystemServerError as error:
            said[name] = str(error)
    file.unlink()
    systemserver.simulate(partial(make_requests, said))
    print(json.dumps(said))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
