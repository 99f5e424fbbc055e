"""Garage Mode. Its state is journalled before each step, and every step bears repeating."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Literal, TypeVar

import anyio
from msgspec import Struct

from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.jobscheduler_pb2 import IdleJobCount
from systemserver_protos.jobscheduler_rpc import JobSchedulerProxy
from systemserver_services.sdk import (
    USER_ALL,
    Action,
    Conditions,
    DeadObjectError,
    IllegalStateError,
    InjectedFaultError,
    Intent,
    IntentFlag,
    SystemServerError,
    SystemService,
    User,
    UserState,
    await_operation,
    describe_error,
    move_on_after,
    repeat,
)

ResultT = TypeVar("ResultT")

_LOST_CALLS = (DeadObjectError, InjectedFaultError)


class State(Struct):
    phase: Literal["off", "starting", "running", "ending"] = "off"
    outcome: Literal["", "finished", "timed-out", "cancelled"] = ""
    # Counts the Garage Modes of this epoch.
    number: int = 0
    began_ns: int = 0
    then_reboot: bool = False
    # The users that it may start, and those of them that it has started and must stop.
    candidates: list[User] = []
    started: list[User] = []


class GarageMode:
    def __init__(self, service: SystemService, on_ended: Callable[[], None]) -> None:
        self._ctx = service.ctx
        self._timeouts = service.config.timeouts
        self._users = service.users
        self._peers = service.peers
        self._has_jobs = service.config.has_service("jobscheduler")
        self._jobs = service.service("jobscheduler", JobSchedulerProxy)
        self._on_ended = on_ended
        self._journal = service.ctx.journal("garage", State)
        self.state = self._journal.load() or State()
        self._changed = Conditions()

    def recover(self) -> None:
        if self.state.phase != "off":
            self._ctx.work.start_background(self._run)

    def enter(self, candidates: list[User], *, then_reboot: bool) -> None:
        state = self.state
        if state.phase == "off":
            now_ns = self._ctx.clock.uptime_ns()
            self.state = State("starting", "", state.number + 1, now_ns, then_reboot, candidates)
            self._ctx.log.info("Entering Garage Mode")
            self._ctx.work.start_background(self._run)
        elif state.outcome:
            raise IllegalStateError("the last Garage Mode is still ending")
        else:
            state.then_reboot |= then_reboot
        self._commit()

    def cancel(self) -> None:
        if self.state.phase != "off":
            self.state.outcome = self.state.outcome or "cancelled"
            self.state.then_reboot = False
            self._commit()

    async def _run(self) -> None:
        state = self.state
        if state.phase == "starting":
            # Nothing cancels this, or a user's stop could overtake its start.
            with self._ctx.work.begin("starting Garage Mode"):
                await self._announce(Action.GARAGE_MODE_ON, is_idle=True)
                for user in state.candidates:
                    await self._start(user)
            state.phase = "running"
            self._commit()
        if state.phase == "running":
            await self._run_jobs_within_the_cap()
            state.phase = "ending"
            self._commit()
        with self._ctx.work.begin("ending Garage Mode"):
            await self._announce(Action.GARAGE_MODE_OFF, is_idle=False)
            began = anyio.current_time()
            while state.started:
                await self._stop(state.started[0], began)
                del state.started[0]
                self._commit()
            self._ctx.log.info(f"Garage Mode is over: {state.outcome}")
            if state.then_reboot:
                await self._repeat("rebooting", self._peers.supervisor.reboot)
            state.phase, state.candidates = "off", []
            self._commit()
            self._on_ended()

    async def _run_jobs_within_the_cap(self) -> None:
        state = self.state
        began = anyio.current_time() - (self._ctx.clock.uptime_ns() - state.began_ns) / 1e9
        with move_on_after(self._ctx, self._timeouts, "garage_mode", "idle jobs", began):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._run_jobs)
                await self._changed.wait_for(lambda: state.outcome)
                tasks.cancel_scope.cancel()
        state.outcome = state.outcome or "timed-out"

    async def _run_jobs(self) -> None:
        state = self.state
        await anyio.sleep(self._timeouts.garage_first_check)
        was_stalled = False
        while (count := await self._count_jobs()).active or (count.pending and not was_stalled):
            was_stalled = not count.active
            await anyio.sleep(self._timeouts.garage_check)
        state.outcome = state.outcome or "finished"
        self._commit()

    async def _count_jobs(self) -> IdleJobCount:
        if not self._has_jobs:
            return IdleJobCount()
        return await self._repeat("counting idle jobs", self._jobs.count_idle_jobs)

    async def _announce(self, action: str, *, is_idle: bool) -> None:
        """`jobscheduler` is called, because a broadcast is lost on one that is dead."""
        send = partial(
            self._peers.activity.broadcast_intent,
            intent=Intent(
                action, flags=IntentFlag.REGISTERED_ONLY | IntentFlag.NO_ABORT
            ).to_proto(),
            user_id=USER_ALL,
            once_key=f"car:{self.state.number}:{action}",
        )
        await self._repeat("announcing Garage Mode", send)
        if self._has_jobs:
            tell = partial(self._jobs.set_garage_idle, idle=is_idle)
            await self._repeat("telling jobscheduler of Garage Mode", tell)

    async def _start(self, user: User) -> None:
        """One that runs already, such as a passenger, is not ours to stop."""
        states = await self._repeat("asking who runs", self._peers.activity.get_user_states)
        running = {each.user_id for each in states.users if UserState(each.state).is_running}
        if not self._users.exists(user) or self.state.outcome:
            return
        if user not in self.state.started:
            if user.id in (*running, states.target_user_id):
                return
            self.state.started.append(user)
            self._commit()
        start = partial(self._peers.activity.start_user_in_background, user_id=user.id)
        await self._repeat_unless_refused(f"starting user {user.id}", start)

    async def _stop(self, user: User, began: float) -> None:
        seen = await self._repeat("asking who is visible", self._peers.visibility.get_visibility)
        if not self._users.exists(user) or any(each.user_id == user.id for each in seen.users):
            self._ctx.trace.emit("garage_user_spared", user=user.id)
            return
        name = f"user {user.id}"

        async def stop(listener: BinderRef | None = None) -> None:
            await self._peers.activity.stop_user(
                user_id=user.id, listener=listener, allow_delayed_locking=True
            )

        async def await_the_stop() -> None:
            link = await self._ctx.binder.connect("activity")
            await await_operation(link, stop)

        # The timers limit only the wait: the request itself must not be lost.
        if await self._repeat_unless_refused(f"stopping {name}", stop):
            with (
                move_on_after(self._ctx, self._timeouts, "garage_users_stop", name, began),
                move_on_after(self._ctx, self._timeouts, "garage_user_stop", name),
            ):
                await self._repeat_unless_refused(f"waiting for {name} to stop", await_the_stop)

    async def _repeat_unless_refused(self, what: str, step: Callable[[], Awaitable[None]]) -> bool:
        """False for a refusal, as when the user has been removed, or switched to."""
        try:
            await repeat(self._ctx, what, step, after=_LOST_CALLS)
        except SystemServerError as error:
            self._ctx.log.warning(f"Garage Mode gave up {what}: {describe_error(error)}")
            return False
        return True

    async def _repeat(self, what: str, step: Callable[[], Awaitable[ResultT]]) -> ResultT:
        """For a step that nothing can rightly refuse."""
        return await repeat(self._ctx, what, step, after=SystemServerError)

    def _commit(self) -> None:
        self._journal.save(self.state)
        self._changed.notify()
