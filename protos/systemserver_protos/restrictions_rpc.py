# Generated from systemserver_protos/restrictions.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.common_pb2
import systemserver_protos.restrictions_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_UserRestrictions = systemserver_protos.restrictions_pb2.DESCRIPTOR.services_by_name['UserRestrictions'].methods_by_name
_UserRestrictions_GetUserRestrictions = Method(_UserRestrictions['GetUserRestrictions'], systemserver_protos.common_pb2.UserId, systemserver_protos.restrictions_pb2.RestrictionLayers)
_UserRestrictions_SetUserRestriction = Method(_UserRestrictions['SetUserRestriction'], systemserver_protos.restrictions_pb2.RestrictionChange, google.protobuf.empty_pb2.Empty)
_UserRestrictions_SetPolicyRestriction = Method(_UserRestrictions['SetPolicyRestriction'], systemserver_protos.restrictions_pb2.PolicyRestrictionChange, google.protobuf.empty_pb2.Empty)
_UserRestrictions_ClearPolicyRestrictions = Method(_UserRestrictions['ClearPolicyRestrictions'], systemserver_protos.common_pb2.UserKey, google.protobuf.empty_pb2.Empty)
_UserRestrictions_GetDefaultGuestRestrictions = Method(_UserRestrictions['GetDefaultGuestRestrictions'], google.protobuf.empty_pb2.Empty, systemserver_protos.restrictions_pb2.RestrictionKeys)
_UserRestrictions_SetDefaultGuestRestrictions = Method(_UserRestrictions['SetDefaultGuestRestrictions'], systemserver_protos.restrictions_pb2.RestrictionKeys, google.protobuf.empty_pb2.Empty)
_UserRestrictions_GetApplicationRestrictions = Method(_UserRestrictions['GetApplicationRestrictions'], systemserver_protos.restrictions_pb2.ApplicationKey, systemserver_protos.restrictions_pb2.Bundle)
_UserRestrictions_SetApplicationRestrictions = Method(_UserRestrictions['SetApplicationRestrictions'], systemserver_protos.restrictions_pb2.ApplicationRestrictions, google.protobuf.empty_pb2.Empty)


class UserRestrictionsProxy(Proxy):
    async def get_user_restrictions(self, *, user_id: int | None = None) -> systemserver_protos.restrictions_pb2.RestrictionLayers:
        return await self._remote.call(_UserRestrictions_GetUserRestrictions, {'user_id': user_id})

    async def set_user_restriction(self, *, user_id: int | None = None, key: str | None = None, value: bool | None = None) -> None:
        await self._remote.call(_UserRestrictions_SetUserRestriction, {'user_id': user_id, 'key': key, 'value': value})

    async def set_policy_restriction(self, *, user_id: int | None = None, key: str | None = None, value: bool | None = None, owner: str | None = None) -> None:
        await self._remote.call(_UserRestrictions_SetPolicyRestriction, {'user_id': user_id, 'key': key, 'value': value, 'owner': owner})

    async def clear_policy_restrictions(self, *, user_id: int | None = None, serial: int | None = None) -> None:
        await self._remote.call(_UserRestrictions_ClearPolicyRestrictions, {'user_id': user_id, 'serial': serial})

    async def get_default_guest_restrictions(self) -> systemserver_protos.restrictions_pb2.RestrictionKeys:
        return await self._remote.call(_UserRestrictions_GetDefaultGuestRestrictions, {})

    async def set_default_guest_restrictions(self, *, keys: Iterable[str] | None = None) -> None:
        await self._remote.call(_UserRestrictions_SetDefaultGuestRestrictions, {'keys': keys})

    async def get_application_restrictions(self, *, user_id: int | None = None, package: str | None = None) -> systemserver_protos.restrictions_pb2.Bundle:
        return await self._remote.call(_UserRestrictions_GetApplicationRestrictions, {'user_id': user_id, 'package': package})

    async def set_application_restrictions(self, *, user_id: int | None = None, package: str | None = None, restrictions: systemserver_protos.restrictions_pb2.Bundle | None = None) -> None:
        await self._remote.call(_UserRestrictions_SetApplicationRestrictions, {'user_id': user_id, 'package': package, 'restrictions': restrictions})


class UserRestrictionsServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_UserRestrictions_GetUserRestrictions, _UserRestrictions_SetUserRestriction, _UserRestrictions_SetPolicyRestriction, _UserRestrictions_ClearPolicyRestrictions, _UserRestrictions_GetDefaultGuestRestrictions, _UserRestrictions_SetDefaultGuestRestrictions, _UserRestrictions_GetApplicationRestrictions, _UserRestrictions_SetApplicationRestrictions,)

    @abstractmethod
    def get_user_restrictions(self, request: systemserver_protos.common_pb2.UserId) -> systemserver_protos.restrictions_pb2.RestrictionLayers | Awaitable[systemserver_protos.restrictions_pb2.RestrictionLayers]: ...

    @abstractmethod
    def set_user_restriction(self, request: systemserver_protos.restrictions_pb2.RestrictionChange) -> None | Awaitable[None]: ...

    @abstractmethod
    def set_policy_restriction(self, request: systemserver_protos.restrictions_pb2.PolicyRestrictionChange) -> None | Awaitable[None]: ...

    @abstractmethod
    def clear_policy_restrictions(self, request: systemserver_protos.common_pb2.UserKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_default_guest_restrictions(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.restrictions_pb2.RestrictionKeys | Awaitable[systemserver_protos.restrictions_pb2.RestrictionKeys]: ...

    @abstractmethod
    def set_default_guest_restrictions(self, request: systemserver_protos.restrictions_pb2.RestrictionKeys) -> None | Awaitable[None]: ...

    @abstractmethod
    def get_application_restrictions(self, request: systemserver_protos.restrictions_pb2.ApplicationKey) -> systemserver_protos.restrictions_pb2.Bundle | Awaitable[systemserver_protos.restrictions_pb2.Bundle]: ...

    @abstractmethod
    def set_application_restrictions(self, request: systemserver_protos.restrictions_pb2.ApplicationRestrictions) -> None | Awaitable[None]: ...
