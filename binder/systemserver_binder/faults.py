"""A process's fault points: before and after each call that it serves, and at each write.

The supervisor owns the rules. Each process has a copy, and applies the filters itself. For a call
that passes them it asks the supervisor, which counts, so a spent rule stays spent whoever dies. A
write cannot wait for an answer, so the writer counts those, in a file that outlives it.
"""

import errno

import anyio
from google.protobuf.message import Message
from msgspec import Struct

from systemserver_binder.errors import DeadObjectError, DeviceError, SystemServerError, from_wire
from systemserver_binder.identity import is_app_process
from systemserver_binder.journal import Journal
from systemserver_binder.platform import Platform
from systemserver_binder.trace import Tracer, current_cause
from systemserver_binder.work import Work
from systemserver_protos.faults_pb2 import FaultRule, FaultRules, FaultStatus
from systemserver_protos.rpc import AnyMethod
from systemserver_protos.supervisor_rpc import SupervisorProxy

_DISK_ERRORS = {
    "disk-full": (errno.ENOSPC, "No space left on device"),
    "io-error": (errno.EIO, "Input/output error"),
}


class DroppedError(DeadObjectError):
    """A rule has dropped the call, or its reply."""


class _Tally(Struct):
    # The writes that have passed a rule's filters, and those of them that chance let through.
    passed: int = 0
    count: int = 0


def fires_at(rule: FaultRule, count: int) -> bool:
    """Whether the rule fires at the count-th point that passes its filters."""
    return count >= rule.nth and not is_spent(rule, count - 1)


def is_spent(rule: FaultRule, count: int) -> bool:
    return bool(rule.times) and fired_by(rule, count) >= rule.times


def fired_by(rule: FaultRule, count: int) -> int:
    fired = max(count - rule.nth + 1, 0)
    return min(fired, rule.times) if rule.times else fired


def names_process(wanted: str, process: str) -> bool:
    """Nothing names any process, `client` every client, `app` every app, and a package's name its
    process in every user."""
    if is_app_process(process) and wanted in ("app", process.partition("@")[0]):
        return True
    return wanted in ("", process) or (wanted == "client" and process.startswith("client-"))


def matches_call(
    rule: FaultRule, caller: str, callee: str, method: AnyMethod, request: Message
) -> bool:
    is_on_route = names_process(rule.caller, caller) and names_process(rule.callee, callee)
    if rule.action == "partition":
        is_on_route |= names_process(rule.caller, callee) and names_process(rule.callee, caller)
        # A service that is cut off from the others can still be booted.
        is_on_route &= caller != "supervisor" or rule.caller == "supervisor"
    return (
        is_on_route
        and rule.method in ("", method.name, f"{method.interface}.{method.name}")
        and (not rule.HasField("user_id") or getattr(request, "user_id", None) == rule.user_id)
        # A oneway call has no caller to fail.
        and not (rule.action == "fail" and method.oneway)
    )


class FaultPoints:
    def __init__(
        self, platform: Platform, tracer: Tracer, work: Work, supervisor: SupervisorProxy
    ) -> None:
        self.call_rules: list[FaultRule] = []
        self._write_rules: list[FaultRule] = []
        self._version = 0
        self._platform = platform
        self._tracer = tracer
        self._work = work
        self._supervisor = supervisor
        self._journal = Journal(
            platform.scratch, tracer, f"{tracer.process}.faults", 0, dict[int, _Tally]
        )
        self._write_tallies = self._journal.load() or {}

    def replace_rules(self, rules: FaultRules) -> None:
        if rules.version < self._version:
            return
        self._version = rules.version
        self.call_rules = [rule for rule in rules.rules if rule.at == "call"]
        self._write_rules = [
            rule
            for rule in rules.rules
            if rule.at != "call" and names_process(rule.callee, self._tracer.process)
        ]

    def rules_for_call(self, caller: str, method: AnyMethod, request: Message) -> list[FaultRule]:
        callee = self._tracer.process
        return [
            rule
            for rule in self.call_rules
            if matches_call(rule, caller, callee, method, request) and self._is_lucky(rule)
        ]

    async def at_call(
        self, rules: list[FaultRule], when: str, caller: str, method: AnyMethod, call_event_id: str
    ) -> SystemServerError | None:
        """Suffers what the supervisor decides. Returns the error that the caller is to get."""
        if not (due := [rule for rule in rules if rule.when == when]):
            return None
        texts = ", ".join(f"`{rule.text}`" for rule in due)
        with self._work.begin(f"{method.name} is stopped at the fault rule {texts}"):
            try:
                return await self._obey(due, caller, method, call_event_id)
            except (DeadObjectError, DeviceError):
                return DeadObjectError(f"{self._tracer.process} has left the device")

    async def _obey(
        self, rules: list[FaultRule], caller: str, method: AnyMethod, call_event_id: str
    ) -> SystemServerError | None:
        verdict = await self._supervisor.reach_fault_point(
            rule_ids=[rule.id for rule in rules],
            caller=caller,
            interface=method.interface,
            method=method.name,
            call_event_id=call_event_id,
            cause_event_id=current_cause.get(),
            clock=self._tracer.lamport,
        )
        if verdict.event_id:
            self._tracer.witness(verdict.clock)
            current_cause.set(verdict.event_id)
        if verdict.delay_s:
            await anyio.sleep(verdict.delay_s)
        if verdict.drop:
            return DroppedError(f"a fault dropped {method.name} to {self._tracer.process}")
        return from_wire(verdict.error) if verdict.HasField("error") else None

    def at_write(self, at: str, when: str, path: str, *, takes_room: bool = True) -> None:
        """May raise the `OSError` of a failing disk, and may not return at all."""
        for rule in self._write_rules:
            if (rule.at, rule.when) != (at, when) or rule.path not in f"/{path}":
                continue
            if rule.action == "disk-full" and not takes_room:
                continue
            tally = self._write_tallies.setdefault(rule.id, _Tally())
            is_lucky = self._is_lucky(rule)
            tally.passed += 1
            tally.count += is_lucky
            self._journal.save(self._write_tallies)
            if is_lucky and fires_at(rule, tally.count):
                self._fire_at_write(rule, path, tally)

    def write_statuses(self) -> list[FaultStatus]:
        counts = (
            (rule, self._write_tallies.get(rule.id, _Tally()).count) for rule in self._write_rules
        )
        return [FaultStatus(id=rule.id, fired=fired_by(rule, count)) for rule, count in counts]

    def _fire_at_write(self, rule: FaultRule, path: str, tally: _Tally) -> None:
        process = self._tracer.process
        victim = rule.victim or process
        self._tracer.emit(
            "fault",
            rule=rule.id,
            text=rule.text,
            action=rule.action,
            target=victim,
            at=rule.at,
            when=rule.when,
            to=process,
            path=f"/{path}",
            passed=tally.passed,
        )
        if rule.action in _DISK_ERRORS:
            raise OSError(*_DISK_ERRORS[rule.action])
        if victim == process:
            self._platform.die(rule.action == "power-cut")
        self._work.start(f"killing {victim}", lambda: self._kill(victim))

    async def _kill(self, victim: str) -> None:
        try:
            await self._supervisor.kill(name=victim)
        except SystemServerError as error:
            self._tracer.emit("fault_missed", target=victim, error=str(error))

    def _is_lucky(self, rule: FaultRule) -> bool:
        return not rule.HasField("chance") or self._platform.random.random() < rule.chance
