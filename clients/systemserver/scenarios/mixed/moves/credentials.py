"""Moves on users' credentials."""

from systemserver.device.device import Device
from systemserver.scenarios.mixed.expectations import (
    CREDENTIALS,
    Expectations,
)
from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver_services.api.users import CredentialType

_CREDENTIAL_TYPES = (CredentialType.PIN, CredentialType.PASSWORD, CredentialType.PATTERN)


class CredentialMoves(Moves):
    def __init__(self, device: Device, expectations: Expectations) -> None:
        super().__init__(device)
        self._expect = expectations

    async def set_credential(self, operation: Operation) -> None:
        if operation.variant % 2:
            await self._device.activity.start_user(await self._user_id(operation))
        await self._set_credential(operation, choose(operation, _CREDENTIAL_TYPES))

    async def clear_credential(self, operation: Operation) -> None:
        await self._set_credential(operation, CredentialType.NONE)

    async def verify(self, operation: Operation) -> None:
        user_id = await self._user_id(operation)
        await self._device.locks.verify(user_id, await self._expect.credential_of(user_id))

    async def guess(self, operation: Operation) -> None:
        await self._device.locks.verify(await self._user_id(operation), "0000")
        raise AssertionError("a wrong credential was accepted")

    async def kill_storage(self, operation: Operation) -> None:
        """Random faults seldom come just when there are keys to lose."""
        await self._device.kill("storage")

    async def _set_credential(self, operation: Operation, kind: CredentialType) -> None:
        user, locks = await self._user(operation), self._device.locks
        setters = {
            CredentialType.PIN: locks.set_pin,
            CredentialType.PASSWORD: locks.set_password,
            CredentialType.PATTERN: locks.set_pattern,
        }
        async with self._expect.changing(user, "credential", kind):
            old, new = await self._expect.credential_for(user), CREDENTIALS[kind]
            if new is None:
                await locks.clear(user.id, old=old)
            else:
                await setters[kind](user.id, new, old=old)
