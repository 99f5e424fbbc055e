"""The switch observers, and the two phases that wait for their replies."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field

import anyio

from systemserver_protos.activity_rpc import UserSwitchObserverProxy
from systemserver_services.activity.ledger import Ledger
from systemserver_services.activity.registry import Registry
from systemserver_services.activity.state import Switch
from systemserver_services.api import Conditions, Config, Context, DeadObjectError, move_on_after

Question = Callable[[UserSwitchObserverProxy, int], Awaitable[None]]


@dataclass(eq=False)
class Phase:
    callback: str
    switch: Switch
    asked_at: float
    # How Android's log names each observer that has not replied, and its key, by reply id.
    silent: dict[int, tuple[str, str]] = field(default_factory=dict)
    is_over: bool = False

    @property
    def silent_labels(self) -> str:
        return ", ".join(label for label, _ in self.silent.values())

    @property
    def silent_keys(self) -> list[str]:
        return [key for _, key in self.silent.values()]


class Observers:
    """Replies are matched by id, where Android counts them, so a double one ends nothing early."""

    def __init__(self, ctx: Context, config: Config, ledger: Ledger) -> None:
        self.registry = Registry[UserSwitchObserverProxy](ctx, "observer", ledger.changed.notify)
        self._ctx = ctx
        self._timeouts = config.timeouts
        self._phase_by_reply_id: dict[int, Phase] = {}
        self._replied = Conditions()

    async def tell(self, news: Callable[[UserSwitchObserverProxy], Awaitable[None]]) -> None:
        for entry in self.registry:
            if entry.proxy is not None:
                with suppress(DeadObjectError):
                    await news(entry.proxy)

    async def ask(
        self, callback: str, switch: Switch, question: Question, since: float | None = None
    ) -> None:
        """Calls every observer, and returns at the last reply or at the phase's one deadline."""
        phase = Phase(callback, switch, anyio.current_time())
        entries = list(self.registry)
        reply_ids = [self._ctx.random.getrandbits(52) for _ in entries]
        for index, (entry, reply_id) in enumerate(zip(entries, reply_ids, strict=True)):
            phase.silent[reply_id] = (f"#{index} {entry.registration.name}", entry.registration.key)
            self._phase_by_reply_id[reply_id] = phase
        self._trace("phase_began", phase, observers=phase.silent_keys)
        for entry, reply_id in zip(entries, reply_ids, strict=True):
            # As on Android, an observer that has died has not replied.
            if entry.proxy is not None:
                with suppress(DeadObjectError):
                    await question(entry.proxy, reply_id)

        def late() -> str:
            return ", ".join(phase.silent_keys) or f"the observers' {callback}"

        with move_on_after(self._ctx, self._timeouts, "user_switch", late, since):
            await self._replied.wait_for(lambda: not phase.silent)
        phase.is_over = True
        self._trace("phase_ended", phase, silent=phase.silent_keys)
        if phase.silent:
            self._ctx.log.error(
                f"User switch timeout: from {switch.old_user_id} to {switch.user_id}"
            )
            self._ctx.log.warning(f"No reply to {callback} from {{{phase.silent_labels}}}")
            self._ctx.work.start_background(lambda: self._log_silent_observers(phase))

    def on_reply(self, reply_id: int) -> None:
        phase = self._phase_by_reply_id.pop(reply_id, None)
        if phase is None:
            self._ctx.log.warning("Ignoring a repeated or very late reply from a switch observer")
            return
        label, key = phase.silent.pop(reply_id)
        self._trace("observer_replied", phase, observer=key, late=phase.is_over)
        took_s = anyio.current_time() - phase.asked_at
        if took_s > self._timeouts.slow_observer:
            self._ctx.log.warning(
                f"User switch slowed down by observer {label}: "
                f"result took {took_s * 1000:.0f} ms to process."
            )
        self._replied.notify()

    async def _log_silent_observers(self, phase: Phase) -> None:
        await anyio.sleep(self._timeouts.silent_observer)
        if phase.silent:
            self._ctx.log.error(
                f"User switch timeout: from {phase.switch.old_user_id} to {phase.switch.user_id}. "
                f"Observers that didn't respond: {{{phase.silent_labels}}}"
            )
        for reply_id in phase.silent:
            del self._phase_by_reply_id[reply_id]

    def _trace(self, event: str, phase: Phase, **fields: object) -> None:
        switch = phase.switch
        self._ctx.trace.emit(
            event, switch=switch.id, user=switch.user_id, callback=phase.callback, **fields
        )
