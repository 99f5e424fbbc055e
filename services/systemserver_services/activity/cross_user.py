"""Android's `handleIncomingUser`: which user a call is for, and whether the caller may reach it."""

from systemserver_services.api import (
    USER_CURRENT,
    Identity,
    IllegalArgumentError,
)


def resolve_user(identity: Identity, user_id: int, current_user_id: int, action: str) -> int:
    if user_id < USER_CURRENT:
        raise IllegalArgumentError(f"Bad user number: {user_id}")
    resolved = current_user_id if user_id == USER_CURRENT else user_id
    if resolved != identity.user_id and not identity.holds("INTERACT_ACROSS_USERS_FULL"):
        identity.require("INTERACT_ACROSS_USERS", f"{action} for user {user_id}")
    return resolved
