"""The public names of the `systemserver` package."""

from systemserver.configuration import ConfigError
from systemserver.device.booting import boot, connect
from systemserver.device.device import Device, ProcessInfo, ShellResult
from systemserver.device.packages import Package
from systemserver.device.users import User
from systemserver.tracing.trace import Trace, TraceFileError
from systemserver_binder.errors import (
    DeadObjectError,
    DeviceError,
    DiskError,
    DiskFullError,
    IllegalArgumentError,
    IllegalStateError,
    OperationCancelledError,
    RemoteError,
    SecurityError,
    ServiceSpecificError,
    SystemServerError,
    TimedOutError,
    TransactionTooLargeError,
    UnsupportedOperationError,
)
from systemserver_binder.identity import ROOT_UID, SHELL_UID, SYSTEM_UID
from systemserver_services.api import (
    USER_ALL,
    USER_CURRENT,
    USER_SYSTEM,
    Action,
    Broadcast,
    BroadcastResult,
    IntentFlag,
    UserFlag,
    UserState,
    UserSwitchObserver,
    UserType,
)

__all__ = [
    "ROOT_UID",
    "SHELL_UID",
    "SYSTEM_UID",
    "USER_ALL",
    "USER_CURRENT",
    "USER_SYSTEM",
    "Action",
    "Broadcast",
    "BroadcastResult",
    "ConfigError",
    "DeadObjectError",
    "Device",
    "DeviceError",
    "DiskError",
    "DiskFullError",
    "IllegalArgumentError",
    "IllegalStateError",
    "IntentFlag",
    "OperationCancelledError",
    "Package",
    "ProcessInfo",
    "RemoteError",
    "SecurityError",
    "ServiceSpecificError",
    "ShellResult",
    "SystemServerError",
    "TimedOutError",
    "Trace",
    "TraceFileError",
    "TransactionTooLargeError",
    "UnsupportedOperationError",
    "User",
    "UserFlag",
    "UserState",
    "UserSwitchObserver",
    "UserType",
    "boot",
    "connect",
]
