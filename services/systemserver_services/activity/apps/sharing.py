"""What a work profile's owner says to its parent reading the profile's contacts and calendar."""

from systemserver_protos.device_policy_rpc import DevicePolicyManagerProxy
from systemserver_services.activity.parts import Parts
from systemserver_services.api import Identity, SecurityError

_GOVERNED_AUTHORITIES = {
    "com.android.contacts": "contacts",
    "contacts": "contacts",
    "com.android.calendar": "calendar",
}


async def is_shared_by_owner(
    parts: Parts, caller: Identity, user_id: int, authority: str, operation: str
) -> bool:
    """True if the call needs no permission to cross users. Raises if the owner forbids it."""
    what = _GOVERNED_AUTHORITIES.get(authority)
    is_exempt = user_id == caller.user_id or caller.holds("INTERACT_ACROSS_USERS_FULL")
    if what is None or is_exempt or not parts.config.has_service("device_policy"):
        return False
    policy = parts.ctx.binder.proxy(DevicePolicyManagerProxy, "device_policy")
    verdict = await policy.check_cross_profile_read(
        from_user_id=caller.user_id, user_id=user_id, what=what
    )
    if verdict.HasField("allowed") and not verdict.allowed:
        raise SecurityError(f"The owner of work profile {user_id} does not share its {what}")
    return verdict.allowed and operation == "query"
