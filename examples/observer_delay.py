"""How long does a switch take, against how long an observer takes? It waits 3 s, and no more.

    python examples/observer_delay.py [PLOT.svg]

The plot needs matplotlib.
"""

import sys
from functools import partial

import anyio

import systemserver

DELAYS_S = [step / 2 for step in range(11)]


class Slow(systemserver.UserSwitchObserver):
    def __init__(self, delay_s: float) -> None:
        self.delay_s = delay_s

    async def on_user_switching(self, user_id: int) -> None:
        await anyio.sleep(self.delay_s)


async def scenario(device: systemserver.Device, delay_s: float = 10) -> None:
    ada = await device.users.create("Ada")
    async with device.activity.observe_switches(Slow(delay_s)):
        await device.activity.switch_user(ada.id)


def plot(switch_times_s: list[float], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.axvline(3, color="gray", linestyle=":", label="timeouts.user_switch")
    axes.plot(DELAYS_S, switch_times_s, marker="o", label="switch, simulated")
    axes.set(xlabel="observer's delay (s)", ylabel="switch time (s)")
    axes.legend()
    figure.savefig(path)


def main() -> None:
    switch_times_s = []
    for delay_s in DELAYS_S:
        [switch] = systemserver.simulate(partial(scenario, delay_s=delay_s)).operations("switch")
        switch_times_s.append(switch.duration_s)
        print(f"delay {delay_s:.1f} s: {switch.explain().summary}")
    if len(sys.argv) > 1:
        plot(switch_times_s, sys.argv[1])


if __name__ == "__main__":
    main()
