"""Who asks, and what they may reach."""

from dataclasses import dataclass
from typing import Self

from systemserver_protos.app_info_pb2 import AppInfo, ComponentInfo
from systemserver_services.api import Identity, SecurityError, current_caller
from systemserver_services.api.app_intents import short_name
from systemserver_services.package.app_lists import AppLists

_PLATFORM = "android.permission."


@dataclass(frozen=True)
class Asker:
    identity: Identity
    # Those that run under its uid.
    apps: tuple[AppInfo, ...]

    @classmethod
    def of(cls, apps: AppLists, identity: Identity) -> Self:
        of_its_user = apps.apps_of(identity.user_id)
        return cls(identity, tuple(app for app in of_its_user if app.uid == identity.uid))

    @classmethod
    def calling(cls, apps: AppLists) -> Self:
        return cls.of(apps, current_caller().identity)

    @property
    def user_id(self) -> int:
        return self.identity.user_id

    def owns(self, package: str) -> bool:
        return any(app.package == package for app in self.apps)

    def holds(self, permission: str) -> bool:
        """One of the platform's, by its short name."""
        return self.identity.holds(permission) or self._is_granted(_PLATFORM + permission)

    def require(self, permission: str, action: str) -> None:
        if not self.holds(permission):
            self.identity.require(permission, action)

    def require_user(self, user_id: int, action: str) -> None:
        if user_id != self.user_id:
            self.require("INTERACT_ACROSS_USERS_FULL", f"{action} in user {user_id}")

    def is_trusted_by(self, app: AppInfo) -> bool:
        """An app hides nothing from the system, or from its own copy in any user."""
        return self.identity.is_system or Identity(app.uid).app_id == self.identity.app_id

    def require_startable(self, app: AppInfo, activity: ComponentInfo) -> None:
        if self.is_trusted_by(app):
            return
        name = short_name(app.package, activity.name)
        denial = f"Permission Denial: starting {name} from uid={self.identity.uid}"
        if not activity.exported:
            raise SecurityError(f"{denial} not exported from uid {app.uid}")
        if activity.permission and not self._holds_by_full_name(activity.permission):
            raise SecurityError(f"{denial} requires {activity.permission}")

    def _holds_by_full_name(self, permission: str) -> bool:
        if permission.startswith(_PLATFORM):
            return self.holds(permission.removeprefix(_PLATFORM))
        return self._is_granted(permission)

    def _is_granted(self, permission: str) -> bool:
        return any(
            permission in app.permissions or permission in app.runtime_permissions
            for app in self.apps
        )
