"""The public names of the `systemserver` package."""

from systemserver.chaos.replaying import replay
from systemserver.checker.checking import InvariantError, Verdict
from systemserver.checker.rule import Rule, Violation
from systemserver.configuration import ConfigError
from systemserver.device.apps import AppEvent, RunningApp, Task
from systemserver.device.booting import boot, connect
from systemserver.device.car import GarageMode
from systemserver.device.device import Device, ProcessInfo, ShellResult
from systemserver.device.faults import Breakpoint, Fault
from systemserver.device.intent_filter import IntentFilter
from systemserver.device.intents import CrossProfileFilter, PreferredActivity, ResolvedActivity
from systemserver.device.locks import LockState
from systemserver.device.packages import Package, PackageState
from systemserver.device.restrictions import RestrictionLayers
from systemserver.device.screen import (
    CredentialPrompt,
    ProfileEntry,
    ShadeRow,
    SwitcherRow,
    SystemUiState,
    WindowState,
)
from systemserver.device.storage import Volume
from systemserver.device.user_types import UserTypeDetails
from systemserver.device.users import SeedAccount
from systemserver.foreign import GrpcObserver, GrpcReceiver
from systemserver.scenarios.running import simulate
from systemserver.tracing.events import Event
from systemserver.tracing.explaining import Delay, Explanation, Margin
from systemserver.tracing.file_format import DamagedTraceError, TraceFileError
from systemserver.tracing.journeys import Journey
from systemserver.tracing.operations import Operation
from systemserver.tracing.trace import Trace
from systemserver_binder.errors import (
    DeadObjectError,
    DeviceError,
    DiskError,
    DiskFullError,
    IllegalArgumentError,
    IllegalStateError,
    InjectedFaultError,
    OperationCancelledError,
    RemoteError,
    SecurityError,
    ServiceSpecificError,
    SystemServerError,
    TimedOutError,
    TransactionTooLargeError,
    UnsupportedOperationError,
)
from systemserver_binder.identity import LAUNCHER_UID, ROOT_UID, SHELL_UID, SYSTEM_UID
from systemserver_services.api import (
    USER_ALL,
    USER_CURRENT,
    USER_SYSTEM,
    Action,
    Broadcast,
    BroadcastResult,
    Config,
    IntentFlag,
    User,
    UserFlag,
    UserListener,
    UserState,
    UserSwitchObserver,
    UserType,
    VisibilityListener,
)
from systemserver_services.api.app_intents import Intent
from systemserver_services.api.managers.app_starter import StartedActivity
from systemserver_services.api.managers.app_storage import KeyRefusal
from systemserver_services.api.managers.device_policy import CrossProfileSharing, PolicyOwner
from systemserver_services.api.managers.file_client import FileInfo, StorageLockedError
from systemserver_services.api.managers.jobs import Job
from systemserver_services.api.managers.launcher_apps import LauncherActivity, LauncherProfile
from systemserver_services.api.managers.notifications import Notification
from systemserver_services.api.managers.settings import SettingChange
from systemserver_services.api.resolution import CrossProfileFlag, ResolveRefusal
from systemserver_services.api.users import (
    CreateRefusal,
    CredentialRefusal,
    CredentialType,
    QuietModeFlag,
    RemoveResult,
    StopRefusal,
    Switchability,
)
from systemserver_services.package.state import EnabledState
from systemserver_supervisor.sim.loop import SimulationError

__all__ = [
    "LAUNCHER_UID",
    "ROOT_UID",
    "SHELL_UID",
    "SYSTEM_UID",
    "USER_ALL",
    "USER_CURRENT",
    "USER_SYSTEM",
    "Action",
    "AppEvent",
    "Breakpoint",
    "Broadcast",
    "BroadcastResult",
    "Config",
    "ConfigError",
    "CreateRefusal",
    "CredentialPrompt",
    "CredentialRefusal",
    "CredentialType",
    "CrossProfileFilter",
    "CrossProfileFlag",
    "CrossProfileSharing",
    "DamagedTraceError",
    "DeadObjectError",
    "Delay",
    "Device",
    "DeviceError",
    "DiskError",
    "DiskFullError",
    "EnabledState",
    "Event",
    "Explanation",
    "Fault",
    "FileInfo",
    "GarageMode",
    "GrpcObserver",
    "GrpcReceiver",
    "IllegalArgumentError",
    "IllegalStateError",
    "InjectedFaultError",
    "Intent",
    "IntentFilter",
    "IntentFlag",
    "InvariantError",
    "Job",
    "Journey",
    "KeyRefusal",
    "LauncherActivity",
    "LauncherProfile",
    "LockState",
    "Margin",
    "Notification",
    "Operation",
    "OperationCancelledError",
    "Package",
    "PackageState",
    "PolicyOwner",
    "PreferredActivity",
    "ProcessInfo",
    "ProfileEntry",
    "QuietModeFlag",
    "RemoteError",
    "RemoveResult",
    "ResolveRefusal",
    "ResolvedActivity",
    "RestrictionLayers",
    "Rule",
    "RunningApp",
    "SecurityError",
    "SeedAccount",
    "ServiceSpecificError",
    "SettingChange",
    "ShadeRow",
    "ShellResult",
    "SimulationError",
    "StartedActivity",
    "StopRefusal",
    "StorageLockedError",
    "Switchability",
    "SwitcherRow",
    "SystemServerError",
    "SystemUiState",
    "Task",
    "TimedOutError",
    "Trace",
    "TraceFileError",
    "TransactionTooLargeError",
    "UnsupportedOperationError",
    "User",
    "UserFlag",
    "UserListener",
    "UserState",
    "UserSwitchObserver",
    "UserType",
    "UserTypeDetails",
    "Verdict",
    "Violation",
    "VisibilityListener",
    "Volume",
    "WindowState",
    "boot",
    "connect",
    "replay",
    "simulate",
]
