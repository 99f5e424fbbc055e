"""What `mixed`'s clients were told, to compare with the settled device."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio

from systemserver.device.device import Device
from systemserver.device.storage import Area
from systemserver.scenarios.sample_apps import APP
from systemserver_services.api import IllegalArgumentError, User, UserFlag, UserListener
from systemserver_services.api.users import CredentialType

FILE_NAME = "diary"
SHELL_FILE = "/data/local/tmp/pushed"
PROPERTY = "persist.mixed.number"
RESTRICTION = "no_printing"
GUEST_RESTRICTION = "no_autofill"
# One for each type, so that asking for a user's type tells which it has.
CREDENTIALS = {
    CredentialType.NONE: None,
    CredentialType.PIN: "2580",
    CredentialType.PASSWORD: "correct horse",
    CredentialType.PATTERN: "14789",
}
_AT_FIRST = {"credential": CredentialType.NONE, "restriction": False}


class Census(UserListener):
    """Which users exist, by serial number, going only by what a listener is told."""

    def __init__(self) -> None:
        self.alive: dict[int, bool] = {}

    async def on_user_created(self, user: User) -> None:
        self.alive[user.serial] = True

    async def on_user_removed(self, user: User) -> None:
        self.alive[user.serial] = False


class Expectations:
    """The checker covers the users that must exist or be gone, and the lifecycle calls."""

    def __init__(self, device: Device) -> None:
        self.refused_names: set[str] = set()
        self.censuses: list[Census] = []
        self._device = device
        # For each user's serial and each thing about it, the values that it may have.
        self._possible: dict[tuple[int, str], set[object]] = {}
        self._lock = anyio.Lock()

    @asynccontextmanager
    async def changing(self, user: User, what: str, value: object) -> AsyncIterator[None]:
        """After an error in the block, the old value and the new are both possible."""
        async with self._lock:
            first = user.name if what == "name" else _AT_FIRST.get(what)
            self._possible.setdefault((user.serial, what), {first}).add(value)
            yield
            self._possible[user.serial, what] = {value}

    async def credential_of(self, user_id: int) -> str | None:
        return CREDENTIALS[(await self._device.locks.state(user_id)).type]

    async def credential_for(self, user: User) -> str | None:
        """Its own, or its parent's if it shares that."""
        is_unified = (await self._device.locks.state(user.id)).unified
        return await self.credential_of(
            user.id if user.parent_id is None or not is_unified else user.parent_id
        )

    async def check_listeners(self) -> None:
        serials = {user.serial for user in await self._device.users.list()}
        for census in self.censuses:
            for serial, is_alive in census.alive.items():
                assert is_alive == (serial in serials), f"a listener is wrong about serial {serial}"

    async def check_users(self) -> None:
        users = await self._device.users.list()
        for user in users:
            await self._check_record(user)
        # Opening a guest's storage can take a switch, which stops other users.
        for user in sorted(users, key=lambda user: UserFlag.GUEST in user.flags):
            needs_unlock = self._has_changed(user, "ce") or self._has_changed(user, "credential")
            if needs_unlock and UserFlag.DISABLED not in user.flags:
                await self._unlock(user)
                self._check(user, "ce", await self._read(user, "ce"))

    async def _check_record(self, user: User) -> None:
        device = self._device
        assert user.name not in self.refused_names, f"{user.name} was refused, and exists"
        self._check(user, "de", await self._read(user, "de"))
        if self._has_changed(user, "name"):
            self._check(user, "name", user.name)
        if self._has_changed(user, "credential"):
            self._check(user, "credential", (await device.locks.state(user.id)).type)
        if self._has_changed(user, "restriction"):
            self._check(user, "restriction", RESTRICTION in await device.restrictions.get(user.id))
        if self._has_changed(user, "icon"):
            self._check(user, "icon", await device.users.icon(user.id))
        if self._has_changed(user, "account"):
            account = await device.users.seed_account(user.id)
            self._check(user, "account", account and account.name)
        if UserFlag.GUEST in user.flags:
            defaults = await device.restrictions.guest_defaults()
            differences = defaults ^ await device.restrictions.get(user.id)
            assert GUEST_RESTRICTION not in differences, (
                f"guest {user.id} lacks the guests' defaults"
            )
        if self._has_changed(user, "shell file"):
            result = await device.shell(f"cat {SHELL_FILE}")
            self._check(user, "shell file", result.stdout or None)
        if self._has_changed(user, "property"):
            self._check(user, "property", (await device.properties()).get(PROPERTY))
        if self._has_changed(user, "app"):
            restrictions = await device.restrictions.for_app(user.id, APP)
            self._check(user, "app", restrictions.get("number"))

    def _has_changed(self, user: User, what: str) -> bool:
        return (user.serial, what) in self._possible

    def _check(self, user: User, what: str, value: object) -> None:
        possible = self._possible.get((user.serial, what), {None})
        assert value in possible, f"user {user.id}'s {what} is {value!r}"

    async def _unlock(self, user: User) -> None:
        device = self._device
        if user.parent_id is not None:
            await self._unlock(await device.users.get(user.parent_id))
        lock = await device.locks.state(user.id)
        await anyio.sleep(lock.throttled_s)
        if UserFlag.QUIET_MODE in user.flags:
            credential = await self.credential_for(user)
            await device.users.set_quiet_mode(user.id, False, credential=credential)
        if UserFlag.GUEST in user.flags and device.config.guest_runs_only_in_front:
            await device.activity.switch_user(user.id)
        await device.activity.start_user(user.id)
        if lock.type is not CredentialType.NONE:
            await device.locks.verify(user.id, CREDENTIALS[lock.type])

    async def _read(self, user: User, area: Area) -> bytes | None:
        try:
            return await self._device.storage.read(user.id, FILE_NAME, area=area)
        except IllegalArgumentError:
            return None
