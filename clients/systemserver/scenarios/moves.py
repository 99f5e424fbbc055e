"""What each operation of a workload does to a device."""

import itertools
from contextlib import suppress

from systemserver.device.device import Device
from systemserver.device.storage import Area
from systemserver.device.users import SeedAccount
from systemserver.scenarios.expectations import (
    CREDENTIALS,
    FILE_NAME,
    GUEST_RESTRICTION,
    PROPERTY,
    RESTRICTION,
    SHELL_FILE,
    Expectations,
)
from systemserver.scenarios.operation import Operation
from systemserver.scenarios.picking import choose, place
from systemserver.scenarios.sample_apps import APP, PING
from systemserver_binder import errors
from systemserver_services.api import USER_SYSTEM, User, UserFlag, UserType
from systemserver_services.api.config import AutoLock
from systemserver_services.api.users import CredentialType

VISIT_S = 0.5
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PROFILE_TYPES = (
    *(UserType.MANAGED, UserType.PRIVATE) * 2,
    UserType.CLONE,
    UserType.TEST,
    UserType.COMMUNAL,
    UserType.SUPERVISING,
)
_OTHER_RESTRICTIONS = ("no_run_in_background", "no_user_switch", "no_remove_user")
_CREDENTIAL_TYPES = (CredentialType.PIN, CredentialType.PASSWORD, CredentialType.PATTERN)


class Moves:
    def __init__(self, device: Device, expectations: Expectations) -> None:
        self._device = device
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
        await self._device.users.remove(await self._id(operation), wait=not operation.hurry)

    async def defer_removal(self, operation: Operation) -> None:
        user_id = await self._id(operation)
        await self._device.users.remove_when_possible(user_id, wait=not operation.hurry)

    # Who runs.

    async def switch(self, operation: Operation) -> None:
        await self._device.activity.switch_user(await self._id(operation), wait=not operation.hurry)

    async def start(self, operation: Operation) -> None:
        await self._device.activity.start_user(await self._id(operation), wait=not operation.hurry)

    async def visit(self, operation: Operation) -> None:
        await self._device.activity.start_user(await self._id(operation), for_s=VISIT_S)

    async def show(self, operation: Operation) -> None:
        user_id, display = await self._id(operation), self._display(operation)
        await self._device.activity.start_user(user_id, display=display, wait=not operation.hurry)

    async def extra_display(self, operation: Operation) -> None:
        await self._device.displays.assign_extra(
            await self._id(operation), self._display(operation)
        )

    async def stop(self, operation: Operation) -> None:
        user_id, delays = await self._id(operation), choose(operation, (False, True))
        await self._device.activity.stop_user(
            user_id, delay_locking=delays, wait=not operation.hurry
        )

    async def logout(self, operation: Operation) -> None:
        await self._device.activity.logout_user(await self._id(operation), wait=not operation.hurry)

    async def stop_on_switch(self, operation: Operation) -> None:
        await self._device.activity.set_stop_user_on_switch(choose(operation, (True, False, None)))

    async def quiet(self, operation: Operation) -> None:
        await self._device.users.set_quiet_mode((await self._profile(operation)).id, True)

    async def unquiet(self, operation: Operation) -> None:
        is_done = await self._device.users.set_quiet_mode(
            (await self._profile(operation)).id, False
        )
        if not is_done and (prompt := (await self._device.screen.systemui()).prompt):
            credential = await self._expect.credential_of(prompt.credential_user_id)
            await self._device.screen.answer_prompt(credential)

    async def reboot(self, operation: Operation) -> None:
        # The faults that are in force may keep it from finishing for a long while.
        with suppress(errors.TimedOutError):
            await self._device.reboot()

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
        await self._device.users.set_ephemeral(await self._id(operation), not operation.hurry)

    async def admin(self, operation: Operation) -> None:
        await self._device.users.set_admin(await self._id(operation), not operation.hurry)

    async def main(self, operation: Operation) -> None:
        await self._device.users.set_main(await self._id(operation), not operation.hurry)

    # Credentials.

    async def set_credential(self, operation: Operation) -> None:
        if operation.variant % 2:
            await self._device.activity.start_user(await self._id(operation))
        await self._set_credential(operation, choose(operation, _CREDENTIAL_TYPES))

    async def clear_credential(self, operation: Operation) -> None:
        await self._set_credential(operation, CredentialType.NONE)

    async def verify(self, operation: Operation) -> None:
        user_id = await self._id(operation)
        await self._device.locks.verify(user_id, await self._expect.credential_of(user_id))

    async def guess(self, operation: Operation) -> None:
        await self._device.locks.verify(await self._id(operation), "0000")
        raise AssertionError("a wrong credential was accepted")

    async def kill_storage(self, operation: Operation) -> None:
        """Random faults seldom come just when there are keys to lose."""
        await self._device.kill("storage")

    # The screen.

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
        await self._device.locks.set_lock_screen_disabled(await self._id(operation), True)

    async def call(self, operation: Operation) -> None:
        await self._device.users.set_in_call(not operation.hurry)

    async def select(self, operation: Operation) -> None:
        await self._device.screen.select_user(await self._id(operation))

    async def enter_guest(self, operation: Operation) -> None:
        await self._device.screen.enter_guest()

    async def reset_guest(self, operation: Operation) -> None:
        await self._device.screen.reset_guest()

    async def exit_guest(self, operation: Operation) -> None:
        await self._device.screen.exit_guest(remove=operation.hurry)

    # Broadcasts.

    async def broadcast(self, operation: Operation) -> None:
        await self._device.activity.broadcast(PING, wait=not operation.hurry)

    async def ordered_broadcast(self, operation: Operation) -> None:
        await self._device.activity.broadcast(PING, ordered=True, wait=not operation.hurry)

    async def _user(self, operation: Operation) -> User:
        return place(operation, await self._device.users.list())

    async def _id(self, operation: Operation) -> int:
        return (await self._user(operation)).id

    async def _profile(self, operation: Operation) -> User:
        users = await self._device.users.list()
        return place(operation, [user for user in users if UserFlag.PROFILE in user.flags] or users)

    def _display(self, operation: Operation) -> int:
        return choose(operation, (*self._device.config.displays, 0))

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
