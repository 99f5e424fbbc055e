"""Writes one process's part of the trace."""

from collections.abc import MutableMapping
from contextvars import ContextVar
from typing import Any

import structlog

from systemserver_binder.platform import Clock, TraceSink

# The id of the last event in this task, or of the event that woke it: the next one's cause.
current_cause: ContextVar[str | None] = ContextVar("current_cause", default=None)


class Tracer(structlog.BoundLoggerBase):
    """A structlog logger that numbers its events, and stamps them with a Lamport clock.

    The clock never falls behind the uptime in nanoseconds. Sorting by it therefore respects
    causality always, and time wherever causality leaves a choice.
    """

    def __init__(self, process: str, incarnation: int, clock: Clock, sink: TraceSink) -> None:
        super().__init__(_SinkLogger(sink), [self._stamp], {})
        self.process = process
        self.incarnation = incarnation
        self.part = f"{process}.{incarnation}"
        self.lamport = 0
        self.last_id = ""
        self._clock = clock
        self._count = 0

    def emit(self, event: str, /, **fields: object) -> str:
        """Records an event, and returns its id."""
        self._proxy_to_logger("write", event, **fields)
        return self.last_id

    def witness(self, lamport: int) -> None:
        """Takes note of the clock on an incoming message."""
        if lamport > self.lamport:
            self.lamport = lamport

    def _stamp(
        self, logger: object, method: str, fields: MutableMapping[str, Any]
    ) -> tuple[tuple[object, ...], dict[str, object]]:
        now_ns = self._clock.uptime_ns()
        self.lamport = max(self.lamport + 1, now_ns)
        self._count += 1
        self.last_id = f"{self.part}:{self._count}"
        event = {
            "event": fields.pop("event"),
            "id": self.last_id,
            "process": self.process,
            "clock": self.lamport,
            "time": now_ns / 1e9,
            "cause": current_cause.get(),
            **fields,
        }
        current_cause.set(self.last_id)
        return (event,), {}


class _SinkLogger:
    def __init__(self, sink: TraceSink) -> None:
        self.write = sink


class Log:
    """Android's `Slog` and `EventLog`. The lines are trace events, which `logcat` prints."""

    def __init__(self, tracer: Tracer, tag: str) -> None:
        self._tracer = tracer
        self._tag = tag

    def tagged(self, tag: str) -> "Log":
        return Log(self._tracer, tag)

    def debug(self, message: str) -> None:
        self._line("D", message)

    def info(self, message: str) -> None:
        self._line("I", message)

    def warning(self, message: str) -> None:
        self._line("W", message)

    def error(self, message: str) -> None:
        self._line("E", message)

    def event(self, tag: str, *values: int | str) -> None:
        self._tracer.emit("event_log", tag=tag, values=list(values))

    def _line(self, priority: str, message: str) -> None:
        self._tracer.emit("log", tag=self._tag, priority=priority, message=message)
