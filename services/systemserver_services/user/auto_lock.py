"""Private space locks itself: with the keyguard, a while after the screen goes off, or at boot."""

import math
from typing import get_args

import anyio
from msgspec import Struct

from systemserver_binder.hints import nearest
from systemserver_services.api import (
    IllegalArgumentError,
    SystemServerError,
    UserFlag,
    UserType,
    repeat,
)
from systemserver_services.api.callbacks.window_mirror import WindowMirror
from systemserver_services.api.config import AutoLock
from systemserver_services.api.managers.settings import SecureSettingMirror
from systemserver_services.user.parts import Parts

# The main user's secure setting. With any other value, or none, the configuration holds.
SETTING = "private_space_auto_lock"
MODES_BY_SETTING: dict[str | None, AutoLock] = {"0": "keyguard", "1": "screen-off", "2": "restart"}


class Progress(Struct):
    mode: str
    # The last locking of the screen, and the last time that it went off, that have been acted on.
    lock_count: int = 0
    screen_off_since_ns: int = -1
    # The value of the setting that has been acted on.
    setting: str | None = None


class PrivateSpaceAutoLock:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._ctx = parts.ctx
        self._journal = parts.ctx.journal("auto_lock", Progress)
        self._progress = self._journal.load() or Progress(parts.config.private_space_auto_lock)
        self._window = WindowMirror(parts.ctx)
        self._setting = SecureSettingMirror(parts.ctx.binder, SETTING, parts.changed.notify)
        self._is_watching = False

    @property
    def mode(self) -> str:
        return self._progress.mode

    def start(self) -> None:
        self._watch_if_needed()
        if self._parts.config.has_service("settings"):
            self._ctx.work.start_background(self._setting.keep)
            self._ctx.work.start_background(self._follow_the_setting)

    async def set_mode(self, mode: str) -> None:
        if mode not in get_args(AutoLock):
            hint = nearest(mode, get_args(AutoLock))
            raise IllegalArgumentError(f"unknown auto-lock mode {mode[:50]!r}; {hint}")
        screen = await self._parts.peers.window.get_window_state()
        self._enter(mode, screen.lock_count)

    async def _follow_the_setting(self) -> None:
        parts, what = self._parts, "changing the auto-lock mode"
        while True:
            await parts.changed.wait_for(lambda: self._present_setting() != self._progress.setting)
            with self._ctx.work.begin(what):
                ask = parts.peers.window.get_window_state
                screen = await repeat(self._ctx, what, ask, after=SystemServerError)
                self._progress.setting = setting = self._present_setting()
                mode = MODES_BY_SETTING.get(setting, parts.config.private_space_auto_lock)
                # The news comes late, so a keyguard that shows may be newer than the setting.
                self._enter(mode, max(0, screen.lock_count - screen.keyguard_showing))

    def _present_setting(self) -> str | None:
        if not self._setting.is_filled:
            return self._progress.setting
        main = next((user for user in self._parts.users.whole if user.has(UserFlag.MAIN)), None)
        return None if main is None else self._setting.value_for(main.serial)

    def _enter(self, mode: str, lock_count: int) -> None:
        if mode != self.mode:
            self._progress.mode, self._progress.lock_count = mode, lock_count
        self._journal.save(self._progress)
        self._watch_if_needed()
        self._window.changed.notify()

    def _watch_if_needed(self) -> None:
        if self.mode != "restart" and not self._is_watching:
            self._is_watching = True
            self._ctx.work.start_background(self._window.follow)
            self._ctx.work.start_background(self._watch)

    async def _watch(self) -> None:
        while True:
            if await self._comes_due(self._due_ns()):
                self._lock()

    async def _comes_due(self, due_ns: float) -> bool:
        with anyio.move_on_after((due_ns - self._ctx.clock.uptime_ns()) / 1e9):
            await self._window.changed.wait_for(lambda: self._due_ns() != due_ns)
        return self._due_ns() == due_ns

    def _due_ns(self) -> float:
        screen, progress = self._window.state, self._progress
        if self.mode == "keyguard" and screen.lock_count > progress.lock_count:
            return 0
        is_off = screen.HasField("screen_off_since_ns")
        is_new = screen.screen_off_since_ns != progress.screen_off_since_ns
        if self.mode == "screen-off" and is_off and is_new:
            delay_s = self._parts.config.timeouts.private_space_auto_lock
            return screen.screen_off_since_ns + delay_s * 1e9
        return math.inf

    def _lock(self) -> None:
        spaces = [user for user in self._parts.users.whole if user.type == UserType.PRIVATE]
        for space in spaces:
            if not space.has(UserFlag.QUIET_MODE):
                self._ctx.log.info(f"Auto-locking private space with user-id {space.id}")
                self._parts.store.amend(space.with_flag(UserFlag.QUIET_MODE))
        self._progress.lock_count = self._window.state.lock_count
        if self.mode == "screen-off":
            self._progress.screen_off_since_ns = self._window.state.screen_off_since_ns
        self._journal.save(self._progress)
