"""Calls and workflows on real processes, in U."""

import itertools
import os
import signal
from contextlib import AsyncExitStack, suppress
from pathlib import Path

import systemserver
from benchmarks.baselines import timed, u_sampler
from benchmarks.figures import p99, ratio

PING = "com.example.PING"
RECEIVERS = 20


async def call(device):
    return await timed(device.activity.current_user())


async def switch(device, user_id):
    await device.wait_until_idle()
    return await timed(device.activity.switch_user(user_id))


async def create(device):
    await device.wait_until_idle()
    took = await timed(device.users.create("Ada"))
    await remove_newest(device)
    return took


async def start(device):
    user = await device.users.create("Ada")
    await device.wait_until_idle()
    took = await timed(device.activity.start_user(user.id))
    await remove_newest(device)
    return took


async def remove_newest(device):
    await device.wait_until_idle()
    await device.users.remove(max(await device.users.list(), key=lambda user: user.serial).id)


async def broadcast(device, receivers):
    async def ignore(broadcast):
        pass

    async with AsyncExitStack() as stack:
        for _ in range(receivers):
            await stack.enter_async_context(device.activity.receive([PING], ignore))
        await device.wait_until_idle()
        return await timed(device.activity.broadcast(PING, ordered=True)) / receivers


async def kill(device):
    async def until_it_answers(pid):
        os.kill(pid, signal.SIGKILL)
        # The first call may find the dead process.
        with suppress(systemserver.DeadObjectError):
            await device.activity.current_user()
            return
        await device.activity.current_user()

    await device.wait_until_idle()
    pid = next(each.pid for each in await device.processes() if each.name == "activity")
    return await timed(until_it_answers(pid))


async def calls_between_services(effort):
    config = {"services": f"{Path(__file__).with_name('calling_service.py')}:Caller"}
    samples, baselines = [], []
    async with u_sampler() as sample_u, systemserver.boot(config=config) as device:
        for _ in range(effort.of(30)):
            baselines.append(await sample_u())
            samples += map(float, (await device.dump("caller", "100")).split())
    return ratio("binder call, between services", samples, baselines, "U", 0.8)


async def measure(effort):
    yield await calls_between_services(effort)
    async with u_sampler() as sample_u, systemserver.boot() as device:

        async def interleaved(subject, per_round, rounds=5):
            samples, baselines = [], []
            for _ in range(effort.of(rounds)):
                baselines.append(await sample_u())
                samples += [await subject() for _ in range(effort.of(per_round))]
            return samples, baselines

        yield ratio(
            "binder call, from a client",
            *await interleaved(lambda: call(device), 100, 30),
            "U",
            0.8,
        )
        ada = await device.users.create("Ada")
        await device.activity.start_user(ada.id)
        targets = itertools.cycle([ada.id, 0])
        switches = await interleaved(lambda: switch(device, next(targets)), 40)
        yield ratio("switch", *switches, "U", 60)
        yield ratio("switch, p99", *switches, "U", 150, p99)
        yield ratio("create a user", *await interleaved(lambda: create(device), 4), "U", 40)
        yield ratio("start and unlock one", *await interleaved(lambda: start(device), 4), "U", 80)
        deliveries = await interleaved(lambda: broadcast(device, RECEIVERS), 4)
        yield ratio("ordered broadcast, for each receiver", *deliveries, "U", 2)
        kills = await interleaved(lambda: kill(device), 4)
        yield ratio("SIGKILL of `activity` until it answers", *kills, "U", 150)
