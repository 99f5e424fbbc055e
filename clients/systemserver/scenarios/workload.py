"""A workload as data, so that a seed can make one and a failure file can keep one."""

import random

from msgspec import Struct

# How often each kind of operation comes up, where a seed has it on at all.
WEIGHTS = {
    "create": 4,
    "create-guest": 1,
    "remove": 3,
    "switch": 6,
    "start": 4,
    "stop": 4,
    "broadcast": 1,
    "ordered-broadcast": 1,
    "observe": 1.5,
    "receive": 1.5,
    "write": 1,
    "write-ce": 1,
    "lock-screen": 0.3,
    "reboot": 0.2,
}
KIND_IS_ON_CHANCE = 0.8
OPERATIONS_RANGE = (4, 14)
CLIENTS_MAX = 3
# With more slow ones than this, an operation could honestly outlast its client's patience.
LISTENERS_MAX = 3
# How long an observer or a receiver takes, as a share of the time that it is allowed.
SLOWNESS = (0, 0, 0.01, 0.5, 1.5)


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


def make_workload(seed: int) -> list[Operation]:
    """Each seed leaves some kinds of operation out, which lets the others go deeper."""
    chance = random.Random(f"{seed}/workload")
    kinds = [kind for kind in WEIGHTS if chance.random() < KIND_IS_ON_CHANCE] or ["switch"]
    clients = chance.randint(1, CLIENTS_MAX)
    chosen = chance.choices(kinds, [WEIGHTS[k] for k in kinds], k=chance.randint(*OPERATIONS_RANGE))
    listeners = [index for index, kind in enumerate(chosen) if kind in ("observe", "receive")]
    chosen = [kind for index, kind in enumerate(chosen) if index not in listeners[LISTENERS_MAX:]]
    return [Operation("create"), *(_operation(kind, clients, chance) for kind in chosen)]


def _operation(kind: str, clients: int, chance: random.Random) -> Operation:
    client = chance.randrange(clients)
    pause_s = round(chance.choice([0, 0, 0.005, 0.03, 0.3]) * chance.random(), 4) or 0
    if kind in ("observe", "receive"):
        dies_at = chance.choice([0, 0, 1, 2, 4])
        return Operation(kind, client, 0, pause_s, False, chance.choice(SLOWNESS), dies_at)
    return Operation(kind, client, chance.choice([0, 0, 1, 2, 3]), pause_s, chance.random() < 0.3)
