"""Making a change: store it, tell `storage` and `activity`, and broadcast it.

A notice of the change is journalled before the write, so a restarted `package` still delivers it.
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
from systemserver_services.package.epoch import Epoch, Notice
from systemserver_services.package.publisher import Publisher
from systemserver_services.package.store import Change, IntendedWrite, Store


class Changes:
    def __init__(
        self, ctx: Context, peers: Peers, store: Store, epoch: Epoch, publisher: Publisher
    ) -> None:
        self._ctx = ctx
        self._peers = peers
        self._store = store
        self._epoch = epoch
        self._notices = epoch.state.notices
        self._publisher = publisher
        self._turn = anyio.Lock()
        self._delivered = Conditions()
        self._is_delivering = False

    def recover(self) -> None:
        self._settle_uncertain_write()
        self._start_delivering()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Changes come one at a time. The block ends when everyone has been told."""
        async with self._turn:
            await self._until_delivered()
            try:
                yield
            finally:
                self._publisher.frozen.clear()
                self._start_delivering()
            await self._until_delivered()

    async def freeze(self, package: str, user_ids: Sequence[int]) -> None:
        """Android's PackageFreezer: ends the app's processes, and none starts during this turn."""
        if not user_ids:
            return
        self._add_notice(user_ids, [])
        self._epoch.save()
        self._publisher.frozen.update((user_id, package) for user_id in user_ids)
        for user_id in user_ids:
            await self._publisher.push(user_id)

    def commit(
        self,
        change: Change,
        broadcasts: Sequence[BroadcastRequest] = (),
        ending: Sequence[tuple[int, str]] = (),
    ) -> None:
        """`ending` names the apps, by user and package, whose processes must not outlive it."""
        user_ids = [*change.states, *(user_id for user_id, _ in ending)]
        notice = self._add_notice(user_ids, broadcasts)
        notice.ending = list(ending)

        def before_writing(write: IntendedWrite) -> None:
            notice.write = write
            self._epoch.save()

        try:
            self._store.commit(change, before_writing)
        except DiskError:
            if notice.write is None:
                self._notices.remove(notice)
            else:
                # A write that fails may have replaced the file all the same.
                self._store.load()
                self._settle_uncertain_write()
            raise
        self._confirm(notice)
        self._store.tidy()

    def _add_notice(
        self, user_ids: Iterable[int], broadcasts: Sequence[BroadcastRequest]
    ) -> Notice:
        state = self._epoch.state
        state.changes += 1
        requests = [each.SerializeToString() for each in broadcasts]
        notice = Notice(state.changes, list(dict.fromkeys(user_ids)), requests)
        self._notices.append(notice)
        return notice

    def _settle_uncertain_write(self) -> None:
        if not self._notices or (write := self._notices[-1].write) is None:
            return
        if self._store.was_written(write):
            self._confirm(self._notices[-1])
        else:
            self._notices.pop()
            self._epoch.save()

    def _confirm(self, notice: Notice) -> None:
        state = self._epoch.state
        for user_id, package in notice.ending:
            if user_id in state.users:
                state.generations.setdefault(user_id, {})[package] = notice.number
        notice.write, notice.ending = None, []
        self._epoch.save()

    async def _until_delivered(self) -> None:
        with waiting_for("storage and activity to hear of a change"):
            await self._delivered.wait_for(lambda: not self._notices)

    def _start_delivering(self) -> None:
        if self._notices and not self._is_delivering:
            self._is_delivering = True
            self._ctx.work.start("telling of a change to packages", self._deliver)

    async def _deliver(self) -> None:
        for user_id in dict.fromkeys(each for notice in self._notices for each in notice.user_ids):
            await self._publisher.push(user_id)
        for notice in self._notices:
            for index, request in enumerate(map(BroadcastRequest.FromString, notice.broadcasts)):
                send = partial(self._broadcast, request, f"package:{notice.number}:{index}")
                await repeat(self._ctx, "a package broadcast", send, after=SystemServerError)
        self._notices.clear()
        self._epoch.save()
        self._is_delivering = False
        self._delivered.notify()

    async def _broadcast(self, request: BroadcastRequest, once_key: str) -> None:
        if request.user_id in self._epoch.state.users:
            await self._peers.activity.broadcast_intent(
                intent=request.intent, user_id=request.user_id, once_key=once_key
            )
