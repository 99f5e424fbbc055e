"""What the page can ask for. A request is JSON: `{"action": "Kill", "name": "window"}`."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from systemserver.device.device import Device
from systemserver_services.api import UserType

Id = Annotated[int, Meta(ge=0, lt=2**31)]


class Action(Struct, tag=True, tag_field="action", forbid_unknown_fields=True):
    async def run(self, device: Device) -> None:
        raise NotImplementedError


class AddUser(Action):
    name: str

    async def run(self, device: Device) -> None:
        await device.users.create(self.name)


class RemoveUser(Action):
    user: Id

    async def run(self, device: Device) -> None:
        await device.users.remove(self.user)


class SwitchUser(Action):
    user: Id

    async def run(self, device: Device) -> None:
        await device.screen.select_user(self.user)


class EnterGuest(Action):
    async def run(self, device: Device) -> None:
        await device.screen.enter_guest()


class ResetGuest(Action):
    async def run(self, device: Device) -> None:
        await device.screen.reset_guest()


class ExitGuest(Action):
    async def run(self, device: Device) -> None:
        await device.screen.exit_guest()


class AddProfile(Action):
    parent: Id
    kind: Literal["work", "private"]

    async def run(self, device: Device) -> None:
        user_type = UserType.MANAGED if self.kind == "work" else UserType.PRIVATE
        name = self.kind.capitalize()
        profile = await device.users.create_profile(name, type=user_type, parent=self.parent)
        await device.activity.start_user(profile.id)


class SetQuietMode(Action):
    user: Id
    quiet: bool

    async def run(self, device: Device) -> None:
        await device.users.set_quiet_mode(self.user, self.quiet)


class AnswerPrompt(Action):
    # None cancels.
    credential: str | None

    async def run(self, device: Device) -> None:
        await device.screen.answer_prompt(self.credential)


class SetScreenLock(Action):
    user: Id
    kind: Literal["PIN", "PASSWORD", "NONE"]
    credential: str = ""
    old: str | None = None

    async def run(self, device: Device) -> None:
        if self.kind == "NONE":
            await device.locks.clear(self.user, old=self.old)
        elif self.kind == "PIN":
            await device.locks.set_pin(self.user, self.credential, old=self.old)
        else:
            await device.locks.set_password(self.user, self.credential, old=self.old)


class Lock(Action):
    async def run(self, device: Device) -> None:
        await device.screen.lock()


class Unlock(Action):
    credential: str | None = None

    async def run(self, device: Device) -> None:
        await device.screen.dismiss_keyguard(self.credential)


class SetScreenOn(Action):
    on: bool

    async def run(self, device: Device) -> None:
        await (device.screen.turn_on() if self.on else device.screen.turn_off())


class StartOnDisplay(Action):
    user: Id
    display: Id

    async def run(self, device: Device) -> None:
        await device.activity.start_user(self.user, display=self.display)


class StopUser(Action):
    user: Id

    async def run(self, device: Device) -> None:
        await device.activity.stop_user(self.user)


class Kill(Action):
    name: str

    async def run(self, device: Device) -> None:
        await device.kill(self.name)


class Pause(Action):
    name: str

    async def run(self, device: Device) -> None:
        await device.pause(self.name)


class Resume(Action):
    name: str

    async def run(self, device: Device) -> None:
        await device.resume(self.name)


class Reboot(Action):
    async def run(self, device: Device) -> None:
        await device.reboot()


class AddFault(Action):
    rule: str

    async def run(self, device: Device) -> None:
        await device.faults.add(self.rule)


class RemoveFault(Action):
    id: Id

    async def run(self, device: Device) -> None:
        await device.faults.remove(self.id)


class ClearFaults(Action):
    async def run(self, device: Device) -> None:
        await device.faults.clear()
