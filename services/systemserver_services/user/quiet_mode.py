"""Who may pause and resume a profile, and when that takes a credential."""

from systemserver_binder.identity import LAUNCHER_UID
from systemserver_protos.user_pb2 import QuietModeRequest
from systemserver_services.api import (
    DeadObjectError,
    Identity,
    IllegalArgumentError,
    SecurityError,
    UserFlag,
    callers_listener,
    current_caller,
)
from systemserver_services.api.intents import ACTION_LENGTH_MAX, PROTECTED_ACTIONS
from systemserver_services.api.users import CredentialType, QuietModeFlag
from systemserver_services.user.parts import Parts
from systemserver_services.user.record import UserRecord


class QuietMode:
    """It only changes the flag. The stop or the start, and the broadcasts, are follow-ups."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._peers = parts.peers
        self._users = parts.users

    async def request(self, request: QuietModeRequest) -> bool:
        """For a handler. False if a credential is needed first."""
        caller, listener = current_caller().identity, callers_listener(request.listener)
        flags = _check_flags(request)
        profile = self._users.get(request.user_id)
        await self._check_caller(caller, profile, request, flags)
        if not profile.has(UserFlag.PROFILE):
            raise IllegalArgumentError(f"User {profile.id} is not a profile")
        if QuietModeFlag.DONT_ASK_CREDENTIAL in flags and not profile.has(UserFlag.MANAGED_PROFILE):
            raise IllegalArgumentError(f"Invalid flags: {flags}. Can't skip credential check")
        is_leaving = not request.enabled and profile.has(UserFlag.QUIET_MODE)
        if is_leaving and not await self._is_authenticated(profile, request, flags):
            return False
        profile = self._users.get(profile.id)
        # One that was not quiet a moment ago has had no credential check.
        if profile.has(UserFlag.QUIET_MODE) != request.enabled and (request.enabled or is_leaving):
            self._parts.followups.require_room(profile)
            self._parts.store.save(profile.with_flag(UserFlag.QUIET_MODE, request.enabled))
            if request.target_action:
                self._parts.followups.set_target(profile, request.target_action)
        self._parts.followups.when_done(profile, listener)
        return True

    async def _check_caller(
        self, caller: Identity, profile: UserRecord, request: QuietModeRequest, flags: QuietModeFlag
    ) -> None:
        if request.target_action or QuietModeFlag.DONT_ASK_CREDENTIAL in flags:
            caller.require("MANAGE_USERS", "leaving quiet mode with a target, or without asking")
        if caller.holds("MANAGE_USERS"):
            return
        if profile not in self._users.group_of(caller.user_id):
            caller.require("MANAGE_USERS", "changing quiet mode outside the caller's profile group")
        if caller.app_id == LAUNCHER_UID:
            current = await self._peers.activity.get_current_user()
            if caller.user_id != current.user_id:
                raise SecurityError(
                    "Can't modify quiet mode: the launcher is not in the foreground"
                )

    async def _is_authenticated(
        self, profile: UserRecord, request: QuietModeRequest, flags: QuietModeFlag
    ) -> bool:
        if QuietModeFlag.DONT_ASK_CREDENTIAL in flags:
            return True
        is_silent = QuietModeFlag.ONLY_IF_CREDENTIAL_NOT_REQUIRED in flags
        owner_id = await self._whose_credential(profile, is_silent)
        if owner_id is None:
            return True
        if request.HasField("credential"):
            await self._peers.lock_settings.verify_credential(
                user_id=owner_id, credential=request.credential, keep_open=owner_id == profile.id
            )
            return True
        if not is_silent:
            await self._prompt(profile, owner_id, request.target_action)
        return False

    async def _whose_credential(self, profile: UserRecord, is_silent: bool) -> int | None:
        ask, parent_id = self._peers.lock_settings.is_device_secure, profile.parent_id
        lock = await ask(user_id=profile.id)
        if lock.type != CredentialType.NONE:
            return profile.id
        if parent_id is None:
            return None
        if self._users.properties(profile).auth_always_required_to_disable_quiet_mode:
            return parent_id if (await ask(user_id=parent_id)).secure else None
        if not lock.secure or lock.open:
            return None
        may_use_cache = (
            is_silent or not (await self._peers.window.get_window_state()).keyguard_showing
        )
        return None if may_use_cache and lock.opens_with_parent else parent_id

    async def _prompt(self, profile: UserRecord, owner_id: int, target_action: str) -> None:
        try:
            await self._peers.systemui.show_credential_prompt(
                user_id=profile.id, credential_user_id=owner_id, target_action=target_action
            )
        except DeadObjectError as error:
            self._parts.ctx.log.warning(f"No credential prompt for user {profile.id}: {error}")


def _check_flags(request: QuietModeRequest) -> QuietModeFlag:
    if request.flags not in (0, *QuietModeFlag):
        raise IllegalArgumentError(f"invalid flags: {request.flags}")
    if request.enabled and request.target_action:
        raise IllegalArgumentError(
            "target should only be specified when we are disabling quiet mode."
        )
    if request.target_action in PROTECTED_ACTIONS or len(request.target_action) > ACTION_LENGTH_MAX:
        raise IllegalArgumentError("the target must be an action of your own")
    return QuietModeFlag(request.flags)
