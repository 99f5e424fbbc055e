"""Android's UserVisibilityMediator: who may show on which display. No I/O.

Android keeps it in UserManager and calls it in the middle of each start and stop. Here that would
be a call to another process, so it is part of `activity`'s state, and changes in the same commit.
"""

from enum import IntEnum
from typing import NamedTuple

from msgspec import Struct

from systemserver_services.api import DEFAULT_DISPLAY, USER_SYSTEM


class Mode(IntEnum):
    FOREGROUND = 1
    BACKGROUND = 2
    BACKGROUND_VISIBLE = 3


class Result(IntEnum):
    FAILURE = -1
    VISIBLE = 1
    INVISIBLE = 2
    ALREADY_VISIBLE = 3


class Candidate(NamedTuple):
    user_id: int
    is_profile: bool = False
    parent_id: int | None = None
    always_visible: bool = False


class Placements(Struct, omit_defaults=True):
    current_user_id: int = USER_SYSTEM
    # The display on which each background user was started.
    started_on: dict[int, int] = {}
    # The profiles that were started visible, with their parents. None for one that always is.
    profiles: dict[int, int | None] = {}
    # Each extra display's user.
    extra: dict[int, int] = {}


class Mediator:
    def __init__(self, kind: str, placements: Placements) -> None:
        self._kind = kind
        self._now = placements

    def judge(self, user: Candidate, mode: Mode, display_id: int) -> Result:
        is_default = display_id == DEFAULT_DISPLAY
        if mode is Mode.BACKGROUND:
            return Result.INVISIBLE if is_default else Result.FAILURE
        if mode is Mode.FOREGROUND:
            return Result.VISIBLE if is_default and not user.is_profile else Result.FAILURE
        if not user.is_profile:
            return self._judge_background_user(user.user_id, display_id)
        has_parent_there = user.parent_id is not None and self.is_visible_on(
            user.parent_id, display_id
        )
        is_possible = is_default and (user.always_visible or has_parent_there)
        return Result.VISIBLE if is_possible else Result.FAILURE

    def assign(self, user: Candidate, mode: Mode, display_id: int) -> Result:
        result, now = self.judge(user, mode, display_id), self._now
        if result is not Result.VISIBLE:
            return result
        if mode is Mode.FOREGROUND:
            now.current_user_id = user.user_id
            now.started_on.pop(user.user_id, None)
        elif user.is_profile:
            now.profiles[user.user_id] = None if user.always_visible else user.parent_id
        else:
            now.started_on[user.user_id] = display_id
            now.extra.pop(display_id, None)
        now.extra = {id_: owner for id_, owner in now.extra.items() if self.is_visible(owner)}
        return result

    def release(self, user_id: int) -> None:
        now = self._now
        now.started_on.pop(user_id, None)
        now.profiles.pop(user_id, None)
        now.extra = {id_: owner for id_, owner in now.extra.items() if owner != user_id}

    def assign_extra(self, user_id: int, display_id: int) -> bool:
        now = self._now
        is_free = display_id != DEFAULT_DISPLAY and self._holder(display_id) is None
        is_visible_full_user = user_id == now.current_user_id or user_id in now.started_on
        if self._kind == "SUSD" or not is_free or not is_visible_full_user:
            return False
        now.extra[display_id] = user_id
        return True

    def release_extra(self, user_id: int, display_id: int) -> bool:
        if self._now.extra.get(display_id) != user_id:
            return False
        del self._now.extra[display_id]
        return True

    def main_displays(self) -> dict[int, int]:
        """The visible users, each with its main display."""
        now = self._now
        shown = {now.current_user_id: DEFAULT_DISPLAY, **now.started_on}
        for profile_id, parent_id in now.profiles.items():
            if parent_id is None or parent_id in shown:
                shown[profile_id] = DEFAULT_DISPLAY if parent_id is None else shown[parent_id]
        return dict(sorted(shown.items()))

    def is_visible(self, user_id: int) -> bool:
        return user_id in self.main_displays()

    def is_visible_on(self, user_id: int, display_id: int) -> bool:
        main_display = self.main_displays().get(user_id)
        is_everywhere = self._kind == "SUSD" and main_display is not None
        return (
            is_everywhere
            or main_display == display_id
            or self._now.extra.get(display_id) == user_id
        )

    def user_on(self, display_id: int) -> int:
        holder = self._holder(display_id)
        return self._now.current_user_id if holder is None else holder

    def _holder(self, display_id: int) -> int | None:
        started = (user for user, each in self._now.started_on.items() if each == display_id)
        return next(started, self._now.extra.get(display_id))

    def _judge_background_user(self, user_id: int, display_id: int) -> Result:
        now, is_default = self._now, display_id == DEFAULT_DISPLAY
        if self._kind == "SUSD" or (is_default and self._kind != "MUPAND"):
            return Result.FAILURE
        if user_id == now.current_user_id:
            return Result.ALREADY_VISIBLE if is_default else Result.FAILURE
        if now.started_on.get(user_id) == display_id:
            return Result.ALREADY_VISIBLE
        is_in_the_way = user_id in now.started_on or display_id in now.started_on.values()
        is_system_user_away = user_id == USER_SYSTEM and not is_default
        return Result.FAILURE if is_in_the_way or is_system_user_away else Result.VISIBLE
