"""All that the core services know of each other: the base class, proxies and shared vocabulary.

What most of them need is exported here. `managers` has the typed clients that users get,
`callbacks` the observers, receivers and listeners, and `formats` the readers and writers of files.
"""

from systemserver_binder.backoff import Backoff
from systemserver_binder.caller import Caller, current_caller
from systemserver_binder.conditions import Conditions
from systemserver_binder.context import Context
from systemserver_binder.disk import Disk
from systemserver_binder.errors import (
    DeadObjectError,
    DiskError,
    DiskFullError,
    IllegalArgumentError,
    IllegalStateError,
    OperationCancelledError,
    SecurityError,
    ServiceSpecificError,
    SystemServerError,
    UnsupportedOperationError,
    describe,
)
from systemserver_binder.identity import Identity
from systemserver_binder.link import Link
from systemserver_services.api.callbacks.callback_list import CallbackList
from systemserver_services.api.callbacks.listeners import (
    UserListener,
    UserSubscription,
    VisibilityListener,
    VisibilitySubscription,
)
from systemserver_services.api.callbacks.observers import ObserverSubscription, UserSwitchObserver
from systemserver_services.api.callbacks.operations import (
    Listeners,
    await_operation,
    callers_listener,
)
from systemserver_services.api.callbacks.receivers import (
    Broadcast,
    BroadcastResult,
    ReceiverSubscription,
)
from systemserver_services.api.config import Config
from systemserver_services.api.formats.xml_files import DamagedFileError
from systemserver_services.api.intents import Action, IntentFlag
from systemserver_services.api.peers import Peers
from systemserver_services.api.removed_serials import RemovedSerials
from systemserver_services.api.repeating import repeat
from systemserver_services.api.roster import BootPhase
from systemserver_services.api.service import Service, UserEvent
from systemserver_services.api.timeouts import move_on_after
from systemserver_services.api.user_info import User
from systemserver_services.api.users import (
    DEFAULT_DISPLAY,
    USER_ALL,
    USER_CURRENT,
    USER_NULL,
    USER_SYSTEM,
    UserFlag,
    UserState,
    UserType,
)

__all__ = [
    "DEFAULT_DISPLAY",
    "USER_ALL",
    "USER_CURRENT",
    "USER_NULL",
    "USER_SYSTEM",
    "Action",
    "Backoff",
    "BootPhase",
    "Broadcast",
    "BroadcastResult",
    "CallbackList",
    "Caller",
    "Conditions",
    "Config",
    "Context",
    "DamagedFileError",
    "DeadObjectError",
    "Disk",
    "DiskError",
    "DiskFullError",
    "Identity",
    "IllegalArgumentError",
    "IllegalStateError",
    "IntentFlag",
    "Link",
    "Listeners",
    "ObserverSubscription",
    "OperationCancelledError",
    "Peers",
    "ReceiverSubscription",
    "RemovedSerials",
    "SecurityError",
    "Service",
    "ServiceSpecificError",
    "SystemServerError",
    "UnsupportedOperationError",
    "User",
    "UserEvent",
    "UserFlag",
    "UserListener",
    "UserState",
    "UserSubscription",
    "UserSwitchObserver",
    "UserType",
    "VisibilityListener",
    "VisibilitySubscription",
    "await_operation",
    "callers_listener",
    "current_caller",
    "describe",
    "move_on_after",
    "repeat",
]
