"""What the behaviour tests share. Android's names and numbers are typed out, not imported."""

import os
import random
import socket
from contextlib import aclosing, asynccontextmanager, contextmanager, suppress

import anyio
import pytest

import systemserver

APP_UID = 10123
HANDLE = "android.intent.extra.user_handle"
USER = "android.intent.extra.USER"

# Intent.FLAG_RECEIVER_
INCLUDE_BACKGROUND = 0x0100_0000
NO_ABORT = 0x0800_0000
FOREGROUND = 0x1000_0000
REGISTERED_ONLY = 0x4000_0000
OFFLOAD = 0x8000_0000

BOOTING, RUNNING_LOCKED, RUNNING_UNLOCKING, RUNNING_UNLOCKED, STOPPING, SHUTDOWN = range(6)

WAIT_S = 30

CORE_ONLY = {
    "disabled_services": ["settings", "device_policy", "notification", "jobscheduler", "car"]
}

# For a test that holds a receiver or an observer, and must be the one to let it go.
PATIENT_TIMEOUTS = {
    "timeouts.user_switch": 60.0,
    "timeouts.broadcast_foreground": 60.0,
    "timeouts.broadcast_background": 60.0,
    "timeouts.reregistration": 20.0,
}
patient = pytest.mark.systemserver(config=PATIENT_TIMEOUTS)

# For a test that sits through an ANR. In any other, a busy machine could cause one.
impatient = pytest.mark.systemserver(
    config={"timeouts.broadcast_foreground": 3.0, "timeouts.broadcast_background": 4.0}
)


def require_or_skip(reason):
    """For a test that cannot run here. In CI that is a failure, or nobody would notice."""
    if os.environ.get("SYSTEMSERVER_REQUIRE_ALL"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def free_port():
    """Below those that the kernel gives out, so that it stays free while its server restarts."""
    for port in random.SystemRandom().sample(range(10_000, 30_000), 100):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise AssertionError("no port is free")


def action(name):
    return f"android.intent.action.{name}"


def short(full_action):
    return full_action.rpartition(".")[2]


class Inbox(list):
    """A receiver that keeps what it gets."""

    async def __call__(self, broadcast):
        self.append(broadcast)

    @property
    def names(self):
        return [short(broadcast.action) for broadcast in self]


@asynccontextmanager
async def listening(device, *actions, **options):
    inbox = Inbox()
    async with device.activity.receive(actions, inbox, **options):
        yield inbox


class Gate:
    """A receiver, or an observer's callback, that does not return until it is opened."""

    def __init__(self):
        self._reached = anyio.Event()
        self._opened = anyio.Event()

    async def __call__(self, _argument):
        self._reached.set()
        await self._opened.wait()

    async def reached(self):
        with anyio.fail_after(WAIT_S):
            await self._reached.wait()

    def open(self):
        self._opened.set()


@asynccontextmanager
async def holding(device, full_action, **options):
    gate = Gate()
    async with device.activity.receive([full_action], gate, **options):
        yield gate


class GatedObserver(systemserver.UserSwitchObserver):
    def __init__(self):
        self.on_before_user_switching = self.before = Gate()
        self.on_user_switching = self.switching = Gate()


@contextmanager
def refused(code, message=None):
    with pytest.raises(systemserver.ServiceSpecificError) as caught:
        yield
    assert caught.value.code == code
    assert message is None or str(caught.value) == message


async def create_users(device, count):
    return [(await device.users.create(f"User {number}")).id for number in range(count)]


async def user_ids(device, **options):
    return [user.id for user in await device.users.list(**options)]


async def settled_trace(device):
    await device.wait_until_idle()
    return await device.trace()


async def wait_for_event(device, kind, /, **fields):
    """The first such event in the trace, whether it is past or still to come."""
    wanted = {"event": kind, **fields}.items()
    with anyio.fail_after(WAIT_S):
        async with aclosing(device.follow_trace()) as events:
            async for event in events:
                if all(event.get(name) == value for name, value in wanted):
                    return event
    raise AssertionError("the trace ended")


def log_lines(trace, **fields):
    return [event["message"] for event in trace.events("log", **fields)]


def event_log(trace, tag):
    return [event["values"] for event in trace.events("event_log", tag=tag)]


def states_entered(trace, user_id):
    return [state for user, state in event_log(trace, "am_user_state_changed") if user == user_id]


def broadcasts_sent(trace, user_id):
    return [short(event["action"]) for event in trace.events("broadcast_sent", user=user_id)]


def story(trace):
    """What `activity` did, in order: event log lines as logcat has them, calls and broadcasts."""
    lines = []
    for event in trace.events(process="activity"):
        match event:
            case {"event": "event_log", "tag": tag, "values": values}:
                lines.append(f"{tag}: [{','.join(map(str, values))}]")
            case {"event": "call", "to": callee, "method": method}:
                lines.append(f"{callee}.{method}")
            case {"event": "broadcast_sent", "action": name, "user": user}:
                lines.append(f"{short(name)} {user}")
            case {"event": "broadcast_finished", "action": name}:
                lines.append(f"{short(name)} finished")
    return lines


def assert_in_order(found, *expected):
    """Other items may come in between."""
    rest = iter(found)
    for index, item in enumerate(expected):
        assert item in rest, f"no {item!r} after {expected[:index]} in {found}"
