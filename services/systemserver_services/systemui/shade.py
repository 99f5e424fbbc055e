"""The notification shade, from a copy of `notification`'s lists, so that it never waits."""

from collections.abc import Sequence

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.notification_pb2 import UserNotifications
from systemserver_protos.notification_rpc import (
    NotificationListenerServicer,
    NotificationManagerProxy,
)
from systemserver_protos.systemui_pb2 import ShadeRow
from systemserver_services.api import Context, Link, User, UserFlag, UserType

ROWS_MAX = 200


class Shade(NotificationListenerServicer):
    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._lists_by_serial: dict[int, UserNotifications] = {}

    async def follow(self) -> None:
        """Never ends."""
        await self._ctx.binder.stay_connected("notification", self._register)

    def on_listener_connected(self, request: Empty) -> None:
        self._lists_by_serial.clear()

    def on_notifications_changed(self, request: UserNotifications) -> None:
        self._lists_by_serial[request.user.serial] = request
        if not request.notifications:
            del self._lists_by_serial[request.user.serial]

    def rows(self, users: Sequence[User], current_id: int) -> list[ShadeRow]:
        rows = [
            ShadeRow(notification=notification, badge=badge_of(user))
            for user in users
            if (held := self._lists_by_serial.get(user.serial))
            and is_shown(user, current_id, held.unlocked)
            for notification in held.notifications
        ]
        return sorted(rows, key=lambda row: -row.notification.posted_ms)[:ROWS_MAX]

    async def _register(self, link: Link) -> None:
        manager = link.proxy(NotificationManagerProxy)
        await manager.register_notification_listener(name="shade", listener=link.export(self))


def is_shown(user: User, current_id: int, is_unlocked: bool) -> bool:
    is_available = is_unlocked and not user.flags & (UserFlag.QUIET_MODE | UserFlag.DISABLED)
    return user.id == current_id or (user.parent_id == current_id and is_available)


def badge_of(user: User) -> str:
    if UserFlag.PROFILE not in user.flags:
        return ""
    return "work" if user.type == UserType.MANAGED else user.type.rpartition(".")[2].lower()
