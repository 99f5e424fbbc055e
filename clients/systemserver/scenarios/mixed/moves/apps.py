"""Moves on packages and apps."""

from contextlib import suppress

from systemserver.scenarios.mixed.moves.base import Moves, choose
from systemserver.scenarios.mixed.operation import Operation
from systemserver.scenarios.sample_apps import (
    APP,
    DAEMON,
    PING,
    activity_of,
    manifest_of,
    service_of,
)
from systemserver_binder.errors import TimedOutError
from systemserver_binder.identity import UIDS_PER_USER
from systemserver_services.api.app_intents import Intent

_PACKAGES = (APP, APP, DAEMON)
_PM_COMMANDS = ("uninstall", "clear", "disable-user", "suspend", "hide", "install-existing")
_UNDOING_PM_COMMANDS = ("install-existing", "enable", "unsuspend", "unhide")


class AppMoves(Moves):
    """A fault may hold an app past its time, so `TimedOutError` is a fair answer here."""

    async def install(self, operation: Operation) -> None:
        await self._device.packages.install(manifest_of(APP), system=operation.variant > 1)
        if operation.variant % 2:
            await self._device.packages.install(manifest_of(DAEMON), system=True)

    async def change_package(self, operation: Operation) -> None:
        command = choose(operation, _UNDOING_PM_COMMANDS if operation.hurry else _PM_COMMANDS)
        package = DAEMON if operation.variant >= len(_PM_COMMANDS) else APP
        await self._device.shell(f"pm {command} --user {await self._user_id(operation)} {package}")

    async def launch(self, operation: Operation) -> None:
        visible = await self._device.displays.visible_users()
        user_id = sorted(visible)[operation.user % len(visible)]
        with suppress(TimedOutError):
            await self._device.apps.start_activity(
                activity_of(choose(operation, _PACKAGES)), user=user_id
            )

    async def start_service(self, operation: Operation) -> None:
        service, user_id = service_of(choose(operation, _PACKAGES)), await self._user_id(operation)
        with suppress(TimedOutError):
            await self._device.apps.start_service(service, user=user_id, foreground=operation.hurry)

    async def stop_service(self, operation: Operation) -> None:
        service = service_of(choose(operation, _PACKAGES))
        await self._device.apps.stop_service(service, user=await self._user_id(operation))

    async def query(self, operation: Operation) -> None:
        uri = f"content://{await self._user_id(operation)}@{choose(operation, _PACKAGES)}"
        with suppress(TimedOutError):
            await self._device.content.query(uri)

    async def wake(self, operation: Operation) -> None:
        intent = Intent(PING, package=choose(operation, _PACKAGES))
        await self._device.activity.broadcast(intent, ordered=True, wait=not operation.hurry)

    async def force_stop(self, operation: Operation) -> None:
        await self._device.apps.force_stop(
            choose(operation, _PACKAGES), user=await self._user_id(operation)
        )

    async def kill_app(self, operation: Operation) -> None:
        if running := await self._device.apps.running():
            await self._device.kill(choose(operation, running).name)

    async def memory_pressure(self, operation: Operation) -> None:
        await self._device.apps.apply_memory_pressure(choose(operation, (1, 2, 9)))

    async def keep_secret(self, operation: Operation) -> None:
        """As the app would: its file, under a key that is bound to its user's credential."""
        user_id = await self._user_id(operation)
        for package in await self._device.packages.list(user=user_id):
            if package.name == APP:
                app = self._device.as_uid(user_id * UIDS_PER_USER + package.app_id)
                await app.keystore.generate("secret", ce_bound=True)
                with suppress(OSError):
                    sealed = await app.keystore.encrypt("secret", "text")
                    await app.files.write(f"/data/user/{user_id}/{APP}/secret", sealed)

    async def go_home(self, operation: Operation) -> None:
        """A default filter takes this one from a work profile to its parent."""
        home = Intent("android.intent.action.MAIN", categories=("android.intent.category.HOME",))
        with suppress(TimedOutError):
            await self._device.apps.start_activity(home, user=await self._user_id(operation))

    async def adopt_volume(self, operation: Operation) -> None:
        volume = await self._device.storage.adopt_volume()
        if operation.hurry and volume.uuid:
            await self._device.storage.forget_volume(volume.uuid)
