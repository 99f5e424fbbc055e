"""`kill -9` from outside, over and over, under a client that keeps working."""

import os
import random
import signal
from contextlib import suppress

import anyio
import pytest

import systemserver

pytestmark = pytest.mark.slow

KILL_EVERY_S = 0.2


class Ledger:
    """What the client was told. A call that ends in DeadObjectError may or may not have run."""

    def __init__(self, device):
        self.device = device
        self.kept, self.removed = {}, set()
        self.switches = 0

    async def work(self, chance):
        users = self.device.users
        others = [user for user in await users.list() if user.id != 0]
        if len(others) < 2 or (len(others) < 6 and chance.random() < 0.3):
            user = await users.create(f"User {chance.getrandbits(32)}")
            self.kept[user.serial] = user
            return
        user = chance.choice(others)
        if chance.random() < 0.6:
            await self.device.activity.switch_user(user.id)
            self.switches += 1
            assert await self.device.activity.current_user() == user.id
        elif user.id != await self.device.activity.current_user():
            self.kept.pop(user.serial, None)
            await users.remove(user.id)
            self.removed.add(user.serial)


async def kill_at_random(device, chance, killed):
    while True:
        await anyio.sleep(KILL_EVERY_S)
        victim = chance.choice([each for each in (await device.processes())[1:] if each.pid])
        with suppress(ProcessLookupError):
            os.kill(victim.pid, signal.SIGKILL)
            killed.append(victim.name)


@pytest.mark.anyio
@pytest.mark.parametrize("seconds", [4, pytest.param(30, marks=pytest.mark.soak)])
async def test_no_acknowledged_change_is_lost_and_the_device_settles(seconds):
    killed, chance = [], random.Random(seconds)
    # A call that died may still be at work, and get in the way of the next.
    fair = (systemserver.IllegalArgumentError, systemserver.ServiceSpecificError)
    async with systemserver.boot() as device:
        ledger = Ledger(device)
        with anyio.move_on_after(seconds):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(kill_at_random, device, random.Random(0), killed)
                while True:
                    with suppress(systemserver.DeadObjectError, *fair):
                        await ledger.work(chance)
        await device.audit()
        found = {user.serial: user.name for user in await device.users.list()}
        assert {serial: user.name for serial, user in ledger.kept.items()}.items() <= found.items()
        assert ledger.removed.isdisjoint(found)
        await device.activity.switch_user(0)
        await device.audit()
        (await device.trace()).check()
    print(f"{len(killed)} kills, {ledger.switches} switches, {len(ledger.removed)} removals")
    assert killed
    assert found.keys() != {0}
