"""What the switcher and the launcher show, given who exists. No I/O."""

from collections.abc import Collection, Sequence

from systemserver_protos.systemui_pb2 import ProfileEntry, SwitcherRow
from systemserver_services.api import User, UserFlag, UserType


def switcher_rows(users: Sequence[User], current_id: int, *, can_switch: bool) -> list[SwitcherRow]:
    """The people, the guest last. Whoever is in front has a row even on the way out."""
    people = (user for user in users if UserFlag.FULL in user.flags)
    rows = [
        SwitcherRow(
            user_id=user.id,
            name=user.name,
            guest=UserFlag.GUEST in user.flags,
            current=user.id == current_id,
            selectable=can_switch or user.id == current_id,
        )
        for user in people
        if UserFlag.DISABLED not in user.flags or user.id == current_id
    ]
    return sorted(rows, key=lambda row: row.guest)


def switcher_actions(
    current: User | None, rows: Sequence[SwitcherRow], addable_types: Collection[str]
) -> list[str]:
    """`addable_types` is empty for a user that may add nobody, or cannot switch now."""
    if current is not None and UserFlag.GUEST in current.flags:
        return ["RESET_GUEST", "EXIT_GUEST"]
    is_admin = current is not None and UserFlag.ADMIN in current.flags
    has_guest = any(row.guest for row in rows)
    offers = {
        "ENTER_GUEST_MODE": is_admin and not has_guest and UserType.GUEST in addable_types,
        "ADD_USER": is_admin and UserType.SECONDARY in addable_types,
        "NAVIGATE_TO_USER_MANAGEMENT": is_admin,
    }
    return [action for action, is_offered in offers.items() if is_offered]


def profile_entry(users: Sequence[User], parent_id: int, type_name: str) -> ProfileEntry | None:
    for user in users:
        is_enabled = UserFlag.DISABLED not in user.flags
        if user.parent_id == parent_id and user.type == type_name and is_enabled:
            return ProfileEntry(user_id=user.id, quiet=UserFlag.QUIET_MODE in user.flags)
    return None
