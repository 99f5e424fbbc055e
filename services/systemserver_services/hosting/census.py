"""Keeps a service's list of users true, whichever process dies."""

from collections.abc import Callable
from contextlib import suppress

from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.user_pb2 import UserInfo, UserList
from systemserver_protos.user_rpc import UserLifecycleListenerServicer, UserManagerProxy
from systemserver_services.api import Conditions, Context, IllegalArgumentError, Link, User
from systemserver_services.api.callbacks.subscriptions import Subscription


class Census(Subscription, UserLifecycleListenerServicer):
    service = "user"

    def __init__(self, ctx: Context, on_change: Callable[[User], None]) -> None:
        super().__init__(ctx.binder, "census")
        self.users: dict[int, User] = {}
        self._ctx = ctx
        self._user = ctx.binder.proxy(UserManagerProxy, "user")
        self._on_change = on_change
        # So that an answer which news has overtaken brings nobody back.
        self._removed_serials: set[int] = set()
        self._is_filled = False
        self._filled = Conditions()

    async def start(self) -> None:
        self._ctx.work.start_background(lambda: self.keep(self._refresh))
        await self._filled.wait_for(lambda: self._is_filled)

    async def ask_about(self, user_id: int) -> None:
        with suppress(IllegalArgumentError):
            self._add(await self._user.get_user_info(user_id=user_id))

    def on_user_list(self, request: UserList) -> None:
        """Ignored: it may be older than what `ask_about` has learnt, so `_refresh` asks anew."""

    def on_user_created(self, request: UserInfo) -> None:
        self._add(request)

    def on_user_changed(self, request: UserInfo) -> None:
        known = self.users.get(request.id)
        if known is not None and known.serial == request.serial:
            self.users[request.id] = User.from_proto(request)
            self._on_change(self.users[request.id])

    def on_user_removed(self, request: UserInfo) -> None:
        self._remove(User.from_proto(request))

    async def _refresh(self) -> None:
        """A user whose removal has begun counts as gone: the news of that may have been missed."""
        known = list(self.users.values())
        found = {info.serial: info for info in (await self._user.get_users()).users}
        for user in known:
            if user.serial not in found:
                self._remove(user)
            else:
                self.on_user_changed(found[user.serial])
        for info in found.values():
            self._add(info)
        self._is_filled = True
        self._filled.notify()

    def _add(self, info: UserInfo) -> None:
        known = self.users.get(info.id)
        is_news = known is None or known.serial < info.serial
        is_whole = not (info.partial or info.pre_created or info.serial in self._removed_serials)
        if is_news and is_whole:
            self.users[info.id] = User.from_proto(info)
            self._on_change(self.users[info.id])

    def _remove(self, user: User) -> None:
        self._removed_serials.add(user.serial)
        if user.id in self.users and self.users[user.id].serial == user.serial:
            del self.users[user.id]
            self._on_change(user)

    async def _register(self, link: Link, ref: BinderRef) -> None:
        users = link.proxy(UserManagerProxy)
        await users.register_user_lifecycle_listener(name=self.name, listener=ref)

    async def _unregister(self, link: Link) -> None:
        await link.proxy(UserManagerProxy).unregister_user_lifecycle_listener(name=self.name)
