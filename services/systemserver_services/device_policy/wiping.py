"""Android's `wipeData`: an owner removes its own user."""

from functools import partial

from systemserver_protos.activity_rpc import ActivityManagerProxy
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.user_rpc import UserManagerProxy
from systemserver_services.device_policy import rules
from systemserver_services.sdk import (
    USER_SYSTEM,
    IllegalStateError,
    SecurityError,
    SystemService,
    TimedOutError,
    User,
    UserFlag,
    await_operation,
    move_on_after,
    repeat,
)

# Result codes of `RemoveUserWhenPossible`.
_DEFERRED = 1
_MAIN_USER_PERMANENT_ADMIN = -5


async def wipe(service: SystemService, user: User, *, wait: bool) -> None:
    """One write of `user` decides it. A user in front becomes ephemeral, and so goes on leaving."""
    if user.id == USER_SYSTEM:
        raise IllegalStateError(f"User {user.id} is a system user and cannot be removed")
    key = "no_remove_managed_profile" if rules.is_work_profile(user) else "no_remove_user"
    # What the owner has forbidden does not bind the owner.
    if key in (await service.peers.restrictions.get_user_restrictions(user_id=user.id)).base:
        raise SecurityError(f"Cannot wipe data. {key} restriction is set for user {user.id}")
    successor = next((each for each in service.users if _can_take_over(each, user)), None)
    if successor is None:
        raise IllegalStateError(f"Removing user {user.id} would leave the device without a user")
    remove = partial(remove_when_possible, service, user.id, wait=wait)
    what = f"wiping user {user.id}"
    code = await repeat(service.ctx, what, remove)
    if code == _MAIN_USER_PERMANENT_ADMIN:
        raise IllegalStateError(f"User {user.id} is a permanent admin main user")
    service.ctx.log.info(f"User {user.id} is wiped by its owner")
    if code == _DEFERRED:
        await repeat(service.ctx, what, partial(_switch_to, service, successor, wait=wait))
        if wait:
            await repeat(service.ctx, what, remove)


async def remove_when_possible(service: SystemService, user_id: int, *, wait: bool) -> int:
    """Returns the result's code."""
    link, code = await service.ctx.binder.connect("user"), 0

    async def begin(listener: BinderRef | None) -> None:
        nonlocal code
        remove = link.proxy(UserManagerProxy).remove_user_when_possible
        code = (await remove(user_id=user_id, listener=listener, even_when_disallowed=True)).code

    if not wait:
        await begin(None)
        return code
    with move_on_after(service.ctx, service.config.timeouts, "operation", "user"):
        await await_operation(link, begin)
        return code
    raise TimedOutError(f"user {user_id} was not removed in time")


def _can_take_over(successor: User, user: User) -> bool:
    is_temporary = successor.flags & (UserFlag.DISABLED | UserFlag.EPHEMERAL)
    return successor.id != user.id and UserFlag.FULL in successor.flags and not is_temporary


async def _switch_to(service: SystemService, successor: User, *, wait: bool) -> None:
    link = await service.ctx.binder.connect("activity")
    switch = partial(link.proxy(ActivityManagerProxy).switch_user, user_id=successor.id)
    if not wait:
        await switch()
        return
    with move_on_after(service.ctx, service.config.timeouts, "operation", "activity"):
        await await_operation(link, lambda listener: switch(listener=listener))
