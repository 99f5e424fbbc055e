"""Moves on owners, their policies and the clipboard."""

from contextlib import suppress

from systemserver.device.device import Device
from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.sample_admin import ADMIN, ADMIN_MANIFEST, ADMIN_PACKAGE
from systemserver_services.api import USER_SYSTEM, ServiceSpecificError, UserFlag
from systemserver_services.api.managers.device_policy import Shareable

THEME: dict[str, float] = {
    "provision": 2,
    "own-device": 1,
    "own-user": 1,
    "manage-user": 1,
    "disown": 1,
    "owner-restrict": 1.5,
    "owner-share": 1,
    "owner-wipe": 1.5,
    "copy-clip": 1,
    "drop-admin": 1,
}
# A local one, and one that is global from a device owner. No other move minds either.
_RESTRICTIONS = ("no_config_wifi", "no_camera")
_SHAREABLE: tuple[Shareable, ...] = ("contacts", "calendar", "clipboard")
_PM_COMMANDS = ("uninstall", "disable-user", "hide", "clear")


class PolicyMoves(Moves):
    def __init__(self, device: Device) -> None:
        super().__init__(device)
        self._policy = device.policy

    async def provision(self, operation: Operation) -> None:
        await self._device.packages.install(ADMIN_MANIFEST)
        await self._policy.provision_work_profile(ADMIN)

    async def own_device(self, operation: Operation) -> None:
        """Only a device without other users can get an owner."""
        await self._device.packages.install(ADMIN_MANIFEST)
        for user in await self._device.users.list():
            if user.id != USER_SYSTEM and UserFlag.MAIN not in user.flags:
                with suppress(ServiceSpecificError):
                    await self._device.users.remove(user.id)
        await self._policy.set_device_owner(ADMIN)
        await self.manage_user(operation)

    async def own_user(self, operation: Operation) -> None:
        await self._policy.set_profile_owner(ADMIN, user=await self._user_id(operation))

    async def manage_user(self, operation: Operation) -> None:
        await self._policy.create_and_manage_user("Managed", ephemeral=operation.hurry)

    async def disown(self, operation: Operation) -> None:
        await self._policy.clear_owner(user=await self._owned(operation))

    async def owner_restrict(self, operation: Operation) -> None:
        key, user_id = choose(operation, _RESTRICTIONS), await self._owned(operation)
        await self._policy.set_restriction(key, not operation.hurry, user=user_id)

    async def owner_share(self, operation: Operation) -> None:
        what, user_id = choose(operation, _SHAREABLE), await self._owned(operation)
        await self._policy.set_sharing(what, operation.hurry, user=user_id)

    async def owner_wipe(self, operation: Operation) -> None:
        await self._policy.wipe(user=await self._owned(operation))

    async def copy_clip(self, operation: Operation) -> None:
        await self._device.clipboard.set("text", user=await self._user_id(operation))

    async def drop_admin(self, operation: Operation) -> None:
        command, user_id = choose(operation, _PM_COMMANDS), await self._user_id(operation)
        await self._device.shell(f"pm {command} --user {user_id} {ADMIN_PACKAGE}")

    async def _owned(self, operation: Operation) -> int:
        owners = await self._policy.owners()
        return owners[-1 - operation.user % len(owners)].user_id if owners else USER_SYSTEM
