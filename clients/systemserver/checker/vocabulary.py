"""Android's numbers and names, as a trace has them. They are not imported from the services, so
that a wrong one there is caught."""

from typing import Any

from systemserver.tracing.events import Event

UIDS_PER_USER = 100_000

FLAG_INITIALIZED = 0x10
FLAG_DISABLED = 0x40
FLAG_QUIET_MODE = 0x80
FLAG_EPHEMERAL = 0x100
FLAG_FULL = 0x400
FLAG_PROFILE = 0x1000

UNLOCKING_OR_UNLOCKED = ("RUNNING_UNLOCKING", "RUNNING_UNLOCKED")
STOPPING_OR_STOPPED = ("STOPPING", "SHUTDOWN", None)


def user_of(process: str) -> int | None:
    """None for a process that is no app."""
    _, is_app, user = process.partition("@")
    return int(user) if is_app else None


def user_states(audit: Event) -> dict[int, str]:
    """Of the started users, by id."""
    return {user["id"]: user["state"] for user in audit["started"]}


def unlocked_users(audit: Event) -> set[int]:
    return {user["id"] for user in audit["started"] if user["state"] == "RUNNING_UNLOCKED"}


def ids_and_serials(users: list[dict[str, Any]]) -> set[tuple[int, int]]:
    return {(user["id"], user["serial"]) for user in users}
