"""The handlers of restrictions: a user's three layers, the guests' defaults, and apps'."""

import re
from dataclasses import replace

from google.protobuf.empty_pb2 import Empty

from systemserver_binder.hints import nearest
from systemserver_protos.common_pb2 import UserId, UserKey
from systemserver_protos.restrictions_pb2 import (
    ApplicationKey,
    ApplicationRestrictions,
    Bundle,
    PolicyRestrictionChange,
    RestrictionChange,
    RestrictionKeys,
    RestrictionLayers,
)
from systemserver_protos.restrictions_rpc import UserRestrictionsServicer
from systemserver_services.api import IllegalArgumentError, SecurityError, UserFlag, current_caller
from systemserver_services.api.formats.xml_files import reading
from systemserver_services.api.restriction_keys import RESTRICTIONS, Reach, require_restrictions
from systemserver_services.user import bundles
from systemserver_services.user.parts import Parts
from systemserver_services.user.store import DIRECTORY

OWNERS = ("device", "profile", "organization")
# For each of those owners: "global", "local", or None if it may not set the restriction.
_LAYERS = {
    Reach.NO_OWNER: (None, None, None),
    Reach.DEVICE_OWNER: ("global", None, None),
    Reach.MAIN_USER: ("global", "local", "local"),
    Reach.MAIN_USER_GLOBAL: ("global", "global", "global"),
    Reach.BY_OWNER: ("global", "local", "local"),
    Reach.GLOBAL: ("global", "global", "global"),
    Reach.ORGANIZATION_GLOBAL: ("global", None, "global"),
    Reach.LOCAL: ("local", "local", "local"),
}
_PACKAGE_NAME = re.compile(r"[A-Za-z]\w*(\.[A-Za-z]\w*)*", re.ASCII)
PACKAGE_NAME_LENGTH_MAX = 223


class RestrictionsService(UserRestrictionsServicer):
    def __init__(self, parts: Parts) -> None:
        self._disk = parts.ctx.disk
        self._store = parts.store
        self._users = parts.users
        self._followups = parts.followups

    def get_user_restrictions(self, request: UserId) -> RestrictionLayers:
        caller = current_caller().identity
        if request.user_id != caller.user_id:
            caller.require("INTERACT_ACROSS_USERS", "reading another user's restrictions")
        return self._users.layers(self._users.get(request.user_id))

    def set_user_restriction(self, request: RestrictionChange) -> None:
        require_restrictions([request.key])
        user = self._users.to_change(request.user_id)
        keys = _with_key(user.restrictions, request.key, request.value)
        if keys != user.restrictions:
            self._store.save(replace(user, restrictions=keys))

    def set_policy_restriction(self, request: PolicyRestrictionChange) -> None:
        key, user = request.key, self._users.to_change(request.user_id)
        require_restrictions([key])
        if request.owner not in OWNERS:
            hint = nearest(request.owner, OWNERS)
            raise IllegalArgumentError(f"unknown owner {request.owner[:50]!r}; {hint}")
        layer = _LAYERS[RESTRICTIONS[key]][OWNERS.index(request.owner)]
        needs_main = RESTRICTIONS[key] in (Reach.MAIN_USER, Reach.MAIN_USER_GLOBAL)
        is_device_owner = request.owner == "device"
        if layer is None or (needs_main and not is_device_owner and not user.has(UserFlag.MAIN)):
            owner = "Device owner" if is_device_owner else "Profile owner"
            raise SecurityError(f"{owner} cannot set user restriction {key}")
        if layer == "global":
            user = replace(user, global_policy=_with_key(user.global_policy, key, request.value))
        else:
            user = replace(user, local_policy=_with_key(user.local_policy, key, request.value))
        by_device_owner = _with_key(user.by_device_owner, key, request.value and is_device_owner)
        self._store.save(replace(user, by_device_owner=by_device_owner))

    def clear_policy_restrictions(self, request: UserKey) -> None:
        user = self._users.to_change(self._users.by_key(request.user_id, request.serial).id)
        if user.global_policy or user.local_policy:
            self._store.save(replace(user, global_policy=(), local_policy=(), by_device_owner=()))

    def get_default_guest_restrictions(self, request: Empty) -> RestrictionKeys:
        return RestrictionKeys(keys=self._store.guest_restrictions)

    def set_default_guest_restrictions(self, request: RestrictionKeys) -> None:
        require_restrictions(request.keys)
        self._store.set_guest_restrictions(tuple(dict.fromkeys(request.keys)))

    def get_application_restrictions(self, request: ApplicationKey) -> Bundle:
        path = _path(self._users.get(request.user_id).id, request.package)
        content = self._disk.read(path)
        with reading(path):
            return Bundle() if content is None else bundles.parse_restrictions(content)

    def set_application_restrictions(self, request: ApplicationRestrictions) -> None:
        user = self._users.to_change(request.user_id)
        path = _path(user.id, request.package)
        content = bundles.serialize_restrictions(request.restrictions)
        self._followups.require_room(user)
        # Before the write, because news of a change that then failed does less harm than none.
        self._followups.owe_app(user, request.package)
        if request.restrictions.entries:
            self._disk.write(path, content)
        else:
            self._disk.remove(path)


def _with_key(keys: tuple[str, ...], key: str, is_set: bool) -> tuple[str, ...]:
    if is_set:
        return keys if key in keys else (*keys, key)
    return tuple(each for each in keys if each != key)


def _path(user_id: int, package: str) -> str:
    if len(package) > PACKAGE_NAME_LENGTH_MAX or not _PACKAGE_NAME.fullmatch(package):
        raise IllegalArgumentError(f"{package[:100]!r} is not a package's name")
    return f"{DIRECTORY}/{user_id}/res_{package}.xml"
