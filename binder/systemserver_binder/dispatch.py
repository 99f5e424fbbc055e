"""The callee's half of every call, from either door: checks, the pool, oneway order, the trace."""

import contextvars
import functools
import inspect
import traceback
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import anyio
from google.protobuf.message import DecodeError, Message

from systemserver_binder.caller import Caller, set_current_caller
from systemserver_binder.errors import (
    DeadObjectError,
    IllegalArgumentError,
    SystemServerError,
    UnsupportedOperationError,
    describe,
    to_wire,
)
from systemserver_binder.faults import DroppedError, FaultPoints
from systemserver_binder.identity import Identity, verify_token
from systemserver_binder.link import Link, check_size
from systemserver_binder.summary import summarize
from systemserver_binder.trace import Tracer, current_cause
from systemserver_binder.work import Work, current_item, waiting_calls
from systemserver_protos.binder_pb2 import Call, Reply
from systemserver_protos.faults_pb2 import FaultRule
from systemserver_protos.rpc import AnyMethod, Servicer

SERVICE_POOL_SIZE = 31
APP_POOL_SIZE = 15
# Past these, a caller is refused as Binder refuses it when the callee's buffer is full.
ONEWAY_CALLS_QUEUED_MAX = 16_384
TWO_WAY_CALLS_QUEUED_MAX = 4096
# Of those, for one uid that is not the system's, so that its flood leaves room for the others.
TWO_WAY_CALLS_PER_UID_MAX = 1024
PLAIN_CALLER = "grpc"

_is_async = functools.lru_cache(maxsize=4096)(inspect.iscoroutinefunction)


@dataclass(slots=True)
class Transaction:
    """A call that has passed the checks."""

    call: Call
    link: Link | None
    caller: Caller
    servicer: Servicer
    method: AnyMethod
    handler: Callable[[Any], Any]
    request: Message
    answer: Callable[[Reply], None]
    may_wait: bool
    needs_slot: bool
    # The fault rules whose filters it has passed.
    rules: list[FaultRule]
    handle_event_id: str = ""

    @property
    def description(self) -> str:
        return f"{self.method.name} from {self.caller.name}"


class Dispatcher:
    def __init__(
        self,
        tracer: Tracer,
        work: Work,
        faults: FaultPoints,
        public_key: bytes,
        pool_size: int,
        open_calls: set[str],
    ) -> None:
        self._tracer = tracer
        self._work = work
        self._faults = faults
        self._public_key = public_key
        self._open_calls = open_calls
        self._pool = anyio.Semaphore(pool_size, fast_acquire=True)
        self._two_way_calls = 0
        self._two_way_calls_by_uid = Counter[int]()
        self._services: dict[str, Servicer] = {}
        self._oneway_queues: dict[int, deque[Transaction]] = {}

    def serve(self, servicer: Servicer) -> None:
        """Offers a servicer's interfaces as the process's own."""
        self._services |= dict.fromkeys(servicer.METHODS, servicer)

    def served_methods(self) -> list[AnyMethod]:
        return [servicer.METHODS[path] for path, servicer in self._services.items()]

    def submit(self, call: Call, link: Link | None, answer: Callable[[Reply], None]) -> None:
        """Takes a call from a door. `answer` gets the reply of a two-way one."""
        contextvars.copy_context().run(self._submit, call, link, answer)

    def _submit(self, call: Call, link: Link | None, answer: Callable[[Reply], None]) -> None:
        self._tracer.witness(call.clock)
        current_cause.set(call.event_id or None)
        try:
            transaction = self._admit(call, link, answer)
        except SystemServerError as error:
            self._refuse(call, answer, error)
            return
        if transaction.method.oneway:
            self._queue_oneway(transaction)
        elif not transaction.may_wait and (self._pool.value or not transaction.needs_slot):
            self._run_at_once(transaction)
        elif not self._has_room_for(transaction.caller.identity):
            self._refuse(call, answer, self._overflow("two-way"))
        else:
            self._two_way_calls += 1
            self._two_way_calls_by_uid[transaction.caller.identity.uid] += 1
            self._start(transaction, functools.partial(self._run_two_way, transaction))

    def _has_room_for(self, caller: Identity) -> bool:
        has_share = self._two_way_calls_by_uid[caller.uid] < TWO_WAY_CALLS_PER_UID_MAX
        return self._two_way_calls < TWO_WAY_CALLS_QUEUED_MAX and (has_share or caller.is_system)

    def _admit(self, call: Call, link: Link | None, answer: Callable[[Reply], None]) -> Transaction:
        servicer = self._find(call, link)
        method = servicer.METHODS[call.method]
        if link is None:
            caller = Caller(PLAIN_CALLER, verify_token(self._public_key, call.token), 0, None)
        else:
            peer = link.peer
            identity = verify_token(self._public_key, call.token) if call.token else peer.identity
            caller = Caller(peer.name, identity, peer.pid, link)
        caller.identity.require(method.permission, method.name)
        check_size(f"the request for {method.name}", len(call.request), oneway=method.oneway)
        try:
            request = method.request.FromString(call.request)
        except DecodeError as error:
            raise IllegalArgumentError(f"cannot parse the request for {method.name}") from error
        handler = getattr(servicer, method.handler_name)
        may_wait = _is_async(getattr(handler, "__func__", handler))
        is_nested = not self._open_calls.isdisjoint(call.waiting_calls)
        # On Android that is a plain call within system_server. Were it to need a slot, two services
        # whose pools are full of calls to each other would wait for ever.
        is_quick_and_internal = (
            not may_wait and bool(caller.identity.process) and caller.identity.is_system
        )
        needs_slot = not (method.oneway or method.control or is_nested or is_quick_and_internal)
        rules = []
        if self._faults.call_rules and not method.control:
            rules = self._faults.rules_for_call(caller.name, method, request)
            may_wait |= bool(rules)
        return Transaction(
            call,
            link,
            caller,
            servicer,
            method,
            handler,
            request,
            answer,
            may_wait,
            needs_slot,
            rules,
        )

    def _find(self, call: Call, link: Link | None) -> Servicer:
        if link is None or not call.object_id:
            servicer = self._services.get(call.method)
        elif (servicer := link.objects.get(call.object_id)) is None:
            raise DeadObjectError(f"{self._tracer.process} has withdrawn this callback object")
        if servicer is None or call.method not in servicer.METHODS:
            raise UnsupportedOperationError(f"{self._tracer.process} has no {call.method[:200]}")
        return servicer

    def _queue_oneway(self, transaction: Transaction) -> None:
        link, key = transaction.link, id(transaction.servicer)
        queue = self._oneway_queues.get(key)
        if queue is not None and len(queue) >= ONEWAY_CALLS_QUEUED_MAX:
            self._refuse(transaction.call, transaction.answer, self._overflow("oneway"))
            if link is not None:
                link.reset()
            return
        transaction.answer(Reply(id=transaction.call.id))
        if queue is None and not transaction.may_wait:
            self._run_at_once(transaction)
            return
        if link is not None:
            link.oneway_received()
        if queue is None:
            queue = self._oneway_queues[key] = deque()
            self._start(transaction, functools.partial(self._drain_oneway_queue, key))
        queue.append(transaction)

    def _start(self, transaction: Transaction, task: Callable[[], Any]) -> None:
        if transaction.method.control:
            self._work.start_background(task)
        else:
            self._work.start(transaction.description, task).is_handler = True

    async def _drain_oneway_queue(self, key: int) -> None:
        queue = self._oneway_queues[key]
        while queue:
            transaction = queue.popleft()
            if (item := current_item.get()) is not None:
                item.restart(transaction.description)
            current_cause.set(transaction.call.event_id or None)
            await self._run(transaction)
            if transaction.link is not None:
                transaction.link.oneway_handled()
        del self._oneway_queues[key]

    async def _run_two_way(self, transaction: Transaction) -> None:
        waiting_calls.set(tuple(transaction.call.waiting_calls))
        if transaction.needs_slot:
            if not self._pool.value:
                call_id, method = transaction.call.event_id, transaction.method.name
                self._tracer.emit("pool_full", call=call_id, method=method)
            async with self._pool:
                await self._run(transaction)
        else:
            await self._run(transaction)
        self._two_way_calls -= 1
        self._two_way_calls_by_uid[transaction.caller.identity.uid] -= 1

    async def _run(self, transaction: Transaction) -> None:
        refusal = await self._suffer_faults(transaction, "before") or _gone_stale(transaction)
        if refusal is not None:
            self._refuse(transaction.call, transaction.answer, refusal)
            return
        self._begin(transaction)
        try:
            response = transaction.handler(transaction.request)
            if inspect.isawaitable(response):
                response = await response
        except Exception as error:
            response = error
        fault = await self._suffer_faults(transaction, "after")
        # No fault may hide a handler's bug.
        is_bug = isinstance(response, Exception) and not isinstance(response, SystemServerError)
        self._finish(transaction, response if fault is None or is_bug else fault)

    async def _suffer_faults(self, transaction: Transaction, when: str) -> SystemServerError | None:
        if not transaction.rules:
            return None
        method, link = transaction.method, transaction.link
        fault = await self._faults.at_call(
            transaction.rules, when, transaction.caller.name, method, transaction.call.event_id
        )
        if isinstance(fault, DroppedError) and method.oneway and link is not None:
            link.reset()
        return fault

    def _run_at_once(self, transaction: Transaction) -> None:
        """A handler that cannot wait needs no task, and is over before its slot is missed."""
        self._begin(transaction)
        try:
            response = transaction.handler(transaction.request)
        except Exception as error:
            response = error
        self._finish(transaction, response)

    def _begin(self, transaction: Transaction) -> None:
        set_current_caller(transaction.caller)
        call, method = transaction.call, transaction.method
        if method.control:
            return
        # A caller from outside keeps no trace, so its arguments would be in nobody's.
        origin = (
            {"call": call.event_id} if call.event_id else {"args": summarize(transaction.request)}
        )
        transaction.handle_event_id = self._tracer.emit(
            "handle",
            caller=transaction.caller.name,
            uid=transaction.caller.identity.uid,
            interface=method.interface,
            method=method.name,
            oneway=method.oneway,
            object=call.object_id,
            pooled=transaction.needs_slot,
            **origin,
        )

    def _finish(self, transaction: Transaction, response: Message | Exception | None) -> None:
        call, method = transaction.call, transaction.method
        reply, outcome = _make_reply(transaction, response)
        if not method.control or "traceback" in outcome:
            event = "handled" if method.oneway else "reply"
            reply.event_id = self._tracer.emit(
                event,
                call=call.event_id,
                handle=transaction.handle_event_id,
                method=method.name,
                **outcome,
            )
        if not method.oneway:
            transaction.answer(reply)

    def _refuse(self, call: Call, answer: Callable[[Reply], None], error: Exception) -> None:
        method = call.method.rpartition("/")[2][:200]
        event_id = self._tracer.emit(
            "refused", call=call.event_id, method=method, error=describe(error)
        )
        answer(Reply(id=call.id, error=to_wire(error), event_id=event_id))

    def _overflow(self, kind: str) -> DeadObjectError:
        return DeadObjectError(f"{self._tracer.process} has too many {kind} calls queued")


def _gone_stale(transaction: Transaction) -> DeadObjectError | None:
    """What may have changed while the call waited for its turn."""
    link, object_id = transaction.link, transaction.call.object_id
    if link is not None and link.is_superseded:
        return DeadObjectError(f"the link from {transaction.caller.name} has been replaced")
    if link is not None and object_id and object_id not in link.objects:
        return DeadObjectError("the callback object has been withdrawn")
    return None


def _make_reply(
    transaction: Transaction, response: Message | Exception | None
) -> tuple[Reply, dict[str, object]]:
    """The reply, and what the trace says about it."""
    reply, method = Reply(id=transaction.call.id), transaction.method
    if response is None:
        return reply, {}
    if isinstance(response, Message):
        try:
            reply.response = response.SerializeToString()
            check_size(f"the reply of {method.name}", len(reply.response))
            return reply, {} if method.control else {"result": summarize(response)}
        except SystemServerError as error:
            reply.ClearField("response")
            response = error
    reply.error.CopyFrom(to_wire(response))
    outcome: dict[str, object] = {"error": describe(response)}
    if not isinstance(response, SystemServerError):
        outcome["traceback"] = "".join(traceback.format_exception(response))
    return reply, outcome
