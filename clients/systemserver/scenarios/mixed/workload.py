"""A workload as data, so that a seed can make one and a failure file can keep one."""

import random

from systemserver.scenarios.mixed.moves import jobs, notifications, policy, settings
from systemserver.scenarios.mixed.operation import Operation
from systemserver_services.api.config import Config, OptionalService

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
    "push": 0.5,
    "setprop": 0.3,
    "lock-screen": 0.3,
    "reboot": 0.2,
}
# A seed has few of these on, so that each goes deep. The first of each comes at the start.
THEMES: tuple[dict[str, float], ...] = (
    {
        "create-profile": 2,
        "quiet": 3,
        "unquiet": 3,
        "auto-lock": 1,
        "screen-off": 1,
        "screen-on": 0.5,
    },
    {
        "set-credential": 3,
        "verify": 3,
        "dismiss-keyguard": 2,
        "guess": 1,
        "clear-credential": 1,
        "kill-storage": 2,
        "no-lock-screen": 0.3,
    },
    {
        "enter-guest": 2,
        "reset-guest": 2,
        "exit-guest": 2,
        "create-ephemeral": 2,
        "defer-removal": 2,
        "make-ephemeral": 1,
        "guest-defaults": 1,
    },
    {
        "listen": 1,
        "rename": 2,
        "restrict": 3,
        "configure-app": 1,
        "admin": 1,
        "main": 1,
        "icon": 1,
        "seed-account": 1,
    },
    {"pre-create": 3, "create-other": 1},
    {
        "show": 4,
        "watch": 1,
        "extra-display": 1,
        "logout": 2,
        "visit": 2,
        "stop-on-switch": 1,
        "select": 1,
        "call": 0.5,
    },
    {
        "install": 0.5,
        "launch": 2,
        "start-service": 1.5,
        "stop-service": 0.5,
        "query": 1,
        "wake": 1,
        "kill-app": 2,
        "force-stop": 1,
        "memory-pressure": 0.5,
        "change-package": 2,
        "keep-secret": 1,
        "go-home": 0.5,
        "adopt-volume": 0.5,
    },
)
THEME_IS_ON_CHANCE = 0.25
# Each is on only where its service is.
SERVICE_THEMES: dict[OptionalService, dict[str, float]] = {
    "settings": settings.THEME,
    "device_policy": policy.THEME,
    "notification": notifications.THEME,
    "jobscheduler": jobs.THEME,
}
OPERATION_KINDS = sorted(set(WEIGHTS).union(*THEMES, *SERVICE_THEMES.values()))
THEME_EMPHASIS = 2
VARIANTS = 12
KIND_IS_ON_CHANCE = 0.8
OPERATIONS_RANGE = (4, 14)
CLIENTS_MAX = 3
# With more slow ones than this, an operation could honestly outlast its client's patience.
LISTENERS_MAX = 3
# How long an observer or a receiver takes, as a share of the time that it is allowed.
SLOWNESS = (0, 0, 0.01, 0.5, 1.5)


def make_workload(seed: int, config: Config) -> list[Operation]:
    """Each seed leaves some kinds of operation out, which lets the others go deeper."""
    chance = random.Random(f"{seed}/workload")
    offered = [*THEMES]
    offered += [theme for name, theme in SERVICE_THEMES.items() if config.has_service(name)]
    themes = [theme for theme in offered if chance.random() < THEME_IS_ON_CHANCE]
    weights = WEIGHTS | {
        kind: weight * THEME_EMPHASIS for theme in themes for kind, weight in theme.items()
    }
    kinds = [kind for kind in weights if chance.random() < KIND_IS_ON_CHANCE] or ["switch"]
    clients = chance.randint(1, CLIENTS_MAX)
    chosen = chance.choices(kinds, [weights[k] for k in kinds], k=chance.randint(*OPERATIONS_RANGE))
    chosen = [*(next(iter(theme)) for theme in themes), *chosen]
    listeners = [index for index, kind in enumerate(chosen) if kind in ("observe", "receive")]
    chosen = [kind for index, kind in enumerate(chosen) if index not in listeners[LISTENERS_MAX:]]
    return [Operation("create"), *(_operation(kind, clients, chance) for kind in chosen)]


def _operation(kind: str, clients: int, chance: random.Random) -> Operation:
    client = chance.randrange(clients)
    pause_s = round(chance.choice([0, 0, 0.005, 0.03, 0.3]) * chance.random(), 4) or 0
    if kind in ("observe", "receive"):
        dies_at = chance.choice([0, 0, 1, 2, 4])
        slowness = chance.choice(SLOWNESS)
        return Operation(kind, client, pause_s=pause_s, slowness=slowness, dies_at_callback=dies_at)
    user, hurry = chance.choice([0, 0, 1, 2, 3]), chance.random() < 0.3
    return Operation(kind, client, user, pause_s, hurry, variant=chance.randrange(VARIANTS))
