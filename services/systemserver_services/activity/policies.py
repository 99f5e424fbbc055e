"""Which users start and stop because of others, or because their time is up."""

import math

import anyio

from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.state import Start, Traits
from systemserver_services.api import USER_SYSTEM, UserFlag

# A scheduled stop waits while a guest is in front, and looks again after this long at least.
POSTPONEMENT_MIN_S = 60


class Policies:
    """Every plain method changes the state without waiting. The caller commits."""

    def __init__(self, parts: Parts, lives: Lives) -> None:
        self._parts = parts
        self._config = parts.config
        self._state = parts.state
        self._lives = lives

    @property
    def stops_user_on_switch(self) -> bool:
        for choice in (self._state.stop_user_on_switch, self._config.stop_user_on_switch):
            if choice is not None:
                return choice
        return self._config.delay_user_data_locking

    def leave_behind(self, old: Traits) -> None:
        """For the user that a switch has taken from the front."""
        run = self._state.runs.get(old.user_id)
        if old.user_id == USER_SYSTEM or run is None or not run.is_running:
            return
        if old.has(UserFlag.GUEST | UserFlag.EPHEMERAL) or old.stops_in_background:
            self._lives.stop(old.user_id)
        elif self.stops_user_on_switch:
            self._lives.stop(old.user_id, may_stay_open=True)
        else:
            self._lives.enter_background(old)
            for profile in old.profiles:
                if profile.stops_in_background and profile.parent_id == old.user_id:
                    self._lives.stop(profile.user_id)

    def start_profiles(self, parent: Traits) -> None:
        due = [profile for profile in parent.profiles if profile.starts_with_parent]
        room = self._config.max_running_users - 1
        if len(due) > room:
            self._parts.ctx.log.warning("More profiles than MAX_RUNNING_USERS")
        for profile in due[:room]:
            run = self._state.runs.get(profile.user_id)
            if run is None or not run.is_being_removed:
                self._lives.start(Start(profile))

    def stop_excess_users(self) -> None:
        """The limit is soft. It spares user 0, whoever is visible, and the profiles of both."""
        for user_id in list(self._state.runs):
            running = sum(run.is_running for run in self._state.runs.values())
            if running <= self._config.max_running_users:
                return
            is_visible = self._parts.visibility.mediator.is_visible(user_id)
            if self._state.is_running(user_id) and not is_visible and self._is_stoppable(user_id):
                self._parts.ctx.log.info(f"Too many running users ({running}). Stopping {user_id}")
                self._lives.stop(user_id, may_stay_open=True)

    async def run_scheduled_stops(self) -> None:
        while True:
            await self._wait_until(self._next_stop_ns())
            now_ns = self._parts.ctx.clock.uptime_ns()
            runs = self._state.runs.values()
            due = [run for run in runs if run.stop_at_ns is not None and run.stop_at_ns <= now_ns]
            for run in due:
                self._stop_on_schedule(run.user_id, now_ns)
            if due:
                self._parts.ledger.commit()

    def _stop_on_schedule(self, user_id: int, now_ns: int) -> None:
        run, current = self._state.runs[user_id], self._state.runs[self._state.current_user_id]
        run.stop_at_ns, run.is_temporary = None, False
        if self._state.is_queued(user_id) or self._lives.stop_refusal(user_id, spare_related=False):
            return
        if current.traits.has(UserFlag.GUEST):
            delay_s = max(self._config.background_user_stop_s, POSTPONEMENT_MIN_S)
            run.stop_at_ns = now_ns + int(delay_s * 1e9)
            return
        self._parts.ctx.log.info(f"Stopping background user {user_id} due to inactivity")
        self._lives.stop(user_id, may_stay_open=True)

    def _next_stop_ns(self) -> float:
        times = (run.stop_at_ns for run in self._state.runs.values())
        return min((each for each in times if each is not None), default=math.inf)

    async def _wait_until(self, due_ns: float) -> None:
        """Or until another time is the next. The extra millisecond covers a timer's rounding."""
        with anyio.move_on_after((due_ns - self._parts.ctx.clock.uptime_ns()) / 1e9 + 0.001):
            await self._parts.ledger.changed.wait_for(lambda: self._next_stop_ns() != due_ns)

    def _is_stoppable(self, user_id: int) -> bool:
        return self._lives.stop_refusal(user_id, spare_related=True) is None
