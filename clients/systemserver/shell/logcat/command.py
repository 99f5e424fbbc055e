"""The `logcat` command."""

from collections.abc import Iterable, Iterator
from contextlib import aclosing
from datetime import datetime

from systemserver.shell.invocation import Invocation
from systemserver.shell.logcat.entries import Entry, EntryReader
from systemserver.shell.logcat.options import USAGE, Options, parse_options
from systemserver.shell.logcat.selection import Start, parse_start
from systemserver_binder.identity import Identity


async def logcat(call: Invocation) -> int:
    options = parse_options(call.args.rest())
    if options.wants_help:
        await call.out.write(USAGE)
        return 0
    # Without it Android shows a uid its own lines, and only the system writes any here.
    Identity(call.device.uid).require("READ_LOGS", "using the log")
    if options.clears:
        await call.device.clear_log(options.buffers)
    else:
        await _print_log(call, options)
    return 0


async def _print_log(call: Invocation, options: Options) -> None:
    reader = EntryReader(options.buffers)
    async with aclosing(call.device.follow_trace_in_batches()) as batches:
        past = reader.read(await anext(batches))
        start = Start()
        if options.start is not None:
            latest = past[-1].time if past else reader.powered_on
            start = parse_start(options.start, latest.year)
        # As on Android, the count is taken before the filters apply.
        if start.last_count is not None:
            past = past[-start.last_count :]
        printer = _Printer(options, start.since)
        await call.out.lines(printer.lines(past))
        if not options.follows:
            return
        async for batch in batches:
            # A clear does not take back the lines that a follower was about to print.
            events = (event for event in batch if event["event"] != "logcat_cleared")
            await call.out.lines(printer.lines(reader.read(events)))


class _Printer:
    def __init__(self, options: Options, since: datetime) -> None:
        self._options = options
        self._since = since
        self._begun_buffers: set[str] = set()

    def lines(self, entries: Iterable[Entry]) -> Iterator[str]:
        for entry in entries:
            if entry.time < self._since or not self._options.filters.allow(entry):
                continue
            if entry.buffer not in self._begun_buffers:
                self._begun_buffers.add(entry.buffer)
                yield f"--------- beginning of {entry.buffer}"
            yield from self._options.format.lines(entry)
