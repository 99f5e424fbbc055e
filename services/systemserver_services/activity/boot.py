"""The boot's last part: bringing the first user to the front."""

from collections.abc import Sequence

from systemserver_services.activity.lives import Lives
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.policies import Policies
from systemserver_services.activity.state import Traits
from systemserver_services.activity.switch_queue import SwitchQueue
from systemserver_services.activity.workflow import Step, Until, Workflow
from systemserver_services.api import USER_SYSTEM, Action


class Boot(Workflow):
    def __init__(self, parts: Parts, lives: Lives, policies: Policies, queue: SwitchQueue) -> None:
        super().__init__(parts.ctx, parts.ledger, "the boot", parts.state.boot_steps_done)
        self._parts = parts
        self._state = parts.state
        self._lives = lives
        self._policies = policies
        self._queue = queue
        self._choosing_steps: Sequence[Step] = (
            self.choose_boot_user,
            self.bring_it_to_the_front,
            Until(self.the_switch_is_over),
            self.finish,
        )

    def plan(self) -> Sequence[Step]:
        return (Until(self.the_system_user_has_started), *self._choosing_steps)

    @property
    def has_finished(self) -> bool:
        return self._state.early_switches is None

    def the_system_user_has_started(self) -> bool:
        system = self._lives[USER_SYSTEM]
        return system.has_done(system.send_user_starting)

    async def choose_boot_user(self) -> None:
        self._state.boot_user = Traits.of(await self._parts.peers.user_internal.get_boot_user())

    def bring_it_to_the_front(self) -> None:
        user = self._boot_user
        if user.user_id != USER_SYSTEM:
            self._queue.add_for_boot(user)
            return
        self._parts.send_lifecycle(Action.USER_FOREGROUND, user)
        self._parts.send_lifecycle(Action.USER_SWITCHED, user)
        self._policies.start_profiles(user)

    def the_switch_is_over(self) -> bool:
        return not self._state.switches

    def finish(self) -> None:
        if self._state.current_user_id != self._boot_user.user_id:
            # Someone removed the boot user just in time.
            self.do_again(*self._choosing_steps)
            return
        self.is_over = True
        self._state.boot_user = None
        self._queue.admit_early_switches()

    @property
    def _boot_user(self) -> Traits:
        assert self._state.boot_user is not None
        return self._state.boot_user
