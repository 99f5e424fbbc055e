"""`device.screen`: what `window` and `systemui` show."""

from dataclasses import dataclass

from systemserver.device.connection import Connection


@dataclass(frozen=True)
class SwitcherRow:
    user_id: int
    name: str
    guest: bool


@dataclass(frozen=True)
class WindowState:
    current_user: int
    switching: bool
    frozen: bool
    keyguard_showing: bool


@dataclass(frozen=True)
class SystemUiState:
    current_user: int
    # The switch dialog's text, while it shows.
    dialog: str | None
    keyguard_showing: bool
    switcher: tuple[SwitcherRow, ...]


class Screen:
    def __init__(self, connection: Connection) -> None:
        self._peers = connection.peers

    async def window(self) -> WindowState:
        state = await self._peers.window.get_window_state()
        return WindowState(
            state.current_user_id, state.switching, state.frozen, state.keyguard_showing
        )

    async def systemui(self) -> SystemUiState:
        """SystemUI's own view, which may lag behind until the device is idle."""
        screen = await self._peers.systemui.get_screen()
        return SystemUiState(
            screen.current_user_id,
            screen.dialog if screen.HasField("dialog") else None,
            screen.keyguard_showing,
            tuple(SwitcherRow(row.user_id, row.name, row.guest) for row in screen.users),
        )

    async def lock(self) -> None:
        await self._peers.window.lock_now()

    async def dismiss_keyguard(self) -> None:
        await self._peers.window.dismiss_keyguard()
