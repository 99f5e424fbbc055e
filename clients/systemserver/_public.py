"""The public names of the `systemserver` package."""

from systemserver.chaos.replaying import replay
from systemserver.checker.checking import InvariantError, Verdict
from systemserver.checker.rule import Rule, Violation
from systemserver.configuration import ConfigError
from systemserver.device.booting import boot, connect
from systemserver.device.device import Device, ProcessInfo, ShellResult
from systemserver.device.faults import Fault
from systemserver.device.packages import Package
from systemserver.device.users import User
from systemserver.scenarios.running import simulate
from systemserver.tracing.trace import Trace, TraceFileError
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
from systemserver_supervisor.sim.loop import SimulationError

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
    "Fault",
    "IllegalArgumentError",
    "IllegalStateError",
    "InjectedFaultError",
    "IntentFlag",
    "InvariantError",
    "OperationCancelledError",
    "Package",
    "ProcessInfo",
    "RemoteError",
    "Rule",
    "SecurityError",
    "ServiceSpecificError",
    "ShellResult",
    "SimulationError",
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
    "Verdict",
    "Violation",
    "boot",
    "connect",
    "replay",
    "simulate",
]
