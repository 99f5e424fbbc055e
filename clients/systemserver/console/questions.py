"""What the page shows of a device. Each answer is one part of its state, and fails alone."""

from collections.abc import Awaitable, Callable
from dataclasses import asdict, dataclass

from systemserver.device.device import Device


@dataclass(frozen=True)
class Question:
    # The process that answers it.
    owner: str
    ask: Callable[[Device], Awaitable[object]]


async def _systemui(device: Device) -> object:
    screen = await device.screen.systemui()
    shown = asdict(screen) | {"keyguard_credential": screen.keyguard_credential.name}
    if screen.prompt is not None:
        lock = await device.locks.state(screen.prompt.credential_user_id)
        shown["prompt"] = asdict(screen.prompt) | {"credential": lock.type.name}
    return shown


async def _users(device: Device) -> object:
    users = await device.users.list(include_partial=True, include_dying=True)
    rows = [
        {
            "id": user.id,
            "name": user.name,
            "type": user.type.rpartition(".")[2],
            "flags": [flag.name for flag in user.flags],
            "dying": user.dying,
        }
        for user in users
    ]
    return {"all": rows, "main": await device.users.main_user()}


async def _user_states(device: Device) -> object:
    return {user_id: state.name for user_id, state in (await device.activity.user_states()).items()}


async def _displays(device: Device) -> object:
    return await device.displays.users() if device.config.displays else {}


# These calls are traced. `trace_window.py` knows them by their names, which begin with Get or Is.
ABOUT_THE_DEVICE = {
    "systemui": Question("systemui", _systemui),
    "window": Question("window", lambda device: device.screen.window()),
    "users": Question("user", _users),
    "user_states": Question("activity", _user_states),
    "displays": Question("activity", _displays),
}
# These leave no trace, and are no work to `wait`.
PROCESSES = Question("supervisor", lambda device: device.processes())
FAULTS = Question("supervisor", lambda device: device.faults.list())
