"""Who may send and receive what, and the form of each lifecycle broadcast."""

from dataclasses import dataclass
from enum import Enum, auto

from systemserver_binder.link import check_size
from systemserver_protos.activity_pb2 import BroadcastRequest, ReceiverRegistration
from systemserver_protos.intent_pb2 import Intent
from systemserver_services.activity.cross_user import resolve_user
from systemserver_services.activity.registry import Registration
from systemserver_services.activity.state import Traits
from systemserver_services.api import (
    USER_ALL,
    Action,
    Caller,
    Identity,
    IllegalArgumentError,
    IntentFlag,
    SecurityError,
)
from systemserver_services.api.intents import (
    ACTION_LENGTH_MAX,
    EXTRA_SHUTDOWN_USERSPACE_ONLY,
    EXTRA_USER,
    EXTRA_USER_HANDLE,
    PROTECTED_ACTIONS,
    ExtraValue,
    pack_extras,
)

APP_PRIORITY_MAX = 999
ACTIONS_PER_RECEIVER_MAX = 128


class Kind(Enum):
    PLAIN = auto()
    # Ordered, or parallel with a completion callback: the `lifecycle_broadcasts` setting decides.
    COMPLETED = auto()
    ORDERED = auto()


@dataclass(frozen=True)
class Form:
    kind: Kind
    flags: int
    # The extras that name the user.
    extras: tuple[str, ...] = (EXTRA_USER_HANDLE,)
    to_all: bool = False
    to_parent: bool = False
    permission: str = ""


_URGENT = IntentFlag.REGISTERED_ONLY | IntentFlag.FOREGROUND
_BOOT = IntentFlag.NO_ABORT | IntentFlag.INCLUDE_BACKGROUND | IntentFlag.OFFLOAD
_BOTH_EXTRAS = (EXTRA_USER_HANDLE, EXTRA_USER)
_ACROSS_USERS = Form(
    Kind.COMPLETED, IntentFlag.REGISTERED_ONLY, to_all=True, permission="INTERACT_ACROSS_USERS"
)

_TO_PARENT = Form(Kind.PLAIN, _URGENT, (EXTRA_USER,), to_parent=True)

FORMS = {
    Action.USER_STARTED: Form(Kind.PLAIN, _URGENT),
    Action.USER_STARTING: _ACROSS_USERS,
    Action.LOCKED_BOOT_COMPLETED: Form(Kind.PLAIN, _BOOT, permission="RECEIVE_BOOT_COMPLETED"),
    Action.USER_UNLOCKED: Form(Kind.PLAIN, _URGENT),
    Action.PROFILE_ACCESSIBLE: _TO_PARENT,
    Action.MANAGED_PROFILE_UNLOCKED: _TO_PARENT,
    Action.PRE_BOOT_COMPLETED: Form(
        Kind.ORDERED, IntentFlag.BOOT_UPGRADE | IntentFlag.NO_ABORT, ()
    ),
    Action.USER_INITIALIZE: Form(
        Kind.COMPLETED, IntentFlag.FOREGROUND | IntentFlag.INCLUDE_BACKGROUND, ()
    ),
    Action.BOOT_COMPLETED: Form(Kind.COMPLETED, _BOOT, permission="RECEIVE_BOOT_COMPLETED"),
    Action.USER_BACKGROUND: Form(Kind.PLAIN, _URGENT, _BOTH_EXTRAS),
    Action.USER_FOREGROUND: Form(Kind.PLAIN, _URGENT, _BOTH_EXTRAS),
    Action.USER_SWITCHED: Form(
        Kind.PLAIN, _URGENT, _BOTH_EXTRAS, to_all=True, permission="MANAGE_USERS"
    ),
    Action.USER_STOPPING: _ACROSS_USERS,
    Action.SHUTDOWN: Form(Kind.COMPLETED, 0, ()),
    Action.USER_STOPPED: Form(Kind.PLAIN, _URGENT, to_all=True),
    Action.PROFILE_INACCESSIBLE: _TO_PARENT,
}


def lifecycle_request(action: str, user: Traits, *, ordered: bool) -> BroadcastRequest:
    form, user_id = FORMS[action], user.user_id
    recipient = user.parent_id if form.to_parent else USER_ALL if form.to_all else user_id
    is_secret = user.is_hidden and recipient != user_id
    extras: dict[str, ExtraValue] = dict.fromkeys(form.extras, user_id)
    if action == Action.USER_STOPPING:
        extras[EXTRA_SHUTDOWN_USERSPACE_ONLY] = True
    return BroadcastRequest(
        intent=Intent(action=action, flags=form.flags, extras=pack_extras(extras)),
        user_id=recipient,
        ordered=ordered,
        receiver_permission=form.permission or ("ACCESS_HIDDEN_PROFILES" if is_secret else ""),
    )


def check_sender(sender: Identity, request: BroadcastRequest) -> None:
    action = request.intent.action
    if not action and not request.intent.component:
        raise IllegalArgumentError("a broadcast needs an action")
    _check_action(action)
    # It travels on in oneway calls, which have the smaller buffer.
    check_size(f"the broadcast of {action}", request.ByteSize(), oneway=True)
    if action in PROTECTED_ACTIONS and not sender.is_system:
        raise SecurityError(
            f"Permission Denial: not allowed to send broadcast {action} from uid={sender.uid}"
        )
    if request.once_key:
        sender.require("SYSTEM", "a broadcast with a once_key")
    if request.sticky:
        sender.require("BROADCAST_STICKY", "a sticky broadcast")
        if request.receiver_permission or action in PROTECTED_ACTIONS:
            raise IllegalArgumentError(
                "a sticky broadcast cannot be protected or need a permission"
            )


def allowed_priority(asked: int, *, is_system: bool) -> int:
    return asked if is_system else max(-APP_PRIORITY_MAX, min(asked, APP_PRIORITY_MAX))


def receiver_registration(
    caller: Caller, request: ReceiverRegistration, current_user_id: int
) -> Registration:
    if not request.actions:
        raise IllegalArgumentError("a receiver needs at least one action")
    if len(request.actions) > ACTIONS_PER_RECEIVER_MAX:
        raise IllegalArgumentError(f"a receiver has {ACTIONS_PER_RECEIVER_MAX} actions at most")
    for action in request.actions:
        _check_action(action)
    identity = caller.identity
    return Registration(
        caller.name,
        request.name,
        identity.uid,
        caller.pid,
        tuple(request.actions),
        allowed_priority(request.priority, is_system=identity.is_system),
        resolve_user(identity, request.user_id, current_user_id, "registering a receiver"),
    )


def _check_action(action: str) -> None:
    if len(action) > ACTION_LENGTH_MAX:
        raise IllegalArgumentError(f"an action has {ACTION_LENGTH_MAX} characters at most")
