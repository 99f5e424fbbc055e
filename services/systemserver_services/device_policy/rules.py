"""Who may become an owner, and what comes with it. Android's checks, in its words. No I/O."""

from collections.abc import Collection, Mapping

from systemserver_protos.restrictions_pb2 import RestrictionLayers
from systemserver_services.device_policy.records import Owner
from systemserver_services.sdk import (
    USER_SYSTEM,
    IllegalArgumentError,
    IllegalStateError,
    User,
    UserFlag,
)

MANAGE_OWNERS = "MANAGE_PROFILE_AND_DEVICE_OWNERS"
NO_COPYING_OUT = "no_cross_profile_copy_paste"
NO_SHARING_IN = "no_sharing_into_profile"

_OF_A_DEVICE_OWNER = ("no_add_managed_profile", "no_add_clone_profile", "no_add_private_profile")
_OF_A_WORK_PROFILE = ("no_bluetooth_sharing",)


def is_work_profile(user: User) -> bool:
    return UserFlag.MANAGED_PROFILE in user.flags


def in_force(layers: RestrictionLayers) -> set[str]:
    return {*layers.base, *layers.global_policy, *layers.local_policy}


def first_restrictions(user: User, owner: Owner) -> tuple[str, ...]:
    if owner.kind == "device":
        return _OF_A_DEVICE_OWNER
    return _OF_A_WORK_PROFILE if is_work_profile(user) else ()


def has_device_owner(owners: Mapping[int, Owner]) -> bool:
    return any(owner.kind == "device" for owner in owners.values())


def check_device_owner(
    user: User, owners: Mapping[int, Owner], users: Collection[User], *, is_headless: bool
) -> None:
    if has_device_owner(owners):
        raise IllegalStateError("Trying to set the device owner, but device owner is already set.")
    if user.id in owners:
        raise IllegalStateError(
            "Trying to set the device owner, but the user already has a profile owner."
        )
    if user.id != USER_SYSTEM:
        raise IllegalStateError(f"User {user.id} is not system user")
    # A headless device begins with two.
    if sum(UserFlag.FOR_TESTING not in each.flags for each in users) > 1 + is_headless:
        raise IllegalStateError(
            "Not allowed to set the device owner because there are already several users on the "
            "device."
        )


def check_profile_owner(user: User, owners: Mapping[int, Owner]) -> None:
    if UserFlag.GUEST in user.flags:
        raise IllegalStateError("Cannot set a profile owner on a guest")
    if user.id in owners and owners[user.id].kind == "device":
        raise IllegalStateError(
            "Trying to set the profile owner, but the user already has a device owner."
        )
    if user.id in owners:
        raise IllegalStateError(
            "Trying to set the profile owner, but profile owner is already set."
        )
    if is_work_profile(user):
        check_no_device_owner(owners)


def check_no_device_owner(owners: Mapping[int, Owner]) -> None:
    if has_device_owner(owners):
        raise IllegalStateError("A device that has a device owner cannot have a work profile.")


def check_work_profile(user: User) -> None:
    if not is_work_profile(user):
        raise IllegalArgumentError(f"user {user.id} is not a work profile")
