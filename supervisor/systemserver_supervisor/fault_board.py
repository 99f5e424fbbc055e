"""The device's fault rules: counting their matches, and doing what they say."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import anyio

from systemserver_binder.caller import Caller
from systemserver_binder.conditions import Conditions
from systemserver_binder.errors import IllegalArgumentError, IllegalStateError
from systemserver_binder.faults import fired_by, fires_at, is_spent
from systemserver_binder.link import Link
from systemserver_binder.process import Process
from systemserver_binder.trace import current_cause
from systemserver_protos.faults_pb2 import FaultPoint, FaultRule, FaultRules, FaultStatus, Verdict
from systemserver_services.api import Config
from systemserver_supervisor.child import Supervised
from systemserver_supervisor.fault_rules import parse_rule
from systemserver_supervisor.host import ServiceProcess, Signal
from systemserver_supervisor.idleness import app_links, ask_all, service_links
from systemserver_supervisor.init import Init

RULES_MAX = 256


@dataclass
class _Entry:
    rule: FaultRule
    # How many calls have passed its filters.
    count: int = 0
    # How often it had fired at each service's writes, when that last answered.
    fired_at_writes: dict[str, int] = field(default_factory=dict)
    paused: dict[Supervised, ServiceProcess] = field(default_factory=dict)


class FaultBoard:
    def __init__(
        self,
        process: Process,
        init: Init,
        awake_links: Callable[[], dict[str, Link]],
        config: Config,
    ) -> None:
        self._trace = process.tracer
        self._work = process.work
        self._init = init
        self._awake_links = awake_links
        self._config = config
        self._report_timeout_s = config.timeouts.report
        self._entries: dict[int, _Entry] = {}
        self._last_id = 0
        self._version = 0
        self._changed = Conditions()

    def add(self, text: str) -> FaultStatus:
        rule = parse_rule(text, self._config)
        if rule.action == "pause":
            self._init.require_pausable()
        if rule.action == "heal":
            for entry in list(self._entries.values()):
                ends = {entry.rule.caller, entry.rule.callee, ""}
                if entry.rule.action == "partition" and {rule.caller, rule.callee} <= ends:
                    self.remove(entry.rule.id)
            return FaultStatus(text=rule.text, spent=True)
        if len(self._entries) >= RULES_MAX:
            raise IllegalStateError(f"there are {RULES_MAX} fault rules already; clear them")
        self._last_id += 1
        rule.id = self._last_id
        self._entries[rule.id] = _Entry(rule)
        self._version += 1
        self._trace.emit("fault_added", rule=rule.id, text=rule.text)
        return FaultStatus(id=rule.id, text=rule.text)

    def remove(self, rule_id: int) -> None:
        if not 0 < rule_id <= self._last_id:
            raise IllegalArgumentError(f"there is no fault rule {rule_id}")
        if (entry := self._entries.pop(rule_id, None)) is None:
            return
        self._version += 1
        self._trace.emit("fault_removed", rule=rule_id)
        for child, process in entry.paused.items():
            self._resume(child, process)
        self._changed.notify()

    def clear(self) -> None:
        self._trace.emit("faults_cleared")
        for rule_id in list(self._entries):
            self.remove(rule_id)

    def rules_in_force(self) -> FaultRules:
        rules = [
            each.rule for each in self._entries.values() if not is_spent(each.rule, each.count)
        ]
        return FaultRules(version=self._version, rules=rules)

    async def publish(self) -> None:
        rules, awake = self.rules_in_force(), self._awake_links()
        # A paused process finds the call waiting when it wakes.
        supervised = service_links(self._init) | app_links(self._init)
        asleep = {name: link for name, link in supervised.items() if name not in awake}
        for links, timeout_s in ((asleep, 0.001), (awake, self._report_timeout_s)):
            await ask_all(
                links,
                lambda p: p.set_fault_rules(version=rules.version, rules=rules.rules),
                timeout_s,
            )

    async def statuses(self) -> list[FaultStatus]:
        reports = await ask_all(
            self._awake_links(), lambda process: process.get_write_faults(), self._report_timeout_s
        )
        for name, report in reports.items():
            for status in report.rules:
                if status.id in self._entries:
                    self._entries[status.id].fired_at_writes[name] = status.fired
        statuses = []
        for rule_id, entry in self._entries.items():
            rule = entry.rule
            fired = fired_by(rule, entry.count) + sum(entry.fired_at_writes.values())
            spent = 0 < rule.times <= fired
            statuses.append(FaultStatus(id=rule_id, text=rule.text, fired=fired, spent=spent))
        return statuses

    async def await_firing(self, rule_id: int) -> None:
        entry = self._entries.get(rule_id)
        if entry is not None:
            await self._changed.wait_for(
                lambda: fired_by(entry.rule, entry.count) or rule_id not in self._entries
            )
        if entry is None or not fired_by(entry.rule, entry.count):
            raise IllegalStateError(f"fault rule {rule_id} was removed before it fired")

    async def decide(self, point: FaultPoint, callee: Caller) -> Verdict:
        self._trace.witness(point.clock)
        current_cause.set(point.cause_event_id or None)
        verdict = Verdict()
        for rule_id in point.rule_ids:
            entry = self._entries.get(rule_id)
            if entry is None or not self._can_strike(entry.rule, callee):
                continue
            entry.count += 1
            if fires_at(entry.rule, entry.count):
                verdict.event_id = self._record(entry.rule, point, callee)
                verdict.clock = self._trace.lamport
                await self._strike(entry, callee, verdict)
        return verdict

    def _can_strike(self, rule: FaultRule, callee: Caller) -> bool:
        own = self._init.find(callee.name)
        if not callee.link.is_open or (own is not None and own.is_dying):
            return False
        if rule.action not in ("kill", "pause"):
            return True
        victim = self._init.find(rule.victim or callee.name)
        return victim is not None and victim.process is not None and not victim.is_dying

    def _victim(self, rule: FaultRule, callee: Caller) -> Supervised:
        victim = self._init.find(rule.victim or callee.name)
        assert victim is not None, "a rule strikes only a process that lives"
        return victim

    def _record(self, rule: FaultRule, point: FaultPoint, callee: Caller) -> str:
        return self._trace.emit(
            "fault",
            rule=rule.id,
            text=rule.text,
            action=rule.action,
            target=rule.victim or callee.name,
            at="call",
            when=rule.when,
            to=callee.name,
            caller=point.caller,
            interface=point.interface,
            method=point.method,
            call=point.call_event_id,
        )

    async def _strike(self, entry: _Entry, callee: Caller, verdict: Verdict) -> None:
        rule = entry.rule
        self._changed.notify()
        match rule.action:
            case "delay":
                verdict.delay_s += rule.duration_s
            case "drop":
                verdict.drop = True
            case "partition":
                verdict.drop = True
                if rule.HasField("duration_s") and entry.count == rule.nth:
                    self._after(rule.duration_s, partial(self.remove, rule.id))
            case "fail":
                verdict.error.CopyFrom(rule.error)
            case "hold":
                with self._work.begin(f"rule {rule.id} holds a call to {callee.name}: {rule.text}"):
                    await self._changed.wait_for(lambda: rule.id not in self._entries)
            case "kill":
                await self._init.kill(self._victim(rule, callee))
            case "pause":
                await self._pause(entry, self._victim(rule, callee))
            case "power-cut":
                epoch = self._init.epoch
                self._init.cut_power()
                await self._init.changed.wait_for(lambda: self._init.epoch > epoch)

    async def _pause(self, entry: _Entry, victim: Supervised) -> None:
        assert victim.process is not None
        process = entry.paused[victim] = victim.process
        self._init.signal(victim, Signal.STOP)
        if entry.rule.HasField("duration_s"):
            self._after(entry.rule.duration_s, partial(self._resume, victim, process))
        if entry.rule.victim:
            await self._init.flush_signals()
        else:
            # The signal takes a moment, in which the answer must not let the handler run.
            await self._init.changed.wait_for(lambda: not victim.is_paused)

    def _resume(self, child: Supervised, process: ServiceProcess) -> None:
        if child.process is process and child.is_paused:
            self._init.signal(child, Signal.CONTINUE)

    def _after(self, delay_s: float, action: Callable[[], None]) -> None:
        async def wait_and_act() -> None:
            await anyio.sleep(delay_s)
            action()
            await self.publish()

        self._work.start_background(wait_and_act)
