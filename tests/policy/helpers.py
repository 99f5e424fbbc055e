from support import CORE_ONLY

POLICY_ONLY = {
    "disabled_services": [n for n in CORE_ONLY["disabled_services"] if n != "device_policy"]
}


async def as_app(device, package, user_id):
    (app_id,) = (
        each.app_id for each in await device.packages.list(user=user_id) if each.name == package
    )
    return device.as_uid(user_id * 100_000 + app_id)


async def user_ids(device):
    return [user.id for user in await device.users.list(include_partial=True)]
