# Generated from systemserver_protos/resolution.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.common_pb2
import systemserver_protos.intent_pb2
import systemserver_protos.resolution_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_IntentResolver = systemserver_protos.resolution_pb2.DESCRIPTOR.services_by_name['IntentResolver'].methods_by_name
_IntentResolver_ResolveActivity = Method(_IntentResolver['ResolveActivity'], systemserver_protos.resolution_pb2.ActivityQuery, systemserver_protos.resolution_pb2.ResolvedActivity)
_IntentResolver_QueryActivities = Method(_IntentResolver['QueryActivities'], systemserver_protos.resolution_pb2.ActivityQuery, systemserver_protos.resolution_pb2.ResolvedActivities)
_IntentResolver_GetPreferredActivities = Method(_IntentResolver['GetPreferredActivities'], systemserver_protos.common_pb2.UserId, systemserver_protos.resolution_pb2.Preferences)
_IntentResolver_SetPreferredActivity = Method(_IntentResolver['SetPreferredActivity'], systemserver_protos.resolution_pb2.Preference, google.protobuf.empty_pb2.Empty)
_IntentResolver_ClearPreferredActivities = Method(_IntentResolver['ClearPreferredActivities'], systemserver_protos.resolution_pb2.PackagePreferences, google.protobuf.empty_pb2.Empty)
_IntentResolver_GetCrossProfileFilters = Method(_IntentResolver['GetCrossProfileFilters'], systemserver_protos.common_pb2.UserId, systemserver_protos.resolution_pb2.ForwardingRules)
_IntentResolver_AddCrossProfileFilter = Method(_IntentResolver['AddCrossProfileFilter'], systemserver_protos.resolution_pb2.ForwardingRule, google.protobuf.empty_pb2.Empty)
_IntentResolver_RemoveCrossProfileFilter = Method(_IntentResolver['RemoveCrossProfileFilter'], systemserver_protos.resolution_pb2.ForwardingRule, google.protobuf.empty_pb2.Empty)


class IntentResolverProxy(Proxy):
    async def resolve_activity(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None, asker_uid: int | None = None, include_non_default: bool | None = None) -> systemserver_protos.resolution_pb2.ResolvedActivity:
        return await self._remote.call(_IntentResolver_ResolveActivity, {'intent': intent, 'user_id': user_id, 'asker_uid': asker_uid, 'include_non_default': include_non_default})

    async def query_activities(self, *, intent: systemserver_protos.intent_pb2.Intent | None = None, user_id: int | None = None, asker_uid: int | None = None, include_non_default: bool | None = None) -> systemserver_protos.resolution_pb2.ResolvedActivities:
        return await self._remote.call(_IntentResolver_QueryActivities, {'intent': intent, 'user_id': user_id, 'asker_uid': asker_uid, 'include_non_default': include_non_default})

    async def get_preferred_activities(self, *, user_id: int | None = None) -> systemserver_protos.resolution_pb2.Preferences:
        return await self._remote.call(_IntentResolver_GetPreferredActivities, {'user_id': user_id})

    async def set_preferred_activity(self, *, user_id: int | None = None, package: str | None = None, component: str | None = None, filter: systemserver_protos.intent_pb2.IntentFilter | None = None, is_persistent: bool | None = None) -> None:
        await self._remote.call(_IntentResolver_SetPreferredActivity, {'user_id': user_id, 'package': package, 'component': component, 'filter': filter, 'is_persistent': is_persistent})

    async def clear_preferred_activities(self, *, user_id: int | None = None, package: str | None = None, is_persistent: bool | None = None) -> None:
        await self._remote.call(_IntentResolver_ClearPreferredActivities, {'user_id': user_id, 'package': package, 'is_persistent': is_persistent})

    async def get_cross_profile_filters(self, *, user_id: int | None = None) -> systemserver_protos.resolution_pb2.ForwardingRules:
        return await self._remote.call(_IntentResolver_GetCrossProfileFilters, {'user_id': user_id})

    async def add_cross_profile_filter(self, *, user_id: int | None = None, target_user_id: int | None = None, filter: systemserver_protos.intent_pb2.IntentFilter | None = None, flags: int | None = None, owner_package: str | None = None, access_level: int | None = None) -> None:
        await self._remote.call(_IntentResolver_AddCrossProfileFilter, {'user_id': user_id, 'target_user_id': target_user_id, 'filter': filter, 'flags': flags, 'owner_package': owner_package, 'access_level': access_level})

    async def remove_cross_profile_filter(self, *, user_id: int | None = None, target_user_id: int | None = None, filter: systemserver_protos.intent_pb2.IntentFilter | None = None, flags: int | None = None, owner_package: str | None = None, access_level: int | None = None) -> None:
        await self._remote.call(_IntentResolver_RemoveCrossProfileFilter, {'user_id': user_id, 'target_user_id': target_user_id, 'filter': filter, 'flags': flags, 'owner_package': owner_package, 'access_level': access_level})


class IntentResolverServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_IntentResolver_ResolveActivity, _IntentResolver_QueryActivities, _IntentResolver_GetPreferredActivities, _IntentResolver_SetPreferredActivity, _IntentResolver_ClearPreferredActivities, _IntentResolver_GetCrossProfileFilters, _IntentResolver_AddCrossProfileFilter, _IntentResolver_RemoveCrossProfileFilter,)

    @abstractmethod
    def resolve_activity(self, request: systemserver_protos.resolution_pb2.ActivityQuery) -> systemserver_protos.resolution_pb2.ResolvedActivity | Awaitable[systemserver_protos.resolution_pb2.ResolvedActivity]: ...

    @abstractmethod
    def query_activities(self, request: systemserver_protos.resolution_pb2.ActivityQuery) -> systemserver_protos.resolution_pb2.ResolvedActivities | Awaitable[systemserver_protos.resolution_pb2.ResolvedActivities]: ...

    @abstractmethod
    def get_preferred_activities(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.resolution_pb2.Preferences | Awaitable[systemserver_protos.resolution_pb2.Preferences]: ...

    @abstractmethod
    def set_preferred_activity(self, request: systemserver_protos.resolution_pb2.Preference) -> None | Awaitable[None]: ...

    @abstractmethod
    def clear_preferred_activities(self, request: systemserver_protos.resolution_pb2.PackagePreferences) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_cross_profile_filters(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.resolution_pb2.ForwardingRules | Awaitable[systemserver_protos.resolution_pb2.ForwardingRules]: ...

    @abstractmethod
    def add_cross_profile_filter(self, request: systemserver_protos.resolution_pb2.ForwardingRule) -> None | Awaitable[None]: ...

    @abstractmethod
    def remove_cross_profile_filter(self, request: systemserver_protos.resolution_pb2.ForwardingRule) -> None | Awaitable[None]: ...
