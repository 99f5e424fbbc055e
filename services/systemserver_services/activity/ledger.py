"""Commits `activity`'s state, together with the trace events that tell of each change."""

from systemserver_services.activity.state import Note, State
from systemserver_services.api import Conditions, Context


class Ledger:
    """A change and its events are journalled as one, and the events are written afterwards.

    A successor cannot know whether they were, so it writes them again as repeats. Their numbers
    let a reader count each exactly once, wherever the kill fell.
    """

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._journal = ctx.journal("state", State)
        self._uncommitted: list[Note] = []
        self.changed = Conditions()
        self.state = self._journal.load() or State()
        for note in self.state.notes:
            ctx.trace.emit(note.event, note=note.number, repeat=True, **note.fields)

    def note(self, event: str, **fields: object) -> None:
        self.state.note_count += 1
        self._uncommitted.append(Note(self.state.note_count, event, fields))

    def commit(self) -> None:
        self.state.notes, self._uncommitted = self._uncommitted, []
        self._journal.save(self.state)
        for note in self.state.notes:
            self._ctx.trace.emit(note.event, note=note.number, **note.fields)
        self.changed.notify()
