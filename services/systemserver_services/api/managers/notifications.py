"""Android's `NotificationManager`: `device.notifications`, and an app's `context.notifications`."""

from dataclasses import dataclass
from typing import Self

from systemserver_binder.binder import Binder, TokenSource
from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos.notification_pb2 import NotificationName, PostedNotification
from systemserver_protos.notification_rpc import NotificationManagerProxy


@dataclass(frozen=True)
class Notification:
    user_id: int
    package: str
    id: int
    tag: str
    # Who posted it.
    uid: int
    title: str
    text: str
    posted_ms: int

    @property
    def key(self) -> str:
        return f"{self.user_id}|{self.package}|{self.id}|{self.tag or 'null'}|{self.uid}"

    @classmethod
    def from_proto(cls, it: PostedNotification) -> Self:
        return cls(it.user_id, it.package, it.id, it.tag, it.uid, it.title, it.text, it.posted_ms)


class Notifications:
    """`user` is by default the caller's own."""

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._service = binder.proxy(NotificationManagerProxy, "notification", token_source)

    async def post(
        self, title: str, text: str = "", *, id: int = 0, tag: str = "", user: int | None = None
    ) -> Notification:
        """Replaces the caller's one with the same `id` and `tag`."""
        try:
            name = NotificationName(user_id=user, id=id, tag=tag)
        except (TypeError, ValueError) as error:
            raise IllegalArgumentError(f"bad id, tag or user of a notification: {error}") from error
        posted = await self._service.post_notification(name=name, title=title, text=text)
        return Notification.from_proto(posted)

    async def cancel(self, *, id: int = 0, tag: str = "", user: int | None = None) -> None:
        await self._service.cancel_notification(user_id=user, id=id, tag=tag)

    async def list(self, *, user: int | None = None) -> list[Notification]:
        """The newest first, whether or not the shade shows them. An app gets only its own."""
        found = await self._service.get_notifications(user_id=user)
        return [Notification.from_proto(each) for each in found.notifications]
