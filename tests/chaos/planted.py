"""Recovery bugs that `chaos` must find, and the search for a seed that finds each.

    python tests/chaos/planted.py [BUG ...]

A change to the services, the workload or the faults shifts which seed finds a bug. This tries each
bug's pinned seed, then seeds 0-499, and rewrites `planted_seeds.json`.
"""

import dataclasses
import json
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest
from msgspec import structs

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))

from checker.breaking import replace, skip, together, wrap
from support import CORE_ONLY
from systemserver.chaos.case import Case
from systemserver.chaos.random_cases import chaos_cases
from systemserver.chaos.shrinking import shrink
from systemserver.chaos.trial import try_case
from systemserver_binder.disk import UNFINISHED_SUFFIX
from systemserver_binder.journal import Journal
from systemserver_services.activity.broadcasts import Broadcasts
from systemserver_services.activity.switch_queue import SwitchQueue
from systemserver_services.api import USER_SYSTEM, UserFlag
from systemserver_services.api.callbacks.subscriptions import Subscription
from systemserver_services.user.removal import Removal
from systemserver_services.user.store import DIRECTORY, UserStore
from systemserver_services.window.service import WindowManagerService as Window
from systemserver_supervisor.sim.files import SimFiles

PINS_PATH = Path(__file__).with_name("planted_seeds.json")
SEEDS = range(500)
OPERATIONS_MAX = 5
FAULTS_MAX = 2


class Bug(NamedTuple):
    rule: str
    breakage: Callable[[pytest.MonkeyPatch], None]


def after(owner, name, action):
    """`action` gets the instance, once the method has returned."""

    def wrapper(real, self, *args):
        real(self, *args)
        action(self)

    return wrap(owner, name, wrapper)


def never_sync(is_left_out):
    return wrap(
        SimFiles, "sync", lambda real, files, path: None if is_left_out(path) else real(files, path)
    )


def never_load(name):
    def load(real, journal):
        return None if journal._path == f"{name}.journal" else real(journal)

    return wrap(Journal, "load", load)


def clear_partial_when_listed(real, store, user_id):
    real(store, user_id)
    if user_id != USER_SYSTEM:
        store.save(dataclasses.replace(store.users[user_id], partial=False))


def take_back_unfinished_serials(store):
    for user in store.users.values():
        if user.partial and user.id != USER_SYSTEM and user.serial + 1 == store.next_serial:
            store.next_serial = user.serial


def note_an_inherited_freeze(window):
    window.owns_the_freeze = not window._screen.frozen


async def thaw_only_its_own_freeze(window, request):
    if window.owns_the_freeze:
        window._change(frozen=False, thawed_switch_id=request.switch_id)


async def toggle_switching(window, _request):
    window._change(switching=not window._screen.switching)


async def register_only_once(real, subscription, link):
    if subscription._registered is None:
        await real(subscription, link)


def unmark_repeats(broadcasts):
    for broadcast in broadcasts.pending.values():
        broadcast.is_repeat = False


def recover_only_creations(real, workflows):
    users = workflows._store.users
    condemned = [user.id for user in users.values() if user.flags & UserFlag.DISABLED]
    hidden = {user_id: users.pop(user_id) for user_id in condemned}
    real(workflows)
    users.update(hidden)


BUGS = {
    "file-not-synced": Bug("no-crashes", never_sync(lambda path: path.endswith(UNFINISHED_SUFFIX))),
    "directory-not-synced": Bug(
        "acknowledged-changes-last", never_sync(lambda path: path == DIRECTORY)
    ),
    "partial-cleared-early": Bug(
        "records-agree", wrap(UserStore, "add_to_list", clear_partial_when_listed)
    ),
    "serial-reused": Bug(
        "serials-never-reused", after(UserStore, "__init__", take_back_unfinished_serials)
    ),
    "freeze-never-lifted": Bug(
        "device-settles",
        together(
            after(Window, "__init__", note_an_inherited_freeze),
            replace(Window, "stop_freezing_screen", thaw_only_its_own_freeze),
        ),
    ),
    "step-not-repeatable": Bug(
        "device-settles", replace(Window, "set_switching_user", toggle_switching)
    ),
    "registration-lost": Bug("views-agree", wrap(Subscription, "_register_on", register_only_once)),
    "owed-broadcasts-forgotten": Bug("every-delivery-ends", skip(Broadcasts, "recover")),
    "repeat-not-marked": Bug("repeats-are-marked", after(Broadcasts, "recover", unmark_repeats)),
    "window-journal-not-loaded": Bug("views-agree", never_load("window.screen")),
    "storage-journal-not-loaded": Bug("legal-state-changes", never_load("storage.unlocked")),
    "removal-not-resumed": Bug("device-settles", wrap(Removal, "recover", recover_only_creations)),
    "switch-queue-forgotten": Bug(
        "one-switch-at-a-time",
        after(SwitchQueue, "__init__", lambda queue: queue._state.switches.clear()),
    ),
}


@contextmanager
def planted(bug):
    with pytest.MonkeyPatch.context() as monkeypatch:
        bug.breakage(monkeypatch)
        yield


def load_pins():
    return json.loads(PINS_PATH.read_bytes())


def case_of(seed):
    (case,) = chaos_cases(Case(scenario="mixed", seed=0, config=CORE_ONLY), [seed])
    return case


def outcome_of(trial):
    return trial.failure.rule if trial.failure else trial.outcome


class NotFoundError(Exception):
    """Says why a seed will not do."""


def find_and_shrink(bug, seed):
    """The shrunk case, which is small, and needs both the bug and a fault to fail."""
    with planted(bug):
        trial = try_case(case_of(seed))
        _require(f"its outcome is `{outcome_of(trial)}`", outcome_of(trial) == bug.rule)
        case = shrink(trial.failure, trial.pinned).case
        _require("it shrinks to too many operations", len(case.operations) <= OPERATIONS_MAX)
        _require("it shrinks to too many faults", len(case.faults) <= FAULTS_MAX)
        _require("the shrunk case no longer fails", outcome_of(try_case(case)) == bug.rule)
        unharmed = try_case(structs.replace(case, faults=()))
        _require("the shrunk case fails without faults", unharmed.outcome == "passed")
    _require("the shrunk case fails without the bug", try_case(case).outcome == "passed")
    return case


def _require(complaint, holds):
    if not holds:
        raise NotFoundError(complaint)


def search(bug, pinned_seed):
    misses = Counter()
    for seed in sorted(SEEDS, key=lambda seed: seed != pinned_seed):
        try:
            return seed, find_and_shrink(bug, seed)
        except NotFoundError as miss:
            misses[str(miss)] += 1
    raise NotFoundError("; ".join(f"{count} x {why}" for why, count in misses.most_common()))


def main(names):
    if unknown := [name for name in names if name not in BUGS]:
        sys.exit(f"There is no bug {unknown[0]}. There are: {', '.join(BUGS)}")
    pins, status = load_pins(), 0
    for name in names or BUGS:
        bug = BUGS[name]
        try:
            pins[name], case = search(bug, pins.get(name))
        except NotFoundError as misses:
            print(f"{name:<28} NOT FOUND as {bug.rule}: {misses}", flush=True)
            status = 1
            continue
        size = f"{len(case.operations)} operations, {len(case.faults)} faults"
        print(f"{name:<28} seed {pins[name]:<4} {bug.rule:<26} {size}", flush=True)
        kept = {each: pins[each] for each in BUGS if each in pins}
        PINS_PATH.write_text(json.dumps(kept, indent=2) + "\n", encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
