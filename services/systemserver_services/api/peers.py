"""Typed clients for the services."""

from systemserver_binder.binder import SUPERVISOR, Binder, TokenSource
from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.apps_rpc import AppManagerProxy
from systemserver_protos.launcher_rpc import CrossProfileAppsProxy, LauncherAppsProxy
from systemserver_protos.lock_settings_rpc import LockSettingsProxy
from systemserver_protos.package_rpc import PackageManagerProxy
from systemserver_protos.resolution_rpc import IntentResolverProxy
from systemserver_protos.restrictions_rpc import UserRestrictionsProxy
from systemserver_protos.storage_rpc import StorageManagerProxy
from systemserver_protos.supervisor_rpc import SupervisorProxy
from systemserver_protos.systemui_rpc import SystemUiProxy
from systemserver_protos.user_rpc import (
    UserManagerInternalProxy,
    UserManagerProxy,
    UserRecordsProxy,
)
from systemserver_protos.visibility_rpc import UserVisibilityProxy
from systemserver_protos.window_rpc import WindowManagerProxy


class Peers:
    """Each connects at its first call, and again after its service has restarted."""

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self.supervisor = binder.proxy(SupervisorProxy, SUPERVISOR, token_source)
        self.activity = binder.proxy(ActivityManagerProxy, "activity", token_source)
        self.apps = binder.proxy(AppManagerProxy, "activity", token_source)
        self.visibility = binder.proxy(UserVisibilityProxy, "activity", token_source)
        self.package = binder.proxy(PackageManagerProxy, "package", token_source)
        self.resolver = binder.proxy(IntentResolverProxy, "package", token_source)
        self.launcher = binder.proxy(LauncherAppsProxy, "package", token_source)
        self.cross_profile = binder.proxy(CrossProfileAppsProxy, "package", token_source)
        self.user = binder.proxy(UserManagerProxy, "user", token_source)
        self.user_records = binder.proxy(UserRecordsProxy, "user", token_source)
        self.user_internal = binder.proxy(UserManagerInternalProxy, "user", token_source)
        self.restrictions = binder.proxy(UserRestrictionsProxy, "user", token_source)
        self.window = binder.proxy(WindowManagerProxy, "window", token_source)
        self.storage = binder.proxy(StorageManagerProxy, "storage", token_source)
        self.lock_settings = binder.proxy(LockSettingsProxy, "storage", token_source)
        self.systemui = binder.proxy(SystemUiProxy, "systemui", token_source)
