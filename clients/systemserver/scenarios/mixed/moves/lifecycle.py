"""Moves that switch, start and stop users, and send broadcasts."""

from contextlib import suppress

from systemserver.device.device import Device
from systemserver.scenarios.mixed.expectations import (
    Expectations,
)
from systemserver.scenarios.mixed.moves.base import Moves, choose, choose_user
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.sample_apps import PING
from systemserver_binder import errors
from systemserver_services.api import User, UserFlag

VISIT_S = 0.5


class LifecycleMoves(Moves):
    def __init__(self, device: Device, expectations: Expectations) -> None:
        super().__init__(device)
        self._expect = expectations

    async def switch(self, operation: Operation) -> None:
        user_id = await self._user_id(operation)
        await self._device.activity.switch_user(user_id, wait=not operation.hurry)

    async def start(self, operation: Operation) -> None:
        user_id = await self._user_id(operation)
        await self._device.activity.start_user(user_id, wait=not operation.hurry)

    async def visit(self, operation: Operation) -> None:
        await self._device.activity.start_user(await self._user_id(operation), for_s=VISIT_S)

    async def show(self, operation: Operation) -> None:
        user_id, display = await self._user_id(operation), self._display(operation)
        await self._device.activity.start_user(user_id, display=display, wait=not operation.hurry)

    async def extra_display(self, operation: Operation) -> None:
        user_id = await self._user_id(operation)
        await self._device.displays.assign_extra(user_id, self._display(operation))

    async def stop(self, operation: Operation) -> None:
        user_id, delays = await self._user_id(operation), choose(operation, (False, True))
        await self._device.activity.stop_user(
            user_id, delay_locking=delays, wait=not operation.hurry
        )

    async def logout(self, operation: Operation) -> None:
        user_id = await self._user_id(operation)
        await self._device.activity.logout_user(user_id, wait=not operation.hurry)

    async def stop_on_switch(self, operation: Operation) -> None:
        await self._device.activity.set_stop_user_on_switch(choose(operation, (True, False, None)))

    async def quiet(self, operation: Operation) -> None:
        await self._device.users.set_quiet_mode((await self._profile(operation)).id, True)

    async def unquiet(self, operation: Operation) -> None:
        profile = await self._profile(operation)
        is_done = await self._device.users.set_quiet_mode(profile.id, False)
        if not is_done and (prompt := (await self._device.screen.systemui()).prompt):
            credential = await self._expect.credential_of(prompt.credential_user_id)
            await self._device.screen.answer_prompt(credential)

    async def reboot(self, operation: Operation) -> None:
        # The faults that are in force may keep it from finishing for a long while.
        with suppress(errors.TimedOutError):
            await self._device.reboot()

    async def broadcast(self, operation: Operation) -> None:
        await self._device.activity.broadcast(PING, wait=not operation.hurry)

    async def ordered_broadcast(self, operation: Operation) -> None:
        await self._device.activity.broadcast(PING, ordered=True, wait=not operation.hurry)

    async def _profile(self, operation: Operation) -> User:
        users = await self._device.users.list()
        profiles = [user for user in users if UserFlag.PROFILE in user.flags]
        return choose_user(operation, profiles or users)

    def _display(self, operation: Operation) -> int:
        return choose(operation, (*self._device.config.displays, 0))
