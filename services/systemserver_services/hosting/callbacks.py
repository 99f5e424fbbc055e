"""Tells a service of users' starts, unlocks, switches and stops: in order, and each once."""

from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable
from functools import partial

import anyio

from systemserver_binder.journal import Journal
from systemserver_services.api import DeadObjectError, SystemServerError, User, describe, repeat
from systemserver_services.sdk import SystemService
from systemserver_services.sdk.user_directory import Stage, Told

_HOOKS = {stage: f"on_user_{stage.name.lower()}" for stage in Stage}
_WAY_TO = {
    Stage.STOPPED: (),
    Stage.STARTING: (Stage.STARTING,),
    Stage.UNLOCKING: (Stage.STARTING, Stage.UNLOCKING),
    Stage.UNLOCKED: (Stage.STARTING, Stage.UNLOCKING, Stage.UNLOCKED),
    Stage.STOPPING: (Stage.STARTING, Stage.STOPPING),
}


def stages_between(told: Stage, now: Stage) -> tuple[Stage, ...]:
    """The callbacks that take a service from the stage that it was told of to the present one.

    There may be none or several: one can be repeated after a death, or lost to a `fail` rule.
    """
    if told is now or (told is Stage.STOPPED and now is Stage.STOPPING):
        return ()
    if now is Stage.STOPPING:
        return (now,)
    if told < now:
        return tuple(stage for stage in _WAY_TO[now] if stage > told)
    if (told, now) == (Stage.UNLOCKED, Stage.UNLOCKING):
        # The relock before it was lost.
        return (now,)
    stop = (Stage.STOPPED,) if told is Stage.STOPPING else (Stage.STOPPING, Stage.STOPPED)
    return (*stop, *_WAY_TO[now])


def _set_stage(told: Told, user: User, stage: Stage) -> None:
    told.stages[user.serial] = stage
    if stage is Stage.STOPPED:
        del told.stages[user.serial]


class Callbacks:
    def __init__(self, service: SystemService, told: Told, journal: Journal[Told]) -> None:
        self._service = service
        self._told = told
        self._journal = journal
        # Only callbacks that have returned are journalled, so an interrupted one comes again.
        self._done = journal.load() or Told()
        self._locks: defaultdict[int, anyio.Lock] = defaultdict(
            lambda: anyio.Lock(fast_acquire=True)
        )

    async def replay(self, users: Iterable[User]) -> None:
        earlier = self._done
        for user in users:
            stage = earlier.stages.get(user.serial, Stage.STOPPED)
            for each in _WAY_TO[stage]:
                await self._replay_one(partial(self._enter, user, each))
        self._told.previous_id, self._told.current_id = earlier.previous_id, earlier.current_id
        current, previous_id = self._service.users.find(earlier.current_id), earlier.previous_id
        if current is not None and previous_id is not None:
            await self._replay_one(lambda: self._service.on_user_switching(previous_id, current))

    async def advance(self, user: User, stage: Stage) -> None:
        async with self._locks[user.serial]:
            for each in stages_between(self._stage_of(user), stage):
                await self._journalled(user, self._enter(user, each))

    async def relock(self, user: User) -> None:
        async with self._locks[user.serial]:
            if self._service.users.is_unlocked(user):
                await self._journalled(user, self._enter(user, Stage.STARTING, "on_user_relocked"))

    async def switch(self, from_user_id: int, user: User) -> None:
        told = self._told
        if (told.previous_id, told.current_id) == (from_user_id, user.id):
            return
        told.previous_id, told.current_id = from_user_id, user.id
        try:
            await self._service.on_user_switching(from_user_id, user)
        except DeadObjectError:
            told.previous_id = None
            raise
        finally:
            self._done.previous_id, self._done.current_id = told.previous_id, told.current_id
            self._journal.save(self._done)

    async def end(self, user: User) -> None:
        """For a user that is removed, of whose stop the service may not have heard."""
        await self.advance(user, Stage.STOPPED)
        del self._locks[user.serial]

    def _stage_of(self, user: User) -> Stage:
        return self._told.stages.get(user.serial, Stage.STOPPED)

    async def _enter(self, user: User, stage: Stage, hook: str = "") -> None:
        before = self._stage_of(user)
        _set_stage(self._told, user, stage)
        try:
            await getattr(self._service, hook or _HOOKS[stage])(user)
        except DeadObjectError:
            # Its caller repeats a callback that met a death, and only such a one.
            _set_stage(self._told, user, before)
            raise

    async def _journalled(self, user: User, callback: Awaitable[None]) -> None:
        try:
            await callback
        finally:
            _set_stage(self._done, user, self._stage_of(user))
            self._journal.save(self._done)

    async def _replay_one(self, callback: Callable[[], Awaitable[None]]) -> None:
        """As `activity` did the first time: a death is waited out, and another error is logged."""
        ctx = self._service.ctx
        try:
            await repeat(ctx, "repeating a user callback", callback)
        except SystemServerError as error:
            ctx.log.error(f"Failure repeating a user callback: {describe(error)}")
