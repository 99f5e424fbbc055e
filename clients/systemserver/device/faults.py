"""`device.faults`: rules that delay, drop, hold and kill."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Self

import anyio

from systemserver.device.connection import Connection
from systemserver_binder.errors import TimedOutError
from systemserver_binder.work import backstop
from systemserver_protos.faults_pb2 import FaultStatus

RELEASE_TIMEOUT_S = 10.0


@dataclass(frozen=True)
class Fault:
    """A rule that was added, and how often it has fired."""

    id: int
    rule: str
    fired: int
    # It will not fire again.
    spent: bool

    @classmethod
    def _from_status(cls, status: FaultStatus) -> Self:
        return cls(status.id, status.text, status.fired, status.spent)


class Breakpoint:
    """What `faults.hold` gives its block."""

    def __init__(self, connection: Connection, fault: Fault) -> None:
        self._connection = connection
        self._fault = fault

    async def reached(self) -> None:
        """Returns once the call is being held."""
        client = self._connection.client
        timeout_s = client.config.timeouts.operation
        waiting = client.process.work.begin(f"waiting for a call to reach `{self._fault.rule}`")
        with waiting, backstop(timeout_s):
            await self._connection.owner.supervisor.await_fault(id=self._fault.id)
            return
        raise TimedOutError(f"no call reached `{self._fault.rule}` in {timeout_s:g} s")

    async def release(self) -> None:
        """Lets the call go on. Leaving the block does this too."""
        await self._connection.owner.supervisor.remove_fault(id=self._fault.id)


class Faults:
    """Rules that delay, drop, hold and kill."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._supervisor = connection.peers.supervisor

    async def add(self, rule: str) -> Fault:
        """Returns once it is in force: `add("delay 4s to=systemui method=OnUserSwitching")`."""
        return Fault._from_status(await self._supervisor.add_fault(text=rule))

    async def remove(self, fault: Fault | int) -> None:
        """Takes away one rule, given as `add` returned it or by its id."""
        await self._supervisor.remove_fault(id=fault.id if isinstance(fault, Fault) else fault)

    async def clear(self) -> None:
        """Removes every rule: held calls go on, partitions heal, and what they paused resumes."""
        await self._supervisor.clear_faults()

    async def heal(self) -> None:
        """Ends every partition."""
        await self.add("heal")

    @asynccontextmanager
    async def hold(
        self,
        *,
        to: str | None = None,
        from_: str | None = None,
        method: str | None = None,
        user: int | None = None,
        when: str | None = None,
        nth: int | None = None,
        times: int | None = None,
    ) -> AsyncIterator[Breakpoint]:
        """Stops the first such call before its handler, or after it, until the block ends."""
        filters = {"from": from_, "to": to, "method": method, "user": user}
        filters |= {"when": when, "nth": nth, "times": times}
        words = (f"{name}={value}" for name, value in filters.items() if value is not None)
        held = Breakpoint(self._connection, await self.add(" ".join(["hold", *words])))
        try:
            yield held
        finally:
            with anyio.move_on_after(RELEASE_TIMEOUT_S, shield=True):
                await held.release()

    async def list(self) -> list[Fault]:
        """The rules in force, with those that are spent."""
        return [Fault._from_status(each) for each in (await self._supervisor.list_faults()).rules]
