# Generated from systemserver_protos/resolution.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable

import systemserver_protos.intent_pb2
import systemserver_protos.resolution_pb2
from systemserver_protos.rpc import Method, Proxy, Servicer

_IntentResolver = systemserver_protos.resolution_pb2.DESCRIPTOR.services_by_name['IntentResolver'].methods_by_name
_IntentResolver_ResolveActivity = Method(_IntentResolver['ResolveActivity'], systemserver_protos.resolution_pb2.ActivityQuery, systemserver_protos.resolution_pb2.ResolvedActivity)


class IntentResolverProxy(Proxy):
    async def resolve_activity(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None, asker_uid: int | None = None) -> systemserver_protos.resolution_pb2.ResolvedActivity:
        return await self._remote.call(_IntentResolver_ResolveActivity, {'intent': intent, 'user_id': user_id, 'asker_uid': asker_uid})


class IntentResolverServicer(Servicer, ABC):
    INTERFACE_METHODS = (_IntentResolver_ResolveActivity,)

    @abstractmethod
    def resolve_activity(self, request: systemserver_protos.resolution_pb2.ActivityQuery) -> systemserver_protos.resolution_pb2.ResolvedActivity | Awaitable[systemserver_protos.resolution_pb2.ResolvedActivity]: ...
