"""Finding out when a whole device has nothing left to do, or else what it is doing."""

import math
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import TypeVar

import anyio

from systemserver_binder.errors import DeadObjectError, TimedOutError
from systemserver_binder.link import Link
from systemserver_protos.process_pb2 import WorkItem
from systemserver_protos.process_rpc import ProcessProxy
from systemserver_supervisor.child import App, Child
from systemserver_supervisor.init import Init

AnswerT = TypeVar("AnswerT")

PENDING_SHOWN_MAX = 12


async def ask_all(
    links: Mapping[str, Link],
    question: Callable[[ProcessProxy], Awaitable[AnswerT]],
    timeout_s: float,
) -> dict[str, AnswerT]:
    """The answers, in the order asked, of the processes that gave one in time."""
    answers: dict[str, AnswerT] = {}

    async def ask(name: str, link: Link) -> None:
        with suppress(DeadObjectError):
            answers[name] = await question(link.proxy(ProcessProxy))

    with anyio.move_on_after(timeout_s):
        async with anyio.create_task_group() as tasks:
            for name, link in links.items():
                tasks.start_soon(ask, name, link)
    return {name: answers[name] for name in links if name in answers}


def service_links(init: Init) -> dict[str, Link]:
    return {name: child.link for name, child in init.children.items() if child.link is not None}


def app_links(init: Init) -> dict[str, Link]:
    return {app.name: app.link for app in init.living_apps() if app.link is not None}


class IdleDetector:
    """Work can pass from one process to another between their answers. So they are all asked until
    two rounds in a row find each one idle, with nothing begun in between."""

    def __init__(self, init: Init, report_timeout_s: float) -> None:
        self._init = init
        self._report_timeout_s = report_timeout_s
        self._last_round: list[tuple[Link, int]] = []

    async def wait(self, timeout_s: float) -> None:
        with anyio.move_on_after(max(timeout_s, 0)):
            while not await self._is_another_round_the_same():
                pass
            return
        pending = await describe_pending(self._init, self._report_timeout_s)
        if len(pending) > PENDING_SHOWN_MAX:
            pending[PENDING_SHOWN_MAX:] = [f"and {len(pending) - PENDING_SHOWN_MAX} more"]
        what = "; ".join(pending) or "new work keeps arriving"
        raise TimedOutError(f"the device is not idle after {timeout_s:g} s: {what}")

    async def _is_another_round_the_same(self) -> bool:
        init = self._init
        await init.changed.wait_for(lambda: _is_up(init) or init.has_failed)
        init.raise_if_failed()
        earlier, links = self._last_round, service_links(init) | app_links(init)
        reports = await ask_all(links, lambda process: process.await_idle(), math.inf)
        self._last_round = [(links[name], report.begun) for name, report in reports.items()]
        return self._last_round == earlier and len(reports) == len(links) and _is_up(init)


async def describe_pending(init: Init, report_timeout_s: float) -> list[str]:
    everyone = _everyone(init)
    awake = {each.name: each.link for each in everyone if each.link and not each.is_paused}
    reports = await ask_all(awake, lambda process: process.get_work(), report_timeout_s)
    pending = []
    for child in everyone:
        name = child.name
        if child.state != "running":
            pending.append(f"{name} is {child.state}")
        elif name not in reports:
            pending.append(f"{name} does not answer")
        if name in reports:
            pending += [f"{name}: {describe_item(item)}" for item in reports[name].items]
    return pending


def describe_item(item: WorkItem) -> str:
    waiting = f", waiting for {item.waiting_for}" if item.waiting_for else ""
    return f"{item.description}{waiting} ({item.age_s:.1f} s)"


def _is_up(init: Init) -> bool:
    return init.has_booted and all(each.state == "running" for each in _everyone(init))


def _everyone(init: Init) -> list[Child | App]:
    return [*init.children.values(), *init.living_apps()]
