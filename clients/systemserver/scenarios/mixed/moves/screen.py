"""Moves of a person at the screen."""

from systemserver.device.device import Device
from systemserver.scenarios.mixed.expectations import (
    Expectations,
)
from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver_services.api.config import AutoLock


class ScreenMoves(Moves):
    def __init__(self, device: Device, expectations: Expectations) -> None:
        super().__init__(device)
        self._expect = expectations

    async def lock_screen(self, operation: Operation) -> None:
        await self._device.screen.lock()

    async def dismiss_keyguard(self, operation: Operation) -> None:
        credential = await self._expect.credential_of(await self._device.activity.current_user())
        await self._device.screen.dismiss_keyguard(credential)

    async def screen_off(self, operation: Operation) -> None:
        await self._device.screen.turn_off()

    async def screen_on(self, operation: Operation) -> None:
        await self._device.screen.turn_on()

    async def auto_lock(self, operation: Operation) -> None:
        modes: tuple[AutoLock, ...] = ("keyguard", "screen-off")
        await self._device.users.set_private_space_auto_lock(choose(operation, modes))

    async def no_lock_screen(self, operation: Operation) -> None:
        await self._device.locks.set_lock_screen_disabled(await self._user_id(operation), True)

    async def call(self, operation: Operation) -> None:
        await self._device.users.set_in_call(not operation.hurry)

    async def select(self, operation: Operation) -> None:
        await self._device.screen.select_user(await self._user_id(operation))

    async def enter_guest(self, operation: Operation) -> None:
        await self._device.screen.enter_guest()

    async def reset_guest(self, operation: Operation) -> None:
        await self._device.screen.reset_guest()

    async def exit_guest(self, operation: Operation) -> None:
        await self._device.screen.exit_guest(remove=operation.hurry)
