"""The steps of the demo."""

import os
import sys
import tempfile
import time
from pathlib import Path

import anyio
from rich.console import Console

from systemserver.demo.diagram import draw
from systemserver.device.booting import boot
from systemserver.device.device import Device
from systemserver.tracing.events import Event
from systemserver.tracing.trace import Trace
from systemserver.viewer.page import save_page
from systemserver_services.api import Action, Broadcast, UserSwitchObserver

GREETING = "demo.HELLO"
LANES = ("client-2", "client", "activity", "window", "systemui")
OBSERVER_METHODS = ("OnBeforeUserSwitching", "OnUserSwitching", "FinishUserSwitchCallback")
SHOWN_METHODS = frozenset(
    {
        "SwitchUser",
        "StartFreezingScreen",
        "ShowUserSwitchingDialog",
        "SetCurrentUser",
        *OBSERVER_METHODS,
        "StopFreezingScreen",
        "BroadcastIntent",
        "PerformReceive",
        "FinishReceiver",
    }
)
PROCESSES_PER_ROW = 6
SECOND_CLIENT_TIMEOUT_S = 30.0
PAGE = Path("systemserver-demo.html")


class Slow(UserSwitchObserver):
    async def on_user_switching(self, user_id: int) -> None:
        await anyio.sleep(10)


async def sign(broadcast: Broadcast) -> None:
    earlier = f"{broadcast.result.data}, then " if broadcast.result.data else ""
    broadcast.result.data = f"{earlier}pid {os.getpid()}"


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="device-") as directory:
        anyio.run(tour, Console(highlight=False, soft_wrap=True), directory)


async def tour(console: Console, directory: str) -> None:
    began = time.monotonic()
    async with boot(directory) as device:
        processes = await device.processes()
        console.print(f"[bold]1. Booted[/] {len(processes)} processes in {_since(began)}:")
        for row in (processes[:PROCESSES_PER_ROW], processes[PROCESSES_PER_ROW:]):
            console.print("   " + "  ".join(f"{each.name} [cyan]{each.pid}[/]" for each in row))

        ada = await device.users.create("Ada")
        await device.wait_until_idle()
        console.print(f"[bold]2. Created[/] user {ada.id}, {ada.name}.")

        began = time.monotonic()
        async with device.activity.observe_switches(Slow()):
            await device.activity.switch_user(ada.id)
        console.print(
            f"[bold]3. Switched[/] to her in {_since(began)}: "
            "an observer in this process ignored one phase."
        )

        route = await _greet(device, directory)
        console.print(f"[bold]4. Sent[/] an ordered broadcast through {route}.")

        recovery_s = await _kill_during_a_switch(device)
        console.print(
            f"[bold]5. Killed[/] activity in the middle of a switch back to user 0. "
            f"Its successor finished the switch {recovery_s:.2f} s later."
        )

        await device.audit()
        trace = await device.trace()
        trace.check()
        console.print(f"[bold]6. Checked[/] the trace. [green]{trace.verdict()}[/].")
        _show_calls(console, trace)
    _draw_page(console, trace)
    console.print("Next: [bold]systemserver up --detach[/], then [bold]systemserver --help[/].")


async def _kill_during_a_switch(device: Device) -> float:
    async with device.faults.hold(to="window", method="SetCurrentUser") as held:
        await device.activity.switch_user(0, wait=False)
        await held.reached()
        await device.kill("activity")
        killed_at = time.monotonic()
    await device.wait_until_idle()
    return time.monotonic() - killed_at


async def _greet(device: Device, directory: str) -> str | None:
    command = [sys.executable, "-P", "-m", "systemserver.demo", directory]
    async with await anyio.open_process(command, stderr=None) as second_client:
        assert second_client.stdout is not None
        with anyio.fail_after(SECOND_CLIENT_TIMEOUT_S):
            await second_client.stdout.receive()
        async with device.activity.receive([GREETING], sign):
            return (await device.activity.broadcast(GREETING, ordered=True)).data


def _show_calls(console: Console, trace: Trace) -> None:
    start_s = trace.events("call", method="SwitchUser")[0]["time"]
    events = [event for event in trace if event["time"] >= start_s and _is_shown(event)]
    # The second switch is drawn more briefly: without the observers, which the first has shown.
    second_s = trace.events("call", method="SwitchUser")[1]["time"]
    events = [e for e in events if e["time"] < second_s or e.get("method") not in OBSERVER_METHODS]
    console.print("\n[bold]The main calls[/] (── two-way, ┄┄ oneway):")
    for row in draw(events, LANES, start_s):
        console.print(row)


def _draw_page(console: Console, trace: Trace) -> None:
    try:
        save_page(trace, PAGE, "demo")
    except OSError as error:
        console.print(f"\nThe whole diagram could not be written to {PAGE}: {error.strerror}.")
    else:
        console.print(f"\nOpen [bold]{PAGE}[/] for every call, and where the time went.")


def _is_shown(event: Event) -> bool:
    if event["event"] == "call":
        is_service_callback = event["interface"] == "SystemService"
        return event["method"] in SHOWN_METHODS and not is_service_callback
    if event["event"] == "broadcast_sent":
        return bool(event["action"] == Action.USER_SWITCHED)
    if event["event"] == "user_state":
        return event["new"] in ("BOOTING", "RUNNING_UNLOCKED")
    return bool(event["event"] in ("timeout", "death"))


def _since(began: float) -> str:
    return f"{time.monotonic() - began:.2f} s"
