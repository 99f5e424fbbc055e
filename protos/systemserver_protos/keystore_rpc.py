# Generated from systemserver_protos/keystore.proto. DO NOT EDIT.
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable
from typing import ClassVar

import google.protobuf.empty_pb2
import systemserver_protos.keystore_pb2
from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer

_Keystore = systemserver_protos.keystore_pb2.DESCRIPTOR.services_by_name['Keystore'].methods_by_name
_Keystore_GenerateKey = Method(_Keystore['GenerateKey'], systemserver_protos.keystore_pb2.NewKey, google.protobuf.empty_pb2.Empty)
_Keystore_Encrypt = Method(_Keystore['Encrypt'], systemserver_protos.keystore_pb2.KeyOperation, systemserver_protos.keystore_pb2.KeyOutput)
_Keystore_Decrypt = Method(_Keystore['Decrypt'], systemserver_protos.keystore_pb2.KeyOperation, systemserver_protos.keystore_pb2.KeyOutput)
_Keystore_ListAliases = Method(_Keystore['ListAliases'], google.protobuf.empty_pb2.Empty, systemserver_protos.keystore_pb2.KeyAliases)
_Keystore_DeleteKey = Method(_Keystore['DeleteKey'], systemserver_protos.keystore_pb2.KeyAlias, google.protobuf.empty_pb2.Empty)


class KeystoreProxy(Proxy):
    async def generate_key(self, *, alias: str | None = None, ce_bound: bool | None = None) -> None:
        await self._remote.call(_Keystore_GenerateKey, {'alias': alias, 'ce_bound': ce_bound})

    async def encrypt(self, *, alias: str | None = None, content: bytes | None = None) -> systemserver_protos.keystore_pb2.KeyOutput:
        return await self._remote.call(_Keystore_Encrypt, {'alias': alias, 'content': content})

    async def decrypt(self, *, alias: str | None = None, content: bytes | None = None) -> systemserver_protos.keystore_pb2.KeyOutput:
        return await self._remote.call(_Keystore_Decrypt, {'alias': alias, 'content': content})

    async def list_aliases(self) -> systemserver_protos.keystore_pb2.KeyAliases:
        return await self._remote.call(_Keystore_ListAliases, {})

    async def delete_key(self, *, alias: str | None = None) -> None:
        await self._remote.call(_Keystore_DeleteKey, {'alias': alias})


class KeystoreServicer(Servicer, ABC):
    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = (_Keystore_GenerateKey, _Keystore_Encrypt, _Keystore_Decrypt, _Keystore_ListAliases, _Keystore_DeleteKey,)

    @abstractmethod
    def generate_key(self, request: systemserver_protos.keystore_pb2.NewKey) -> None | Awaitable[None]: ...

    @abstractmethod
    def encrypt(self, request: systemserver_protos.keystore_pb2.KeyOperation) -> systemserver_protos.keystore_pb2.KeyOutput | Awaitable[systemserver_protos.keystore_pb2.KeyOutput]: ...

    @abstractmethod
    def decrypt(self, request: systemserver_protos.keystore_pb2.KeyOperation) -> systemserver_protos.keystore_pb2.KeyOutput | Awaitable[systemserver_protos.keystore_pb2.KeyOutput]: ...

    @abstractmethod
    def list_aliases(self, request: google.protobuf.empty_pb2.Empty) -> systemserver_protos.keystore_pb2.KeyAliases | Awaitable[systemserver_protos.keystore_pb2.KeyAliases]: ...

    @abstractmethod
    def delete_key(self, request: systemserver_protos.keystore_pb2.KeyAlias) -> None | Awaitable[None]: ...
