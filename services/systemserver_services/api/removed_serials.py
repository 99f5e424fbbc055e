"""Lets a service refuse a step that arrives after its user was removed."""

from systemserver_binder.context import Context
from systemserver_binder.errors import (
    IllegalArgumentError,
)


class RemovedSerials:
    """They are forgotten at the next boot, because no call outlives an epoch."""

    def __init__(self, ctx: Context) -> None:
        self._journal = ctx.journal("removed", list[int])
        self._serials = self._journal.load() or []

    def add(self, serial: int) -> None:
        if serial not in self._serials:
            self._serials.append(serial)
            self._journal.save(self._serials)

    def refuse(self, serial: int) -> None:
        if serial in self._serials:
            raise IllegalArgumentError(f"the user with serial number {serial} has been removed")
