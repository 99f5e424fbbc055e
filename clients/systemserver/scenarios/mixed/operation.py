"""One step of a workload."""

from msgspec import Struct


class Operation(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    do: str
    # Each client does its operations in order, beside the other clients.
    client: int = 0
    # A place in the list of users, counted round from the newest.
    user: int = 0
    pause_s: float = 0
    # Whether the client goes on before the operation has finished.
    hurry: bool = False
    # These two are for an observer or a receiver, which stays until the workload ends.
    slowness: float = 0
    dies_at_callback: int = 0
    # Picks among an operation's forms: a type of profile, a restriction, a display.
    variant: int = 0
