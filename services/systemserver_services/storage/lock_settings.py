"""Android's LockSettingsService: setting and checking credentials."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import anyio

from systemserver_binder.work import waiting_for
from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.common_pb2 import UserId
from systemserver_protos.lock_settings_pb2 import (
    CredentialChange,
    CredentialGuess,
    LockScreenSetting,
    LockState,
)
from systemserver_protos.lock_settings_rpc import LockSettingsServicer
from systemserver_services.api import (
    USER_SYSTEM,
    Config,
    Context,
    DiskError,
    IllegalArgumentError,
    IllegalStateError,
    OperationCancelledError,
    Peers,
    SecurityError,
    ServiceSpecificError,
    SystemServerError,
    await_operation,
    move_on_after,
    repeat,
)
from systemserver_services.api.restriction_keys import in_force
from systemserver_services.api.users import CredentialRefusal, CredentialType
from systemserver_services.storage.gatekeeper import Gatekeeper
from systemserver_services.storage.keys import Keyring
from systemserver_services.storage.open_users import OpenUsers

# What each type of credential must match, and how to say so.
FORMS = {
    CredentialType.NONE: ("", "clearing a credential takes no new one"),
    CredentialType.PATTERN: (
        r"(?!.*(.).*\1)[1-9]{4,9}",
        "a pattern is 4 to 9 different dots, 1 to 9",
    ),
    CredentialType.PIN: ("[0-9]{4,256}", "a PIN is 4 to 256 digits"),
    CredentialType.PASSWORD: ("[ -~]{4,256}", "a password is 4 to 256 printable ASCII characters"),
}


class LockSettings(LockSettingsServicer):
    def __init__(
        self, ctx: Context, config: Config, peers: Peers, keys: Keyring, open_users: OpenUsers
    ) -> None:
        self.gatekeeper = Gatekeeper(ctx)
        self._ctx = ctx
        self._timeouts = config.timeouts
        self._peers = peers
        self._keys = keys
        self._open_users = open_users
        self._is_headless = config.headless_system_user
        # How many correct credentials of each user `activity` has yet to act on.
        self._unlocking: Counter[int] = Counter()

    async def set_lock_credential(self, request: CredentialChange) -> None:
        user_id, kind = request.user_id, _well_formed(request)
        file = self._keys.require(user_id)
        await self._require_change_allowed(user_id, kind)
        self._keys.require(user_id, file.serial)
        old = request.old_credential if request.HasField("old_credential") else None
        password = self._check(user_id, old, accepts_parents=True)
        self._keys.set_credential(user_id, password, kind, request.credential)
        if old is not None:
            await self._unlock(user_id, password)
        self._close_if_unwanted(user_id)

    async def verify_credential(self, request: CredentialGuess) -> None:
        user_id = request.user_id
        self._keys.require(user_id)
        credential = request.credential if request.HasField("credential") else None
        password = self._check(user_id, credential, accepts_parents=False)
        if credential is not None:
            is_kept = request.keep_open or user_id in self._keys.ce_keys
            await self._unlock(user_id, password, is_kept=is_kept)

    def is_device_secure(self, request: UserId) -> LockState:
        user_id, keys = request.user_id, self._keys
        file, parent_id = keys.require(user_id), keys.unified_parent(user_id)
        return LockState(
            secure=keys.is_secure(user_id),
            type=keys.own_credential(user_id),
            unified=parent_id is not None,
            failed_attempts=self.gatekeeper.failures(user_id),
            throttled_s=self.gatekeeper.throttled_s(user_id),
            lock_screen_disabled=file.lock_screen_disabled and not keys.is_secure(user_id),
            open=user_id in keys.ce_keys,
            opens_with_parent=parent_id in keys.ce_keys,
        )

    def set_lock_screen_disabled(self, request: LockScreenSetting) -> None:
        self._keys.set_lock_screen_disabled(request.user_id, request.disabled)

    def dump(self) -> Iterator[str]:
        yield "Current lock settings service state:"
        for user_id in sorted(self._keys.files):
            state = self.is_device_secure(UserId(user_id=user_id))
            yield f"  User {user_id}"
            yield f"    CredentialType: {CredentialType(state.type).name}"
            yield f"    Secure: {str(state.secure).lower()}"
            yield f"    Unified challenge: {str(state.unified).lower()}"
            yield f"    Failed attempts: {state.failed_attempts}"
            yield f"    Throttled for: {math.ceil(state.throttled_s)}s"

    def _check(self, user_id: int, credential: str | None, *, accepts_parents: bool) -> bytes:
        """Returns the synthetic password. No refusal repeats what was given, or the trace would."""
        keys, parent_id = self._keys, self._keys.unified_parent(user_id)
        if keys.own_credential(user_id) is not CredentialType.NONE:
            return self._check_own(user_id, credential)
        if parent_id is not None and keys.is_secure(user_id):
            if credential is None or not accepts_parents:
                message = "Profile uses unified challenge"
                raise ServiceSpecificError(message, CredentialRefusal.UNIFIED)
            keys.require(parent_id)
            return keys.password_by_parent(user_id, self._check_own(parent_id, credential))
        if credential is not None:
            message = f"User {user_id} has no credential"
            raise ServiceSpecificError(message, CredentialRefusal.NOT_SET)
        password = keys.password_of(user_id)
        assert password is not None, "a user without a credential needs none"
        return password

    def _check_own(self, user_id: int, credential: str | None) -> bytes:
        if credential is None:
            message = f"User {user_id} has a lock credential, and none was given"
            raise ServiceSpecificError(message, CredentialRefusal.NEEDED)
        self._refuse_if_throttled(user_id)
        self.gatekeeper.count_attempt(user_id)
        password = self._keys.password_of(user_id, credential)
        if password is None:
            self._refuse_if_throttled(user_id)
            message = f"That is not the credential of user {user_id}"
            raise ServiceSpecificError(message, CredentialRefusal.WRONG)
        self.gatekeeper.forget(user_id)
        return password

    def _refuse_if_throttled(self, user_id: int) -> None:
        if wait_s := self.gatekeeper.throttled_s(user_id):
            message = f"Too many wrong attempts; try again in {math.ceil(wait_s)} s"
            raise ServiceSpecificError(message, CredentialRefusal.THROTTLED)

    async def _require_change_allowed(self, user_id: int, kind: CredentialType) -> None:
        if user_id == USER_SYSTEM and self._is_headless and kind is not CredentialType.NONE:
            raise IllegalArgumentError("A headless system user cannot have a credential")
        user = await self._peers.user.get_user_info(user_id=user_id)
        if user.pre_created:
            raise IllegalArgumentError(f"User {user_id} is pre-created, and nobody's yet")
        if kind is CredentialType.NONE and self._keys.require(user_id).parent_id is not None:
            layers = await self._peers.restrictions.get_user_restrictions(user_id=user_id)
            if "no_unified_password" in in_force(layers):
                raise SecurityError(f"User {user_id} has no_unified_password, so it keeps its lock")

    async def _unlock(self, user_id: int, password: bytes, *, is_kept: bool = False) -> None:
        """A user that turns out not to be running must be given its credential again."""
        if user_id not in self._keys.ce_keys:
            self._keys.unlock(user_id, password)
            self._open_users.record()
        answered = anyio.Event()
        self._unlocking[user_id] += 1

        async def tell_activity() -> None:
            ask = partial(self._ask_activity_to_unlock, user_id)
            await repeat(self._ctx, f"unlocking user {user_id}", ask, after=SystemServerError)
            self._unlocking -= Counter([user_id])
            if not is_kept:
                self._close_if_unwanted(user_id)
            answered.set()

        self._ctx.work.start(f"unlocking user {user_id}", tell_activity)
        timeout = move_on_after(self._ctx, self._timeouts, "credential_unlock", "activity")
        with timeout, waiting_for(f"activity to unlock user {user_id}"):
            await answered.wait()

    def _close_if_unwanted(self, user_id: int) -> None:
        if user_id not in self._unlocking:
            self._open_users.close_the_unclaimed(user_id)

    async def _ask_activity_to_unlock(self, user_id: int) -> None:
        link = await self._ctx.binder.connect("activity")
        unlock = link.proxy(ActivityManagerProxy).unlock_user
        # The user is not started, or has been stopped meanwhile, or cannot be unlocked.
        with suppress(IllegalStateError, IllegalArgumentError, OperationCancelledError, DiskError):
            await await_operation(link, lambda ref: unlock(user_id=user_id, listener=ref))


def _well_formed(request: CredentialChange) -> CredentialType:
    if request.type not in FORMS:
        raise IllegalArgumentError(f"{request.type} is not a type of credential")
    kind = CredentialType(request.type)
    pattern, rule = FORMS[kind]
    if not re.fullmatch(pattern, request.credential[:1000]):
        raise IllegalArgumentError(rule)
    return kind
