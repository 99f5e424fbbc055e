"""`device.locks`: Android's LockSettings."""

from dataclasses import dataclass

from systemserver.device.connection import Connection
from systemserver_services.api.users import CredentialType


@dataclass(frozen=True)
class LockState:
    """A user's credential, and the attempts on it."""

    # The user has a credential, or shares its parent's.
    secure: bool
    # Of its own credential.
    type: CredentialType
    # It is a profile that shares its parent's lock.
    unified: bool
    failed_attempts: int
    # How much longer every attempt is refused.
    throttled_s: float
    lock_screen_disabled: bool


class Locks:
    """A refused credential is a `ServiceSpecificError`, whose code is a `CredentialRefusal`.

    Setting one on a profile gives it a separate challenge, which takes its parent's credential
    as `old`. Clearing that unifies it again.
    """

    def __init__(self, connection: Connection) -> None:
        self._service = connection.peers.lock_settings

    async def set_pin(self, user_id: int, pin: str, *, old: str | None = None) -> None:
        await self._set(user_id, CredentialType.PIN, pin, old)

    async def set_password(self, user_id: int, password: str, *, old: str | None = None) -> None:
        await self._set(user_id, CredentialType.PASSWORD, password, old)

    async def set_pattern(self, user_id: int, dots: str, *, old: str | None = None) -> None:
        """The dots are numbered 1 to 9, row by row."""
        await self._set(user_id, CredentialType.PATTERN, dots, old)

    async def clear(self, user_id: int, *, old: str | None = None) -> None:
        """Takes the user's credential away. `old` is that credential."""
        await self._set(user_id, CredentialType.NONE, "", old)

    async def verify(self, user_id: int, credential: str | None) -> None:
        """Raises unless the credential is right. It unlocks the user, if that is started."""
        await self._service.verify_credential(user_id=user_id, credential=credential)

    async def state(self, user_id: int) -> LockState:
        state = await self._service.is_device_secure(user_id=user_id)
        return LockState(
            state.secure,
            CredentialType(state.type),
            state.unified,
            state.failed_attempts,
            state.throttled_s,
            state.lock_screen_disabled,
        )

    async def set_lock_screen_disabled(self, user_id: int, disabled: bool) -> None:
        """It has an effect only while the user has no credential."""
        await self._service.set_lock_screen_disabled(user_id=user_id, disabled=disabled)

    async def _set(self, user_id: int, kind: CredentialType, value: str, old: str | None) -> None:
        await self._service.set_lock_credential(
            user_id=user_id, type=kind, credential=value, old_credential=old
        )
