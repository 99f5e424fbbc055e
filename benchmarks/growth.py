"""The usual size against ten times it. Each figure is the larger's time over the smaller's."""

import itertools
import os
import statistics
import tempfile
import time
from contextlib import AsyncExitStack
from pathlib import Path

import anyio

import systemserver
from benchmarks import operations, usage
from benchmarks.baselines import timed
from benchmarks.figures import Figure, seconds

# What noise can add to a figure that should be level, or ten.
LEVEL, LINEAR = 1.25, 12.5


async def compare(what, subjects, rounds, at_most):
    samples = [[await subject() for subject in subjects] for _ in range(rounds)]
    small, large = map(statistics.median, zip(*samples, strict=True))
    return Figure(what, large / small, "times", f"{seconds(small)}, then {seconds(large)}", at_most)


async def compare_devices(sizes, devices, effort):
    switches = []
    for device in devices:
        ada = await device.users.create("Ada")
        await device.activity.start_user(ada.id)
        targets = itertools.cycle([ada.id, 0])
        switches.append(lambda d=device, targets=targets: operations.switch(d, next(targets)))
    yield await compare(f"{sizes}: switch", switches, effort.of(40, 2), LEVEL)
    for what, subject in [
        ("create", operations.create),
        ("start", operations.start),
        ("reboot", lambda device: timed(device.reboot())),
    ]:
        subjects = [lambda device=device, subject=subject: subject(device) for device in devices]
        yield await compare(f"{sizes}: {what}", subjects, effort.of(3), LINEAR)


async def more_users(effort, counts=(10, 100)):
    counts = effort.of(counts, (1, 2))
    async with AsyncExitStack() as stack:
        devices = []
        for count in counts:
            config = {"max_users": count + 5}
            devices.append(
                device := await stack.enter_async_context(systemserver.boot(config=config))
            )
            for number in range(count):
                await device.users.create(f"User {number}")
        async for figure in compare_devices("{} and {} users".format(*counts), devices, effort):
            yield figure


async def a_thousand_users(effort):
    async for figure in more_users(effort, (100, 1000)):
        yield figure


async def more_packages(effort):
    counts = effort.of((50, 500), (1, 2))
    async with AsyncExitStack() as stack:
        devices = []
        for count in counts:
            config = {"system_packages": [f"com.example.app{number}" for number in range(count)]}
            devices.append(await stack.enter_async_context(systemserver.boot(config=config)))
        async for figure in compare_devices("{} and {} packages".format(*counts), devices, effort):
            yield figure


async def more_receivers(effort):
    counts = effort.of((20, 200), (1, 2))
    async with systemserver.boot() as device:
        subjects = [lambda count=count: operations.broadcast(device, count) for count in counts]
        what = "{} and {} receivers: ordered broadcast, for each".format(*counts)
        yield await compare(what, subjects, effort.of(5), LEVEL)


def longer_traces(effort):
    """Two thirds of each are plain calls, since a million events of switches take minutes."""
    counts, times = effort.of((100_000, 1_000_000), (1000, 2000)), []
    for count in counts:

        async def scenario(device, count=count):
            await device.users.create("Ada")
            for number in range(count // 600):
                await device.activity.switch_user(10 if number % 2 else 0)
                for _ in range(100):
                    await device.activity.current_user()

        with tempfile.TemporaryDirectory() as folder:
            systemserver.simulate(scenario).save(path := Path(folder, "trace.jsonl"))
            began = time.perf_counter()
            events = systemserver.Trace.load(path).verdict().events
            checked = time.perf_counter()
            for operation in systemserver.Trace.load(path).operations():
                operation.explain()
            times.append(((checked - began) / events, (time.perf_counter() - checked) / events))
    for what, small, large in zip(("check", "explain all"), *times, strict=True):
        detail = f"{small * 1e6:.1f} µs, then {large * 1e6:.1f} µs"
        sizes = "{:,} and {:,} events".format(*counts)
        yield Figure(f"{sizes}: {what}, for each", large / small, "times", detail, LEVEL)


async def endurance(effort):
    """The first tenth warms the caches up, and is not counted. The client is."""
    async with systemserver.boot() as device:
        ada = await device.users.create("Ada")
        processes = await device.processes()
        targets = itertools.cycle([ada.id, 0])
        victims = itertools.cycle(process.name for process in processes[1:])

        async def kill():
            await device.kill(next(victims))
            await device.wait_until_idle()

        for what, count, step in [
            ("switches", effort.of(10_000, 10), lambda: device.activity.switch_user(next(targets))),
            ("kills", effort.of(500, 2), kill),
        ]:
            readings = []
            for steps in (count // 10, count - count // 10):
                for _ in range(steps):
                    await step()
                await device.wait_until_idle()
                pids = [os.getpid(), *usage.family(processes[0].pid)]
                readings.append((usage.pss_mb(pids), usage.open_files(pids)))
            for unit, before, after in zip(("MB", "open files"), *readings, strict=True):
                detail = f"{before:.0f}, then {after:.0f}"
                yield Figure(f"{count:,} {what}: {unit}", after / before, "times", detail, 1.05)


async def side_by_side(effort):
    count, pids, began = effort.of(20, 2), [], time.perf_counter()
    all_have_switched, readings = anyio.Event(), []

    async def live():
        async with systemserver.boot() as device:
            await device.activity.switch_user((await device.users.create("Ada")).id)
            pids.append((await device.processes())[0].pid)
            if len(pids) == count:
                everyone = [member for pid in pids for member in usage.family(pid)]
                readings.extend([time.perf_counter() - began, usage.pss_mb(everyone)])
                all_have_switched.set()
            await all_have_switched.wait()
            (await device.trace()).check()

    async with anyio.create_task_group() as tasks:
        for _ in range(count):
            tasks.start_soon(live)
    took_s, memory_mb = readings
    yield Figure(
        f"{count} devices boot, add a user and switch", took_s, "s", f"{memory_mb:.0f} MB in all"
    )
