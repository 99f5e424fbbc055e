"""`device.screen`: what `window` and `systemui` show, and what a person does there."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass

from systemserver.device.connection import Connection
from systemserver.device.users import Users
from systemserver_protos import systemui_pb2
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.systemui_rpc import SystemUiProxy
from systemserver_services.api import DEFAULT_DISPLAY, IllegalStateError
from systemserver_services.api.managers.notifications import Notification
from systemserver_services.api.users import CredentialType


@dataclass(frozen=True)
class SwitcherRow:
    """A user in the switcher."""

    user_id: int
    name: str
    guest: bool
    current: bool
    # False while users cannot be switched.
    selectable: bool


@dataclass(frozen=True)
class ProfileEntry:
    """The work toggle, or the entry to private space."""

    user_id: int
    # A work profile's toggle is off, or private space is locked.
    quiet: bool


@dataclass(frozen=True)
class CredentialPrompt:
    """SystemUI's request for a credential. `screen.answer_prompt` answers it."""

    # The profile that is to leave quiet mode.
    user_id: int
    # Whose credential that takes.
    credential_user_id: int


@dataclass(frozen=True)
class ShadeRow:
    """A notification in the shade."""

    notification: Notification
    # For a profile's: "work", "private", "clone", or the end of another type's name.
    badge: str | None


@dataclass(frozen=True)
class WindowState:
    """What `window` shows."""

    current_user: int
    switching: bool
    frozen: bool
    keyguard_showing: bool
    screen_on: bool
    # The user that each display shows.
    displays: Mapping[int, int]


@dataclass(frozen=True)
class SystemUiState:
    """What a person would see of SystemUI."""

    current_user: int
    # The switch dialog's text, while it shows.
    dialog: str | None
    keyguard_showing: bool
    # What the keyguard asks for.
    keyguard_credential: CredentialType
    switcher: tuple[SwitcherRow, ...]
    # Below the rows, such as "ADD_USER".
    actions: tuple[str, ...]
    work_toggle: ProfileEntry | None
    private_space: ProfileEntry | None
    prompt: CredentialPrompt | None
    # The newest first.
    shade: tuple[ShadeRow, ...] = ()
    # There is a private space, which is locked and set to hide then. `private_space` is None.
    private_space_hidden: bool = False

    @property
    def work_badge(self) -> bool:
        """Whether there is a work profile, and it is on."""
        return self.work_toggle is not None and not self.work_toggle.quiet


class Screen:
    """What the screen shows, and what a person does there."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._peers = connection.peers

    async def window(self) -> WindowState:
        """WindowManager's state: whose windows show, the freeze and the keyguard."""
        state = await self._peers.window.get_window_state()
        others = {each.display_id: each.user_id for each in state.other_displays}
        return WindowState(
            state.current_user_id,
            state.switching,
            state.frozen,
            state.keyguard_showing,
            not state.HasField("screen_off_since_ns"),
            {DEFAULT_DISPLAY: state.current_user_id, **others},
        )

    async def systemui(self) -> SystemUiState:
        """SystemUI's own view, which may lag behind until the device is idle."""
        screen = await self._peers.systemui.get_screen()
        prompt = CredentialPrompt(screen.prompt.user_id, screen.prompt.credential_user_id)
        has_entry = screen.HasField("private_space") and not screen.private_space_hidden
        return SystemUiState(
            screen.current_user_id,
            screen.dialog if screen.HasField("dialog") else None,
            screen.keyguard_showing,
            CredentialType(screen.keyguard_credential),
            tuple(map(_row, screen.users)),
            tuple(screen.actions),
            _entry(screen.work) if screen.HasField("work") else None,
            _entry(screen.private_space) if has_entry else None,
            prompt if screen.HasField("prompt") else None,
            tuple(map(_shade_row, screen.shade)),
            screen.private_space_hidden,
        )

    async def turn_off(self) -> None:
        """The power button. It locks the screen too, unless the lock screen is disabled."""
        await self._peers.window.set_screen_on(on=False)

    async def turn_on(self) -> None:
        await self._peers.window.set_screen_on(on=True)

    async def lock(self) -> None:
        """Shows the keyguard."""
        await self._peers.window.lock_now()

    async def dismiss_keyguard(self, credential: str | None = None) -> None:
        """Takes the current user's credential if there is one, which unlocks the user too."""
        await self._peers.window.dismiss_keyguard(credential=credential)

    async def answer_prompt(self, credential: str | None) -> None:
        """Lets the profile that is waiting for a credential leave quiet mode. None cancels."""
        screen = await self._peers.systemui.get_screen()
        if not screen.HasField("prompt"):
            raise IllegalStateError("SystemUI is not asking for a credential")
        if credential is not None:
            await Users(self._connection).set_quiet_mode(
                screen.prompt.user_id,
                False,
                credential=credential,
                target=screen.prompt.target_action,
            )
        await self._peers.systemui.dismiss_credential_prompt()

    async def select_user(self, user_id: int) -> None:
        """Taps a row of the switcher, which works only while users can be switched."""
        await self._act(lambda ui, ref: ui.select_user(user_id=user_id, listener=ref))

    async def enter_guest(self) -> None:
        """Switches to the guest, which is created if there is none."""
        await self._act(lambda ui, ref: ui.enter_guest_mode(listener=ref))

    async def reset_guest(self) -> None:
        """Creates a new guest, switches to it, and removes the one that was in front."""
        await self._act(lambda ui, ref: ui.reset_guest(listener=ref))

    async def exit_guest(self, *, to: int | None = None, remove: bool = False) -> None:
        """Switches from the guest, by default to the user who was in front before.

        An ephemeral guest is removed even without `remove`.
        """
        await self._act(lambda ui, ref: ui.exit_guest(user_id=to, remove=remove, listener=ref))

    async def _act(self, action: Callable[[SystemUiProxy, BinderRef], Awaitable[None]]) -> None:
        await self._connection.operate("the switcher's action", "systemui", SystemUiProxy, action)


def _row(row: systemui_pb2.SwitcherRow) -> SwitcherRow:
    return SwitcherRow(row.user_id, row.name, row.guest, row.current, row.selectable)


def _shade_row(row: systemui_pb2.ShadeRow) -> ShadeRow:
    return ShadeRow(Notification.from_proto(row.notification), row.badge or None)


def _entry(entry: systemui_pb2.ProfileEntry) -> ProfileEntry:
    return ProfileEntry(entry.user_id, entry.quiet)
