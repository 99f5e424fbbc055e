"""The `notification` process."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict

from systemserver_protos.common_pb2 import ListenerRegistration, UserKey
from systemserver_protos.notification_pb2 import (
    NewNotification,
    NotificationName,
    NotificationQuery,
    PostedNotification,
    UserNotifications,
)
from systemserver_protos.notification_rpc import (
    NotificationListenerProxy,
    NotificationListenerServicer,
    NotificationManagerServicer,
)
from systemserver_services.notification.board import Board, Record
from systemserver_services.sdk import (
    ROOT_UID,
    SHELL_UID,
    SYSTEM_UID,
    USER_ALL,
    Action,
    Broadcast,
    CallbackList,
    Identity,
    IllegalArgumentError,
    ReceiverSubscription,
    SecurityError,
    SystemService,
    User,
    current_caller,
)

TAG_BYTES_MAX = 256
TITLE_BYTES_MAX = 256
TEXT_BYTES_MAX = 1024

_PERMISSION = "android.permission.POST_NOTIFICATIONS"
_EXTRA_REPLACING = "android.intent.extra.REPLACING"
_PLATFORM_PACKAGES = {ROOT_UID: "root", SYSTEM_UID: "android", SHELL_UID: "com.android.shell"}


class NotificationService(SystemService, NotificationManagerServicer):
    log_tag = "NotificationService"
    callback_interfaces = (NotificationListenerServicer,)

    async def on_start(self) -> None:
        self._listeners = CallbackList(self.ctx, NotificationListenerProxy)
        self._board = Board(self.ctx, self.users, self._publish)
        endings = (Action.PACKAGE_REMOVED, Action.PACKAGE_RESTARTED)
        receiver = ReceiverSubscription(self.ctx.binder, "packages", endings, self._on_app_ended)
        self.ctx.work.start_background(lambda: receiver.keep(self._cancel_for_missing_apps))

    async def on_user_unlocking(self, user: User) -> None:
        self._publish_lock_state(user)

    async def on_user_relocked(self, user: User) -> None:
        self._publish_lock_state(user)

    async def on_user_stopping(self, user: User) -> None:
        self._publish_lock_state(user)

    async def on_user_stopped(self, user: User) -> None:
        self._board.cancel(user)

    async def on_user_removed(self, user: User) -> None:
        self._board.cancel(user)

    async def post_notification(self, request: NewNotification) -> PostedNotification:
        caller, name = current_caller().identity, request.name
        _require_short("tag", name.tag, TAG_BYTES_MAX)
        _require_short("title", request.title, TITLE_BYTES_MAX)
        _require_short("text", request.text, TEXT_BYTES_MAX)
        user, package = await self._user_of(name), await self._package_of(caller)
        if caller.app_id not in _PLATFORM_PACKAGES:
            answer = await self.peers.package.check_permission(
                user_id=user.id, package=package, permission=_PERMISSION
            )
            if not answer.granted:
                raise SecurityError(
                    f"{package} has not been granted {_PERMISSION} in user {user.id}"
                )
        now_ms = self.ctx.clock.wall_ms()
        record = Record(
            user.id, package, name.id, name.tag, caller.uid, request.title, request.text, now_ms
        )
        self._board.post(user, record)
        return PostedNotification(**asdict(record))

    async def cancel_notification(self, request: NotificationName) -> None:
        user = await self._user_of(request)
        name = (await self._package_of(current_caller().identity), request.id, request.tag)
        self._board.cancel(user, lambda record: record.name == name)

    async def get_notifications(self, request: NotificationQuery) -> UserNotifications:
        caller, user = current_caller().identity, await self._user_of(request)
        if caller.app_id in _PLATFORM_PACKAGES:
            return self._pack(user, self._board.of(user))
        package = await self._package_of(caller)
        return self._pack(user, (each for each in self._board.of(user) if each.package == package))

    def register_notification_listener(self, request: ListenerRegistration) -> None:
        async def greet(listener: NotificationListenerProxy) -> None:
            await listener.on_listener_connected()
            for user in filter(self._board.of, self.users):
                await self._send(listener, user)

        self._listeners.add(request, greet)

    async def dump(self, args: Sequence[str]) -> str:
        lines = ["Current Notification Manager state:", "  Notification List:"]
        for record in (record for user in self.users for record in self._board.of(user)):
            lines += [
                f"    NotificationRecord(pkg={record.package} user=UserHandle{{{record.user_id}}} "
                f"id={record.id} tag={record.tag or 'null'})",
                f"      android.title={record.title}",
                f"      android.text={record.text}",
            ]
        return "".join(f"{line}\n" for line in lines)

    async def audit(self) -> Mapping[str, object]:
        counts = [[user.id, len(self._board.of(user))] for user in self.users]
        return {"user_ids": self._board.user_ids(), "counts": counts}

    async def _user_of(self, request: NotificationName | NotificationQuery) -> User:
        own_id = current_caller().identity.user_id
        user_id = request.user_id if request.HasField("user_id") else own_id
        return await self.users.require_for_caller(user_id)

    async def _package_of(self, caller: Identity) -> str:
        if known := _PLATFORM_PACKAGES.get(caller.app_id) or caller.process.partition("@")[0]:
            return known
        installed = await self.peers.package.get_installed_packages(user_id=caller.user_id)
        for package in installed.packages:
            if package.app_id == caller.app_id:
                return package.name
        raise SecurityError(f"uid {caller.uid} is no installed app's")

    async def _on_app_ended(self, broadcast: Broadcast) -> None:
        user, package = self.users.find(broadcast.user_id), broadcast.data.removeprefix("package:")
        if user is not None and not broadcast.extras.get(_EXTRA_REPLACING):
            self._board.cancel(user, lambda record: record.package == package)

    async def _cancel_for_missing_apps(self) -> None:
        """A package may have been removed while nothing here was listening."""
        records = (record for user in self.users for record in self._board.of(user))
        suspects = {each for each in records if each.package not in _PLATFORM_PACKAGES.values()}
        if suspects:
            packages = (await self.peers.package.get_installed_packages(user_id=USER_ALL)).packages
            present = {(user_id, each.name) for each in packages for user_id in each.user_ids}
            orphans = {each for each in suspects if (each.user_id, each.package) not in present}
            for user in self.users:
                self._board.cancel(user, orphans.__contains__)

    def _publish_lock_state(self, user: User) -> None:
        if self._board.of(user):
            self._publish(user)

    def _publish(self, user: User) -> None:
        self._listeners.tell(lambda listener: self._send(listener, user))

    async def _send(self, listener: NotificationListenerProxy, user: User) -> None:
        now = self._pack(user, self._board.of(user))
        await listener.on_notifications_changed(
            user=now.user, unlocked=now.unlocked, notifications=now.notifications
        )

    def _pack(self, user: User, records: Iterable[Record]) -> UserNotifications:
        return UserNotifications(
            user=UserKey(user_id=user.id, serial=user.serial),
            unlocked=self.users.is_unlocked(user),
            notifications=[PostedNotification(**asdict(record)) for record in records],
        )


def _require_short(what: str, text: str, bytes_max: int) -> None:
    if (size := len(text.encode())) > bytes_max:
        raise IllegalArgumentError(f"a notification's {what} has at most {bytes_max} bytes: {size}")
