"""The broadcasts about packages, with Android's data, extras and flags."""

from systemserver_binder.identity import UIDS_PER_USER
from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.intent_pb2 import Intent
from systemserver_services.api import Action, IntentFlag
from systemserver_services.api.intents import (
    EXTRA_PACKAGE_NAME,
    EXTRA_USER_HANDLE,
    ExtraValue,
    pack_extras,
)
from systemserver_services.package.catalog import Package

_PREFIX = "android.intent.extra."


class Announcer:
    """Makes the broadcasts about one user's copy of a package.

    Extras hold no lists here, so one that is a list on Android holds its only item.
    """

    def __init__(self, package: Package, user_id: int) -> None:
        self._name = package.name
        self._user_id = user_id
        self._uid = user_id * UIDS_PER_USER + package.record.app_id

    def added(self) -> list[BroadcastRequest]:
        return [self._about_it(Action.PACKAGE_ADDED)]

    def replaced(self) -> list[BroadcastRequest]:
        return [
            self._about_it(Action.PACKAGE_REMOVED, DATA_REMOVED=False, REPLACING=True),
            self._about_it(Action.PACKAGE_ADDED, REPLACING=True),
            self._about_it(Action.PACKAGE_REPLACED, REPLACING=True),
            self._to_it(Action.MY_PACKAGE_REPLACED),
        ]

    def removed(self, *, with_data: bool, for_all_users: bool) -> list[BroadcastRequest]:
        extras = {"DATA_REMOVED": with_data, "REMOVED_FOR_ALL_USERS": for_all_users}
        removal = self._about_it(Action.PACKAGE_REMOVED, **extras)
        if not with_data:
            return [removal]
        return [
            removal,
            self._about_it(Action.PACKAGE_FULLY_REMOVED, IntentFlag.INCLUDE_BACKGROUND, **extras),
            self._request(Action.UID_REMOVED, 0, {"UID": self._uid, **extras}),
        ]

    def changed(self, component: str, *, dont_kill: bool) -> list[BroadcastRequest]:
        """Only a change to the whole package is worth starting a process for."""
        flags = IntentFlag.REGISTERED_ONLY if component else IntentFlag.INCLUDE_BACKGROUND
        name = component or self._name
        return [
            self._about_it(
                Action.PACKAGE_CHANGED,
                flags,
                changed_component_name=name,
                changed_component_name_list=name,
                DONT_KILL_APP=dont_kill,
            )
        ]

    def force_stopped(self) -> list[BroadcastRequest]:
        return [self._about_it(Action.PACKAGE_RESTARTED, IntentFlag.REGISTERED_ONLY)]

    def unstopped(self) -> list[BroadcastRequest]:
        return [self._about_it(Action.PACKAGE_UNSTOPPED, IntentFlag.REGISTERED_ONLY)]

    def cleared(self) -> list[BroadcastRequest]:
        extras = {EXTRA_PACKAGE_NAME.removeprefix(_PREFIX): self._name}
        flags = IntentFlag.INCLUDE_BACKGROUND
        return [*self.force_stopped(), self._about_it(Action.PACKAGE_DATA_CLEARED, flags, **extras)]

    def suspension(self, is_suspended: bool) -> list[BroadcastRequest]:
        to_all = Action.PACKAGES_SUSPENDED if is_suspended else Action.PACKAGES_UNSUSPENDED
        to_it = Action.MY_PACKAGE_SUSPENDED if is_suspended else Action.MY_PACKAGE_UNSUSPENDED
        extras: dict[str, ExtraValue] = {
            "changed_package_list": self._name,
            "changed_uid_list": self._uid,
        }
        return [self._request(to_all, IntentFlag.REGISTERED_ONLY, extras), self._to_it(to_it)]

    def _about_it(self, action: str, flags: int = 0, /, **extras: ExtraValue) -> BroadcastRequest:
        request = self._request(action, flags, {"UID": self._uid, **extras})
        request.intent.data = f"package:{self._name}"
        return request

    def _to_it(self, action: str) -> BroadcastRequest:
        request = self._request(action, IntentFlag.INCLUDE_BACKGROUND, {})
        request.intent.package = self._name
        return request

    def _request(self, action: str, flags: int, extras: dict[str, ExtraValue]) -> BroadcastRequest:
        named = {_PREFIX + key: value for key, value in extras.items()}
        named[EXTRA_USER_HANDLE] = self._user_id
        intent = Intent(action=action, flags=flags, extras=pack_extras(named))
        return BroadcastRequest(intent=intent, user_id=self._user_id)
