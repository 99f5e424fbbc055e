"""Making a change: store it, tell `storage` and `activity`, and broadcast it.

What others are owed is journalled before the write, so a restarted `package` pays it.
"""

from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import asynccontextmanager
from functools import partial

import anyio

from systemserver_binder.work import waiting_for
from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_services.api import (
    Conditions,
    Context,
    DiskError,
    Peers,
    SystemServerError,
    repeat,
)
from systemserver_services.package.courier import Courier
from systemserver_services.package.epoch import Debt, Epoch
from systemserver_services.package.store import Change, Store, Witness


class Changes:
    def __init__(
        self, ctx: Context, peers: Peers, store: Store, epoch: Epoch, courier: Courier
    ) -> None:
        self._ctx = ctx
        self._peers = peers
        self._store = store
        self._epoch = epoch
        self._debts = epoch.state.debts
        self._courier = courier
        self._turn = anyio.Lock()
        self._paid = Conditions()
        self._is_paying = False

    def recover(self) -> None:
        self._resolve_doubt()
        self._start_paying()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Changes come one at a time. The block ends when everyone has been told."""
        async with self._turn:
            await self._until_paid()
            try:
                yield
            finally:
                self._courier.frozen.clear()
                self._start_paying()
            await self._until_paid()

    async def freeze(self, package: str, user_ids: Sequence[int]) -> None:
        """Android's PackageFreezer: ends the app's processes, and none starts during this turn."""
        if not user_ids:
            return
        self._owe(user_ids, [])
        self._epoch.save()
        self._courier.frozen.update((user_id, package) for user_id in user_ids)
        for user_id in user_ids:
            await self._courier.push(user_id)

    def commit(
        self,
        change: Change,
        broadcasts: Sequence[BroadcastRequest] = (),
        ending: Sequence[tuple[int, str]] = (),
    ) -> None:
        """`ending` names the apps, by user and package, whose processes must not outlive it."""
        user_ids = [*change.states, *(user_id for user_id, _ in ending)]
        debt = self._owe(user_ids, broadcasts)
        debt.ending = list(ending)

        def before_writing(witness: Witness) -> None:
            debt.witness = witness
            self._epoch.save()

        try:
            self._store.commit(change, before_writing)
        except DiskError:
            if debt.witness is None:
                self._debts.remove(debt)
            else:
                # A write that fails may have replaced the file all the same.
                self._store.load()
                self._resolve_doubt()
            raise
        self._confirm(debt)
        self._store.tidy()

    def _owe(self, user_ids: Iterable[int], broadcasts: Sequence[BroadcastRequest]) -> Debt:
        state = self._epoch.state
        state.changes += 1
        requests = [each.SerializeToString() for each in broadcasts]
        debt = Debt(state.changes, list(dict.fromkeys(user_ids)), requests)
        self._debts.append(debt)
        return debt

    def _resolve_doubt(self) -> None:
        if not self._debts or (witness := self._debts[-1].witness) is None:
            return
        if self._store.was_made(witness):
            self._confirm(self._debts[-1])
        else:
            self._debts.pop()
            self._epoch.save()

    def _confirm(self, debt: Debt) -> None:
        state = self._epoch.state
        for user_id, package in debt.ending:
            if user_id in state.users:
                state.generations.setdefault(user_id, {})[package] = debt.number
        debt.witness, debt.ending = None, []
        self._epoch.save()

    async def _until_paid(self) -> None:
        with waiting_for("storage and activity to hear of a change"):
            await self._paid.wait_for(lambda: not self._debts)

    def _start_paying(self) -> None:
        if self._debts and not self._is_paying:
            self._is_paying = True
            self._ctx.work.start("telling of a change to packages", self._pay)

    async def _pay(self) -> None:
        for user_id in dict.fromkeys(each for debt in self._debts for each in debt.user_ids):
            await self._courier.push(user_id)
        for debt in self._debts:
            for index, request in enumerate(map(BroadcastRequest.FromString, debt.broadcasts)):
                send = partial(self._broadcast, request, f"package:{debt.number}:{index}")
                await repeat(self._ctx, "a package broadcast", send, after=SystemServerError)
        self._debts.clear()
        self._epoch.save()
        self._is_paying = False
        self._paid.notify()

    async def _broadcast(self, request: BroadcastRequest, once_key: str) -> None:
        if request.user_id in self._epoch.state.users:
            await self._peers.activity.broadcast_intent(
                intent=request.intent, user_id=request.user_id, once_key=once_key
            )
