"""`device.restrictions`: what users may not do, and what is configured for their apps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from systemserver.device.connection import Connection
from systemserver_protos.restrictions_pb2 import Bundle, BundleArray, BundleEntry, StringArray
from systemserver_services.api import IllegalArgumentError

Owner = Literal["device", "profile", "organization"]
NESTING_MAX = 16


@dataclass(frozen=True)
class RestrictionLayers:
    """A user's restrictions, by who set them."""

    base: frozenset[str]
    global_policy: frozenset[str]
    local_policy: frozenset[str]
    # Who set those of the two policy layers.
    by_device_owner: frozenset[str]
    by_profile_owner: frozenset[str]

    @property
    def effective(self) -> frozenset[str]:
        """Those in force: the three layers together."""
        return self.base | self.global_policy | self.local_policy

    def sources(self, key: str) -> int:
        """Who set a key, as Android's bits: 1 the system, 2 device owner, 4 profile owner."""
        layers = {1: self.base, 2: self.by_device_owner, 4: self.by_profile_owner}
        return sum(bit for bit, keys in layers.items() if key in keys)


class Restrictions:
    """A key is Android's, such as "no_add_user". An unknown one is refused."""

    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.restrictions

    async def get(self, user_id: int) -> frozenset[str]:
        """The restrictions in force for a user."""
        return (await self.layers(user_id)).effective

    async def layers(self, user_id: int) -> RestrictionLayers:
        """A user's restrictions, by who set them."""
        found = await self._service.get_user_restrictions(user_id=user_id)
        return RestrictionLayers(
            frozenset(found.base),
            frozenset(found.global_policy),
            frozenset(found.local_policy),
            frozenset(found.by_device_owner),
            frozenset(found.by_profile_owner),
        )

    async def set(self, user_id: int, key: str, value: bool = True) -> None:
        """Sets or clears a restriction in the base layer, as `pm set-user-restriction` does."""
        await self._service.set_user_restriction(user_id=user_id, key=key, value=value)

    async def set_by_policy(
        self, user_id: int, key: str, value: bool = True, *, owner: Owner
    ) -> None:
        """As that kind of owner in that user would. The key decides whether it is for all users."""
        await self._service.set_policy_restriction(
            user_id=user_id, key=key, value=value, owner=owner
        )

    async def guest_defaults(self) -> frozenset[str]:
        """The restrictions that a new guest gets."""
        return frozenset((await self._service.get_default_guest_restrictions()).keys)

    async def set_guest_defaults(self, keys: Iterable[str]) -> None:
        """Sets the restrictions of new guests, and of those that exist."""
        wanted = [keys] if isinstance(keys, str) else sorted(keys)
        await self._service.set_default_guest_restrictions(keys=wanted)

    async def for_app(self, user_id: int, package: str) -> dict[str, Any]:
        """The values that `set_for_app` stored for an app in a user."""
        found = await self._service.get_application_restrictions(user_id=user_id, package=package)
        return _unpack(found)

    async def set_for_app(self, user_id: int, package: str, values: Mapping[str, Any]) -> None:
        """Replaces an app's managed configuration in a user.

        A value is a bool, an int, a str, a list of str, such a mapping, or a list of those.
        """
        await self._service.set_application_restrictions(
            user_id=user_id, package=package, restrictions=_pack(values, 1)
        )


def _pack(values: Mapping[str, Any], depth: int) -> Bundle:
    if depth > NESTING_MAX:
        raise IllegalArgumentError(f"bundles can be nested {NESTING_MAX} deep at most")
    try:
        return Bundle(entries=[_pack_entry(key, value, depth) for key, value in values.items()])
    except (TypeError, ValueError) as error:
        raise IllegalArgumentError(f"these restrictions cannot be sent: {error}") from error


def _pack_entry(key: str, value: object, depth: int) -> BundleEntry:
    match value:
        case bool():
            return BundleEntry(key=key, bool_value=value)
        case int():
            return BundleEntry(key=key, int_value=value)
        case str():
            return BundleEntry(key=key, string_value=value)
        case Mapping():
            return BundleEntry(key=key, bundle=_pack(value, depth + 1))
        case list() | tuple() if all(isinstance(item, str) for item in value):
            return BundleEntry(key=key, strings=StringArray(items=value))
        case list() | tuple() if all(isinstance(item, Mapping) for item in value):
            bundles = BundleArray(items=[_pack(item, depth + 1) for item in value])
            return BundleEntry(key=key, bundles=bundles)
    raise IllegalArgumentError(f"the restriction {key!r} cannot hold {value!r:.100}")


def _unpack(bundle: Bundle) -> dict[str, Any]:
    return {entry.key: _unpack_entry(entry) for entry in bundle.entries}


def _unpack_entry(entry: BundleEntry) -> object:
    match entry.WhichOneof("value"):
        case "strings":
            return list(entry.strings.items)
        case "bundle":
            return _unpack(entry.bundle)
        case "bundles":
            return [_unpack(item) for item in entry.bundles.items]
        case name:
            return getattr(entry, name or "string_value")
