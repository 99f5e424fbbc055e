"""Which steps a life takes next, and the requests that change that."""

from collections.abc import Sequence

from systemserver_protos.common_rpc import OperationListenerProxy
from systemserver_services.activity.life.stop import StopSteps
from systemserver_services.activity.life.unlock import UnlockSteps
from systemserver_services.activity.state import Start, StartMode
from systemserver_services.activity.workflow import Step, Until
from systemserver_services.api import (
    OperationCancelledError,
    UserState,
)


class Life(UnlockSteps, StopSteps):
    """The caller of a request commits."""

    def plan(self) -> Sequence[Step]:
        run = self.record
        if run.mode is StartMode.ONLY_TO_LOCK:
            return (self.lock_ce_storage, self.end)
        if not run.is_running:
            return self.stop_steps
        if run.has_lost_key:
            return self.relock_steps
        return (*self.start_steps[run.mode], self.tell_observers_locked_boot, *self.unlock_steps)

    def request_start(self, start: Start, listener: OperationListenerProxy | None) -> None:
        """Cancels a stop that has not come far. One that has is followed by a new life."""
        run = self.record
        if run.is_sure_to_end:
            run.parked_start = start
            self.parked_listeners.add(listener)
            return
        if run.state is UserState.STOPPING:
            self.enter(run.state_before_stop)
            self.do_again(self.send_user_started, self.send_user_starting)
            self.do_again(*self.cancellable_stop_steps)
            self._end_journey("stop", "cancelled")
            run.journeys["start"] = self._parts.journeys.now()
            cancelled = f"the stop of user {self._id} was cancelled by a start"
            self.stop_listeners.finish(OperationCancelledError(cancelled))
        self.request_unlock(listener)

    def request_unlock(self, listener: OperationListenerProxy | None = None) -> None:
        self.start_listeners.add(listener)
        self.record.stays_locked = False
        if self.record.is_ce_open:
            self.do_again(self.report_started)
        else:
            self.do_again(Until(self.its_parent_has_gone_first), self.open_ce_storage)

    def request_stop(self, *, may_stay_open: bool) -> None:
        run, stopped = self.record, OperationCancelledError(f"user {self._id} was stopped")
        run.may_stay_open = may_stay_open and (run.is_running or run.may_stay_open)
        run.parked_start = None
        self.parked_listeners.finish(stopped)
        self._report_start("cancelled", stopped)
        self._begin_stop()

    def report_lost_key(self) -> None:
        self.record.has_lost_key, self.record.is_ce_open = True, False
