"""Moves on who exists, and on what is stored for each user."""

import itertools
from contextlib import suppress

from systemserver.device.device import Device
from systemserver.device.storage import Area
from systemserver.device.users import SeedAccount
from systemserver.scenarios.mixed.expectations import (
    FILE_NAME,
    GUEST_RESTRICTION,
    PROPERTY,
    RESTRICTION,
    SHELL_FILE,
    Expectations,
)
from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.sample_apps import APP
from systemserver_binder import errors
from systemserver_services.api import USER_SYSTEM, UserFlag, UserType

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PROFILE_TYPES = (
    *(UserType.MANAGED, UserType.PRIVATE) * 2,
    UserType.CLONE,
    UserType.TEST,
    UserType.COMMUNAL,
    UserType.SUPERVISING,
)
_OTHER_RESTRICTIONS = ("no_run_in_background", "no_user_switch", "no_remove_user")


class UserMoves(Moves):
    def __init__(self, device: Device, expectations: Expectations) -> None:
        super().__init__(device)
        self._expect = expectations
        self._numbers = itertools.count(1)

    # Who exists.

    async def create(self, operation: Operation) -> None:
        await self._create(UserType.SECONDARY)

    async def create_guest(self, operation: Operation) -> None:
        await self._create(UserType.GUEST)

    async def create_ephemeral(self, operation: Operation) -> None:
        await self._create(UserType.SECONDARY, UserFlag.EPHEMERAL)

    async def create_other(self, operation: Operation) -> None:
        await self._create(choose(operation, (UserType.DEMO, UserType.RESTRICTED)))

    async def create_profile(self, operation: Operation) -> None:
        users = self._device.users
        if await users.main_user() is None:
            await users.set_main(await self._device.activity.current_user(), True)
        profile = await users.create_profile("Profile", type=choose(operation, _PROFILE_TYPES))
        await self._device.activity.start_user(profile.id, wait=not operation.hurry)

    async def pre_create(self, operation: Operation) -> None:
        await self._device.users.pre_create(choose(operation, (UserType.SECONDARY, UserType.GUEST)))

    async def remove(self, operation: Operation) -> None:
        await self._device.users.remove(await self._user_id(operation), wait=not operation.hurry)

    async def defer_removal(self, operation: Operation) -> None:
        user_id = await self._user_id(operation)
        await self._device.users.remove_when_possible(user_id, wait=not operation.hurry)

    # What is stored.

    async def write(self, operation: Operation) -> None:
        await self._write(operation, "de")

    async def write_ce(self, operation: Operation) -> None:
        await self._write(operation, "ce")

    async def push(self, operation: Operation) -> None:
        owner, number = await self._device.users.get(USER_SYSTEM), next(self._numbers)
        with suppress(OSError):
            async with self._expect.changing(owner, "shell file", f"{number}\n"):
                await self._device.files.write(SHELL_FILE, f"{number}\n".encode())

    async def setprop(self, operation: Operation) -> None:
        owner, value = await self._device.users.get(USER_SYSTEM), str(next(self._numbers))
        async with self._expect.changing(owner, "property", value):
            await self._device.set_property(PROPERTY, value)
        await self._device.set_property("fw.max_users", choose(operation, ("", "3", "12")))

    async def rename(self, operation: Operation) -> None:
        user, name = await self._user(operation), f"Renamed {next(self._numbers)}"
        async with self._expect.changing(user, "name", name):
            await self._device.users.rename(user.id, name)

    async def restrict(self, operation: Operation) -> None:
        user, restrictions = await self._user(operation), self._device.restrictions
        key, value = choose(operation, (RESTRICTION, *_OTHER_RESTRICTIONS)), not operation.hurry
        # New defaults for guests would replace it.
        if key == RESTRICTION and UserFlag.GUEST not in user.flags:
            async with self._expect.changing(user, "restriction", value):
                await restrictions.set(user.id, key, value)
        elif operation.variant < len(_OTHER_RESTRICTIONS):
            await restrictions.set_by_policy(user.id, key, value, owner="device")
        else:
            await restrictions.set(user.id, key, value)

    async def configure_app(self, operation: Operation) -> None:
        user, number = await self._user(operation), next(self._numbers)
        async with self._expect.changing(user, "app", number):
            await self._device.restrictions.set_for_app(user.id, APP, {"number": number})

    async def icon(self, operation: Operation) -> None:
        user, png = await self._user(operation), PNG_SIGNATURE + bytes([next(self._numbers) % 256])
        async with self._expect.changing(user, "icon", png):
            await self._device.users.set_icon(user.id, png)

    async def seed_account(self, operation: Operation) -> None:
        user, name = await self._user(operation), f"account {next(self._numbers)}"
        async with self._expect.changing(user, "account", name):
            await self._device.users.set_seed_account(user.id, SeedAccount(name, "com.example"))

    async def guest_defaults(self, operation: Operation) -> None:
        await self._device.restrictions.set_guest_defaults(
            [] if operation.hurry else [GUEST_RESTRICTION]
        )

    async def make_ephemeral(self, operation: Operation) -> None:
        await self._device.users.set_ephemeral(await self._user_id(operation), not operation.hurry)

    async def admin(self, operation: Operation) -> None:
        await self._device.users.set_admin(await self._user_id(operation), not operation.hurry)

    async def main(self, operation: Operation) -> None:
        await self._device.users.set_main(await self._user_id(operation), not operation.hurry)

    async def _create(self, user_type: str, flags: int = 0) -> None:
        name = f"Somebody {next(self._numbers)}"
        try:
            await self._device.users.create(name, type=user_type, flags=flags)
        except (errors.ServiceSpecificError, errors.DiskError):
            self._expect.refused_names.add(name)

    async def _write(self, operation: Operation, area: Area) -> None:
        user, content = await self._user(operation), f"write {next(self._numbers)}".encode()
        async with self._expect.changing(user, area, content):
            await self._device.storage.write(user.id, FILE_NAME, content, area=area)
