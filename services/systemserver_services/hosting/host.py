"""Stands between the supervisor and `activity` on one side, and a `SystemService` on the other."""

from collections.abc import Mapping, Sequence
from functools import partial

from systemserver_binder.errors import DeadObjectError, InjectedFaultError
from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.rpc import Servicer
from systemserver_services.api import (
    BootPhase,
    Config,
    Context,
    DiskError,
    Service,
    User,
    describe,
    repeat,
)
from systemserver_services.hosting.callbacks import Callbacks
from systemserver_services.hosting.census import Census
from systemserver_services.hosting.loading import load_system_service
from systemserver_services.hosting.tracebacks import with_own_traceback
from systemserver_services.hosting.user_news import UserNews
from systemserver_services.sdk import SystemService, UserDirectory
from systemserver_services.sdk.user_directory import Stage, Told

_LOST_CALLS = (DeadObjectError, InjectedFaultError)


class ServiceHost(Service):
    def __init__(self, ctx: Context, config: Config, implementation: str) -> None:
        super().__init__(ctx, config)
        service_type = load_system_service(ctx.name, implementation)
        ctx.log = ctx.log.tagged(service_type.log_tag or service_type.__name__)
        self._census = Census(ctx, self._on_news)
        told = Told()
        self._users = UserDirectory(self._census.users, told, self._learn_of)
        with with_own_traceback(f"{ctx.name} could not be made"):
            self._service = service_type(ctx, config, self._users)
        self._callbacks = Callbacks(self._service, told, ctx.journal("told", Told))
        self._news = UserNews(self._service, self._callbacks.end)
        self._has_started = False

    @property
    def servicer(self) -> Servicer:
        return self._service

    def has_own(self, hook: str) -> bool:
        """The host needs every user callback, to keep `users` true, but not the boot phases."""
        has_phases = type(self._service).on_boot_phase is not SystemService.on_boot_phase
        return has_phases or hook != "on_boot_phase"

    async def on_start(self) -> None:
        await self._census.start()
        with with_own_traceback(f"{self.ctx.name} could not start"):
            await repeat(self.ctx, "starting", self._service.on_start, after=_LOST_CALLS)
            self._has_started = True
            self._news.load()
            for user in self._users:
                await self._catch_up_if_possible(user)
            await self._callbacks.replay(self._users)
        self._news.start()

    async def on_boot_phase(self, phase: BootPhase) -> None:
        with with_own_traceback(f"{self.ctx.name} failed in boot phase {phase.value}"):
            await self._service.on_boot_phase(phase)

    async def on_user_starting(self, user: UserKey) -> None:
        await self._advance(user, Stage.STARTING)

    async def on_user_unlocking(self, user: UserKey) -> None:
        await self._advance(user, Stage.UNLOCKING)

    async def on_user_unlocked(self, user: UserKey) -> None:
        await self._advance(user, Stage.UNLOCKED)

    async def on_user_stopping(self, user: UserKey) -> None:
        await self._advance(user, Stage.STOPPING)

    async def on_user_stopped(self, user: UserKey) -> None:
        await self._advance(user, Stage.STOPPED)

    async def on_user_relocked(self, user: UserKey) -> None:
        if known := await self._find(user):
            await self._callbacks.relock(known)

    async def on_user_switching(self, from_user_id: int, user: UserKey) -> None:
        if known := await self._find(user):
            await self._callbacks.switch(from_user_id, known)

    async def dump(self, args: Sequence[str]) -> str:
        return await self._service.dump(args)

    async def audit(self) -> Mapping[str, object]:
        return {
            "users": [{"id": user.id, "serial": user.serial} for user in self._users],
            "stored_serials": self._news.stored_serials(),
            "facts": await self._service.audit(),
        }

    def _on_news(self, user: User) -> None:
        if self._has_started:
            self._news.note(user)

    async def _advance(self, key: UserKey, stage: Stage) -> None:
        if user := await self._find(key):
            await self._callbacks.advance(user, stage)

    async def _find(self, key: UserKey) -> User | None:
        """None for a pre-created user, and for one whose removal the service has heard of."""
        if self._users.find(key.user_id) is None:
            ask = partial(self._census.ask_about, key.user_id)
            await repeat(self.ctx, "asking about a user", ask, after=_LOST_CALLS)
        user = self._users.find(key.user_id)
        if user is not None and not self._news.has_told_of(user):
            await self._catch_up_if_possible(user)
        return user if user and user.serial == key.serial and self._users.exists(user) else None

    async def _learn_of(self, user_id: int) -> None:
        if self._users.find(user_id) is None:
            await self._census.ask_about(user_id)
        user = self._users.find(user_id)
        if self._has_started and user is not None and not self._news.has_told_of(user):
            await self._news.catch_up(user_id)

    async def _catch_up_if_possible(self, user: User) -> None:
        """A full disk must not keep the device from booting, or a user from running."""
        catch_up = partial(self._news.catch_up, user.id)
        try:
            await repeat(self.ctx, f"following user {user.id}", catch_up, after=_LOST_CALLS)
        except DiskError as error:
            self.ctx.log.warning(f"The news of a user must wait: {describe(error)}")
