"""One service or app, as the supervisor sees it through all its restarts."""

from collections import deque
from dataclasses import dataclass, field

from systemserver_binder.link import Link
from systemserver_protos.supervisor_pb2 import ProcessInfo
from systemserver_services.api.roster import BootPhase, ServiceSpec
from systemserver_supervisor.host import ServiceProcess

# As init treats a critical service: more than four crashes in four minutes end the attempts.
CRASHES_MAX = 4
CRASH_WINDOW_S = 240.0


@dataclass(eq=False, kw_only=True)
class Supervised:
    name: str
    incarnation: int = 0

    # These belong to the present process.
    is_alive: bool = False
    process: ServiceProcess | None = None
    link: Link | None = None
    is_paused: bool = False
    # It has been sent SIGKILL.
    is_dying: bool = False

    def begin_process(self) -> None:
        self.incarnation += 1
        self.is_alive = True

    def end_process(self) -> None:
        if self.link is not None:
            self.link.close()
        self.process = self.link = None
        self.is_alive = self.is_paused = self.is_dying = False


@dataclass(eq=False, kw_only=True)
class App(Supervised):
    uid: int = 0
    # The epoch and the number of the latest start that `activity` asked for.
    start: tuple[int, int] = (0, 0)
    # The error of its own that ended its last process.
    error: str = ""

    @property
    def state(self) -> str:
        if self.is_paused:
            return "paused"
        if self.link is None:
            return "starting"
        return "running" if self.link.is_open and not self.is_dying else "stopped"

    def to_info(self) -> ProcessInfo:
        pid = self.process.pid if self.process else 0
        return ProcessInfo(
            name=self.name, pid=pid, uid=self.uid, state=self.state, restarts=self.incarnation - 1
        )


@dataclass(eq=False, kw_only=True)
class Child(Supervised):
    spec: ServiceSpec
    address: str
    # There should be a process.
    is_wanted: bool = False
    # The boot has reached this service, and has given it these phases.
    may_start: bool = False
    phases: list[BootPhase] = field(default_factory=list)
    restarts: int = 0
    crash_times: deque[float] = field(default_factory=lambda: deque(maxlen=CRASHES_MAX + 1))
    failure: str = ""
    is_hopeless: bool = False

    # These belong to the present process.
    has_started: bool = False
    phases_due: deque[BootPhase] = field(default_factory=deque)
    # The error with which it failed to start, for which the supervisor killed it.
    error: str = ""

    @property
    def is_listening(self) -> bool:
        is_linked = self.link is not None and self.link.is_open
        return self.has_started and is_linked and not self.is_dying

    @property
    def is_up_to_date(self) -> bool:
        return not self.phases_due and self.is_listening

    @property
    def state(self) -> str:
        if self.failure:
            return "failed"
        if self.is_paused:
            return "paused"
        if not self.is_wanted:
            return "stopped"
        if self.is_up_to_date:
            return "running"
        return "restarting" if self.restarts else "starting"

    def begin_process(self) -> None:
        super().begin_process()
        self.phases_due = deque(self.phases)

    def end_process(self) -> None:
        super().end_process()
        self.has_started = False
        self.error = ""

    def begin_epoch(self) -> None:
        self.is_wanted = not self.failure
        self.may_start = self.is_listening
        self.phases = []
        self.phases_due = deque()

    def give_phase(self, phase: BootPhase) -> None:
        self.phases.append(phase)
        self.phases_due.append(phase)

    def count_crash(self, now: float) -> bool:
        """Returns whether that makes it a crash loop."""
        self.crash_times.append(now)
        return len(self.crash_times) > CRASHES_MAX and now - self.crash_times[0] < CRASH_WINDOW_S

    def to_info(self) -> ProcessInfo:
        return ProcessInfo(
            name=self.name,
            pid=self.process.pid if self.process else 0,
            uid=self.spec.uid,
            state=self.state,
            restarts=self.restarts,
            address=self.address,
        )
