"""Calling content providers, from an app or from outside."""

from collections.abc import Mapping

from systemserver_protos.apps_pb2 import ProviderResult
from systemserver_services.api.intents import ExtraValue, pack_extras, unpack_extras
from systemserver_services.api.peers import Peers

Row = dict[str, ExtraValue]
Values = Mapping[str, ExtraValue]


class ContentResolver:
    """`content://AUTHORITY/PATH` is the caller's own user's provider.

    `content://10@AUTHORITY/PATH` is user 10's, and needs INTERACT_ACROSS_USERS from any other.
    """

    def __init__(self, peers: Peers) -> None:
        self._apps = peers.apps

    async def query(self, uri: str, where: Values | None = None) -> list[Row]:
        return [unpack_extras(row.values) for row in (await self._call(uri, "query", where)).rows]

    async def insert(self, uri: str, values: Values) -> str:
        """Returns the new row's URI."""
        return (await self._call(uri, "insert", values)).uri

    async def update(self, uri: str, values: Values) -> int:
        """Returns how many rows have changed."""
        return (await self._call(uri, "update", values)).count

    async def delete(self, uri: str, where: Values | None = None) -> int:
        return (await self._call(uri, "delete", where)).count

    async def call(self, uri: str, method: str, values: Values | None = None) -> Row:
        """A method of the provider's own."""
        rows = (await self._call(uri, "call", values, method)).rows
        return unpack_extras(rows[0].values) if rows else {}

    async def _call(
        self, uri: str, operation: str, values: Values | None, method: str = ""
    ) -> ProviderResult:
        return await self._apps.call_content_provider(
            uri=uri, operation=operation, method=method, values=pack_extras(values or {})
        )
