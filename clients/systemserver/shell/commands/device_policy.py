"""`dpm`, which is `cmd device_policy`."""

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import ServiceCommands, Subcommand
from systemserver_binder.errors import IllegalArgumentError
from systemserver_services.api import USER_SYSTEM
from systemserver_services.api.app_intents import short_name, split_component
from systemserver_services.api.managers.device_policy import PolicyOwner

_USAGE = "[--user USER] COMPONENT"


async def set_device_owner(call: Invocation) -> int:
    user_id, admin = await _user_and_admin(call)
    await call.device.policy.set_device_owner(admin, user=user_id or USER_SYSTEM)
    await call.out.line(f"Success: Device owner set to package {admin}")
    await call.out.line(f"Active admin set to component {admin}")
    return 0


async def set_profile_owner(call: Invocation) -> int:
    named_id, admin = await _user_and_admin(call)
    user_id = named_id or USER_SYSTEM
    await call.device.policy.set_profile_owner(admin, user=user_id)
    await call.out.line(
        f"Success: Active admin and profile owner set to {admin} for user {user_id}"
    )
    return 0


async def remove_active_admin(call: Invocation) -> int:
    named_id, admin = await _user_and_admin(call)
    user_id, owners = named_id or USER_SYSTEM, await call.device.policy.owners()
    component = f"ComponentInfo{{{'/'.join(split_component(admin))}}}"
    if (user_id, admin) not in ((owner.user_id, owner.admin) for owner in owners):
        raise IllegalArgumentError(f"{component} is no active admin of user {user_id}")
    await call.device.policy.clear_owner(user=user_id)
    await call.out.line(f"Success: Admin removed {component}")
    return 0


async def list_owners(call: Invocation) -> int:
    owners = await call.device.policy.owners()
    heading = {0: "no owners", 1: "1 owner:"}.get(len(owners), f"{len(owners)} owners:")
    device_admin = next((owner.admin for owner in owners if owner.is_device_owner), None)
    await call.out.lines([heading, *(_owner_line(owner, device_admin) for owner in owners)])
    return 0


async def provision_work_profile(call: Invocation) -> int:
    parent_id, admin = await _user_and_admin(call)
    name = call.args.optional() or "Work profile"
    profile = await call.device.policy.provision_work_profile(admin, name, parent=parent_id)
    await call.out.line(f"Success: provisioned user id {profile.id}")
    return 0


async def _user_and_admin(call: Invocation) -> tuple[int | None, str]:
    # The switch changes nothing: a device owner never brings a profile owner with it here.
    options = call.args.known_options(switches=["--device-owner-only"], valued=["--user"])
    user_id = await call.user(options["--user"]) if "--user" in options else None
    word = call.args.required()
    try:
        return user_id, short_name(*split_component(word))
    except IllegalArgumentError:
        raise IllegalArgumentError(f"Invalid component {word}") from None


def _owner_line(owner: PolicyOwner, device_admin: str | None) -> str:
    if owner.is_device_owner:
        role = "DeviceOwner"
    elif owner.parent_id is None:
        role = "ProfileOwner"
    else:
        role = f"ManagedProfileOwner(parentUserId={owner.parent_id})"
    affiliation = ",Affiliated" if owner.admin == device_admin else ""
    return f"User {owner.user_id:2d}: admin={owner.admin},{role}{affiliation}"


COMMANDS = ServiceCommands(
    "device_policy",
    "DevicePolicyManager Service",
    {
        "set-device-owner": Subcommand(set_device_owner, _USAGE, "Make an admin the device owner."),
        "set-profile-owner": Subcommand(set_profile_owner, _USAGE, "Make an admin a user's owner."),
        "remove-active-admin": Subcommand(
            remove_active_admin, _USAGE, "Take away an owner, and all that it has set."
        ),
        "list-owners": Subcommand(list_owners, "", "List the device owner and the profile owners."),
        "provision-work-profile": Subcommand(
            provision_work_profile,
            "[--user PARENT] COMPONENT [NAME]",
            "Create and start a work profile that the admin owns.",
        ),
    },
)
