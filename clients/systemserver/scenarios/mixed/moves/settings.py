"""Moves on settings."""

import itertools

import anyio

from systemserver.device.device import Device
from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver_services.api.managers.settings import Namespace, SettingChange

THEME: dict[str, float] = {
    "put-setting": 3,
    "delete-setting": 1,
    "observe-setting": 1,
    "hide-private-space": 0.5,
}
OBSERVE_S = 0.5
_NAMESPACES: tuple[Namespace, ...] = ("system", "secure", "global")


class SettingsMoves(Moves):
    def __init__(self, device: Device) -> None:
        super().__init__(device)
        self._numbers = itertools.count(1)

    async def put_setting(self, operation: Operation) -> None:
        device, namespace = self._device, choose(operation, _NAMESPACES)
        user, key = await self._user(operation), f"mixed_{next(self._numbers)}"
        await device.settings.put(namespace, key, "kept", user=user.id)
        value = await device.settings.get(namespace, key, user=user.id)
        if (await device.users.get(user.id)).serial == user.serial:
            assert value == "kept", f"user {user.id}'s {namespace} setting {key} is {value!r}"

    async def delete_setting(self, operation: Operation) -> None:
        namespace, user_id = choose(operation, _NAMESPACES), await self._user_id(operation)
        await self._device.settings.delete(namespace, "observed", user=user_id)

    async def observe_setting(self, operation: Operation) -> None:
        settings = self._device.settings
        heard: list[str | None] = []
        namespace, user_id = choose(operation, _NAMESPACES), await self._user_id(operation)

        async def on_change(change: SettingChange) -> None:
            assert heard[-1:] != [change.value], f"an observer heard {change} twice"
            heard.append(change.value)

        async with settings.observe(namespace, on_change, key="observed", user=user_id):
            await settings.put(namespace, "observed", str(next(self._numbers)), user=user_id)
            await anyio.sleep(0 if operation.hurry else OBSERVE_S)

    async def hide_private_space(self, operation: Operation) -> None:
        value, user_id = choose(operation, "110"), await self._device.activity.current_user()
        await self._device.settings.put(
            "secure", "hide_privatespace_entry_point", value, user=user_id
        )
