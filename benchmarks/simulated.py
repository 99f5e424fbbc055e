"""The simulation, in U, and campaigns on two cores."""

import json
import statistics
import tempfile
import time

import anyio

import systemserver
from benchmarks import peer
from benchmarks.baselines import u_sampler
from benchmarks.figures import Figure, ratio, seconds
from benchmarks.startup import COMMAND, run


def sample_u():
    async def sample():
        async with u_sampler() as sampler:
            return statistics.median([await sampler() for _ in range(3)])

    return anyio.run(sample)


def simulate_calls(count):
    """The time until the scenario begins, and the whole time with the audit and the check."""
    booted = []

    async def scenario(device):
        booted.append(time.perf_counter())
        for _ in range(count):
            await device.activity.current_user()

    began = time.perf_counter()
    systemserver.simulate(scenario)
    return booted[0] - began, time.perf_counter() - began


def seeds_a_second(seeds, jobs):
    with tempfile.TemporaryDirectory() as folder:
        took_s, output = run(
            COMMAND, "chaos", f"--seeds={seeds}", f"--jobs={jobs}", "--json", cwd=folder
        )
    assert json.loads(output)["runs"] == seeds
    return seeds / took_s


def measure(effort):
    count = effort.of(3000, 100)
    baselines, boots, calls, echoes = [], [], [], []
    simulate_calls(0)
    for _ in range(effort.of(7)):
        baselines.append(sample_u())
        empty = [simulate_calls(0) for _ in range(effort.of(3))]
        boots += [boot_s for boot_s, _ in empty]
        calls.append(
            (simulate_calls(count)[1] - statistics.median(whole_s for _, whole_s in empty)) / count
        )
        echoes += peer.echo_times(count)
    u = statistics.median(baselines)
    for what, times, at_least in [
        ("simulated calls, traced and checked", calls, 4),
        ("`simloop` echoes, untraced", echoes, None),
    ]:
        if times:
            each_s = statistics.median(times)
            detail = f"{1 / each_s:,.0f} a second; U was {seconds(u)}"
            yield Figure(what, u / each_s, "in one U", detail, at_least=at_least)
    yield ratio("simulated boot", boots, baselines, "U", 100)


def measure_campaigns(effort):
    seeds = effort.of(100, 2)
    rounds = [[seeds_a_second(seeds, jobs) for jobs in (1, 2)] for _ in range(effort.of(3))]
    one, two = map(statistics.median, zip(*rounds, strict=True))
    detail = f"{two:.1f} seeds a second against {one:.1f}"
    yield Figure("`chaos`, two jobs against one", two / one, "times", detail, at_least=1.7)
