"""Changing one user's state of a package that stays installed."""

from collections.abc import Sequence

from msgspec.structs import replace

from systemserver_binder.identity import SHELL_UID, UIDS_PER_USER
from systemserver_protos.activity_pb2 import BroadcastRequest
from systemserver_protos.app_info_pb2 import UserPackage
from systemserver_protos.package_pb2 import (
    EnabledSetting,
    PackageSwitch,
    PermissionQuery,
    StoppedState,
)
from systemserver_services.api import IllegalArgumentError, SecurityError, current_caller
from systemserver_services.package.announcements import Announcer
from systemserver_services.package.catalog import Package
from systemserver_services.package.parts import Parts
from systemserver_services.package.permissions import Protection
from systemserver_services.package.restrictions_file import without_suspension_details
from systemserver_services.package.state import EnabledState, PackageState
from systemserver_services.package.stock import PLATFORM_PACKAGE
from systemserver_services.package.store import Change

_STATES_FOR_THE_SHELL = (EnabledState.DEFAULT, EnabledState.ENABLED, EnabledState.DISABLED_USER)


class Adjuster:
    """Call each method inside `Changes.turn()`."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._store = parts.store

    def set_stopped(self, request: StoppedState) -> None:
        """As on Android, it is no error if the app is not there."""
        name, change = request.package, Change()
        user_ids = self._parts.user_ids(request.user_id)
        package = self._store.catalog.get(name)
        if package is None:
            return
        broadcasts, ending = [], []
        for user_id in (each for each in user_ids if self._store.state(each, name).installed):
            state, announce = self._store.state(user_id, name), Announcer(package, user_id)
            if request.stopped:
                broadcasts += announce.force_stopped()
                ending.append((user_id, name))
            elif state.stopped:
                broadcasts += announce.unstopped()
            if state.stopped != request.stopped:
                change.set(
                    user_id, name, replace(state, stopped=request.stopped, never_launched=False)
                )
        if broadcasts:
            self._parts.changes.commit(change, broadcasts, ending)

    async def clear_data(self, request: UserPackage) -> None:
        package, state = self._installed(request.user_id, request.package)
        await self._parts.changes.freeze(package.name, [request.user_id])
        protection_of = self._store.catalog.protection_of
        kept = tuple(
            each for each in state.granted if protection_of(each) is Protection.DEVELOPMENT
        )
        cleared = replace(state, wipes=state.wipes + 1, granted=kept, stopped=True)
        broadcasts = Announcer(package, request.user_id).cleared()
        self._commit(request.user_id, package, cleared, broadcasts, ends_process=True)

    def set_enabled(self, request: EnabledSetting) -> None:
        package, state = self._installed(request.user_id, request.package)
        if not 0 <= request.state < len(EnabledState):
            raise IllegalArgumentError(f"Invalid new component state: {request.state}")
        _check_enabler(package, state, request)
        wanted = EnabledState(request.state)
        if request.component:
            changed = _with_component(package, state, request.component, wanted)
        elif package.name == PLATFORM_PACKAGE and wanted > EnabledState.ENABLED:
            raise SecurityError(f"Cannot disable a protected package: {package.name}")
        elif wanted is state.enabled:
            return
        else:
            by = f"shell:{current_caller().identity.uid}" if wanted > EnabledState.ENABLED else None
            changed = replace(state, enabled=wanted, enabled_by=by)
        announce = Announcer(package, request.user_id)
        broadcasts = announce.changed(request.component, dont_kill=request.dont_kill)
        self._commit(
            request.user_id, package, changed, broadcasts, ends_process=not request.dont_kill
        )

    def set_hidden(self, request: PackageSwitch) -> None:
        package, state = self._installed(request.user_id, request.package)
        _refuse_platform(package, "hide", request.on)
        announce = Announcer(package, request.user_id)
        removal = announce.removed(with_data=False, for_all_users=False)
        broadcasts = removal if request.on else announce.added()
        hidden = replace(state, hidden=request.on)
        self._commit(request.user_id, package, hidden, broadcasts, ends_process=True)

    def set_suspended(self, request: PackageSwitch) -> None:
        package, state = self._installed(request.user_id, request.package)
        _refuse_platform(package, "suspend", request.on)
        others = state.other_children if request.on else without_suspension_details(state)
        suspended = replace(state, suspended=request.on, other_children=others)
        broadcasts = Announcer(package, request.user_id).suspension(request.on)
        self._commit(request.user_id, package, suspended, broadcasts, ends_process=False)

    def set_granted(self, request: PermissionQuery, is_granted: bool) -> None:
        package, state = self._installed(request.user_id, request.package)
        name = request.permission
        protection = self._store.catalog.protection_of(name)
        if protection is None:
            raise IllegalArgumentError(f"Unknown permission: {name}")
        if name not in package.manifest.requested_permissions:
            raise SecurityError(f"Package {package.name} has not requested permission {name}")
        if not protection.is_grantable:
            raise SecurityError(
                f"Permission {name} requested by {package.name} is not a changeable permission type"
            )
        granted = replace(state, granted=_with(state.granted, name, is_granted))
        # A process is told its other permissions once, when it starts.
        ends_process = not is_granted or protection is not Protection.RUNTIME
        self._commit(request.user_id, package, granted, [], ends_process=ends_process)

    def _installed(self, user_id: int, name: str) -> tuple[Package, PackageState]:
        self._store.require_user(user_id)
        package, state = self._parts.package(name), self._store.state(user_id, name)
        if not state.installed:
            raise IllegalArgumentError(f"Package {name} is not installed for user {user_id}")
        return package, state

    def _commit(
        self,
        user_id: int,
        package: Package,
        state: PackageState,
        broadcasts: Sequence[BroadcastRequest],
        *,
        ends_process: bool,
    ) -> None:
        if state != self._store.state(user_id, package.name):
            ending = [(user_id, package.name)] if ends_process else []
            self._parts.changes.commit(Change({user_id: {package.name: state}}), broadcasts, ending)


def _check_enabler(package: Package, state: PackageState, request: EnabledSetting) -> None:
    caller = current_caller().identity
    if caller.uid != request.user_id * UIDS_PER_USER + package.record.app_id:
        caller.require("CHANGE_COMPONENT_ENABLED_STATE", f"changing the state of {package.name}")
    is_in_reach = {state.enabled, request.state} <= set(_STATES_FOR_THE_SHELL)
    if caller.app_id == SHELL_UID and (request.component or not is_in_reach):
        target = f"{package.name}/{request.component or 'null'}"
        raise SecurityError(f"Shell cannot change component state for {target} to {request.state}")


def _with_component(
    package: Package, state: PackageState, name: str, wanted: EnabledState
) -> PackageState:
    if all(each.info.name != name for each in package.manifest.components):
        raise IllegalArgumentError(f"Component class {name} does not exist in {package.name}")
    if wanted > EnabledState.DISABLED:
        raise IllegalArgumentError(f"Invalid new component state: {wanted:d}")
    return replace(
        state,
        enabled_components=_with(state.enabled_components, name, wanted is EnabledState.ENABLED),
        disabled_components=_with(state.disabled_components, name, wanted is EnabledState.DISABLED),
    )


def _with(names: tuple[str, ...], name: str, is_member: bool) -> tuple[str, ...]:
    if is_member:
        return names if name in names else (*names, name)
    return tuple(each for each in names if each != name)


def _refuse_platform(package: Package, verb: str, is_asked: bool) -> None:
    if is_asked and package.name == PLATFORM_PACKAGE:
        raise IllegalArgumentError(f"Cannot {verb} package: {package.name}")
