"""A device's trace, as a script or a test holds it."""

import os
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from systemserver.replacing import replacing
from systemserver.tracing.events import Event
from systemserver.tracing.file_format import (
    check_header,
    read_events,
    require_whole,
    requiring_fields,
    write_events,
)
from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.hints import nearest

if TYPE_CHECKING:
    from systemserver.checker.checking import Verdict
    from systemserver.checker.rule import Rule
    from systemserver.tracing.operations import Operation

Format = Literal["html", "perfetto", "mermaid"]
FORMATS_BY_SUFFIX: dict[str, Format] = {".html": "html", ".pftrace": "perfetto", ".mmd": "mermaid"}


class Trace:
    """What happened on a device. Iterate it, as often as you like, for its events."""

    def __init__(self, read: Callable[[], Iterator[Event]]) -> None:
        self._read = read

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Opens a saved trace. The events are read when they are needed, not kept in memory."""
        file = Path(path)
        check_header(file)
        return cls(lambda: read_events(file))

    @classmethod
    def _spool(cls, events: Iterable[Event]) -> Self:
        """Copies events to a file of the trace's own, so that it outlives their source."""
        with tempfile.NamedTemporaryFile(prefix="trace-", suffix=".jsonl", delete=False) as file:
            trace = cls(lambda: read_events(Path(file.name)))
            weakref.finalize(trace, os.unlink, file.name)
            write_events(events, file.file)
        return trace

    def __iter__(self) -> Iterator[Event]:
        # A generator, so that an iterator keeps the trace, and with it a spooled file, alive.
        yield from self._read()

    def events(self, event: str | None = None, /, **fields: object) -> list[Event]:
        """The events of that kind with those fields: `events("call", method="SwitchUser")`."""
        wanted = fields if event is None else {"event": event, **fields}
        return [e for e in self if all(e.get(name) == value for name, value in wanted.items())]

    def operations(self, kind: str | None = None) -> "list[Operation]":
        """Its boots, switches, starts, stops, creations, removals and broadcasts, in order.

        It raises `DamagedTraceError` if the trace is not whole.
        """
        from systemserver.tracing.graph import EventGraph
        from systemserver.tracing.operations import OPERATION_KINDS, operations_in

        if kind is not None and kind not in OPERATION_KINDS:
            raise IllegalArgumentError(
                f"no operation is a {kind!r}; {nearest(kind, OPERATION_KINDS)}"
            )
        with requiring_fields():
            graph = EventGraph(self)
            require_whole(graph.damage)
            return [each for each in operations_in(graph) if kind in (None, each.kind)]

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        format: Format | None = None,
        operation: "Operation | int | str | None" = None,
    ) -> None:
        """Writes it for people to read. `operation` picks one: itself, 3, "switch" or "stop:10".

        The suffix picks the format: .html, .pftrace or .mmd. Of a trace that is not whole it writes
        what there is, and then raises `DamagedTraceError`.
        """
        from systemserver.tracing.exporting import write_view

        format = format or FORMATS_BY_SUFFIX.get(Path(path).suffix)
        if format is None:
            raise IllegalArgumentError(
                f"{path} does not end in .html, .pftrace or .mmd; give format=, "
                "or use `save` for the events themselves"
            )
        name = None if operation is None else str(getattr(operation, "number", operation))
        with requiring_fields(), replacing(path) as file:
            damage = write_view(self, format, file, operation=name)
        require_whole(damage)

    def verdict(self, *more_rules: "type[Rule]") -> "Verdict":
        """What the checker makes of it: passed, failed, or unknown if the trace is not whole."""
        # The checker is itself a reader of traces.
        from systemserver.checker.checking import judge

        return judge(self, more_rules)

    def check(self, *more_rules: "type[Rule]") -> None:
        """Raises `InvariantError` unless it passes the built-in rules, and those given."""
        from systemserver.checker.checking import InvariantError

        __tracebackhide__ = True
        if (verdict := self.verdict(*more_rules)).status != "passed":
            raise InvariantError(verdict)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as JSON Lines, for `Trace.load` and `systemserver trace`."""
        with replacing(path) as file:
            write_events(self, file)
