"""Device admins: which receivers can be one, and protecting those that own a user."""

from collections.abc import Collection

from systemserver_protos.app_info_pb2 import COMPONENT_KIND_RECEIVER
from systemserver_protos.device_policy_rpc import DevicePolicyManagerProxy
from systemserver_protos.package_pb2 import DeviceAdminQuery
from systemserver_services.api import IllegalArgumentError, SecurityError
from systemserver_services.package.parts import Parts

BIND_DEVICE_ADMIN = "android.permission.BIND_DEVICE_ADMIN"


def admin_uid(parts: Parts, query: DeviceAdminQuery) -> int:
    parts.store.require_user(query.user_id)
    what = f"ComponentInfo{{{query.package[:300]}/{query.component[:300]}}}"
    app = next((a for a in parts.apps.apps_of(query.user_id) if a.package == query.package), None)
    receivers = [c for c in app.components if c.kind == COMPONENT_KIND_RECEIVER] if app else []
    receiver = next((each for each in receivers if each.name == query.component), None)
    if app is None or receiver is None:
        raise IllegalArgumentError(f"Unknown admin: {what}")
    if receiver.permission != BIND_DEVICE_ADMIN:
        raise IllegalArgumentError(
            f"DeviceAdminReceiver {what} must be protected with {BIND_DEVICE_ADMIN}"
        )
    return app.uid


async def users_owned_by(parts: Parts, name: str, among: Collection[int]) -> list[int]:
    """Ask inside `Changes.turn()`, so that it cannot become an owner before the change is made."""
    if not parts.config.has_service("device_policy") or name not in parts.store.catalog:
        return []
    policy = parts.ctx.binder.proxy(DevicePolicyManagerProxy, "device_policy")
    owned = await policy.get_owned_users(package=name)
    return [user_id for user_id in owned.user_ids if user_id in among]


async def refuse_owner(parts: Parts, verb: str, name: str, user_id: int) -> None:
    if await users_owned_by(parts, name, [user_id]):
        raise SecurityError(f"Cannot {verb} a protected package: {name} owns user {user_id}")
