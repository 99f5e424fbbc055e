"""Following, from any process, which users exist and which are visible."""

from functools import partial

from systemserver_binder.binder import Binder
from systemserver_binder.link import Link
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.user_pb2 import UserInfo, UserList
from systemserver_protos.user_rpc import UserLifecycleListenerServicer, UserManagerProxy
from systemserver_protos.visibility_pb2 import Visibility
from systemserver_protos.visibility_rpc import UserVisibilityListenerServicer, UserVisibilityProxy
from systemserver_services.api.callbacks.overrides import check_overrides
from systemserver_services.api.callbacks.subscriptions import Subscription
from systemserver_services.api.user_info import User


class UserListener:
    """Override what you need. Callbacks run one at a time, in order, and nothing waits for them.

    After a restart of `user`, the difference from what the listener last heard is made up.
    """

    async def on_user_created(self, user: User) -> None:
        """The user is stored, and has not been started."""

    async def on_user_removed(self, user: User) -> None:
        """The user has stopped for good. Its data is about to be erased."""

    async def on_user_changed(self, user: User) -> None:
        """Its name, icon, flags or effective restrictions have changed."""


class UserSubscription(Subscription, UserLifecycleListenerServicer):
    service = "user"

    def __init__(self, binder: Binder, name: str, listener: UserListener, token: str = "") -> None:
        check_overrides(listener, UserListener)
        super().__init__(binder, name, token)
        self._listener = listener
        # By serial number. None until the first list has come.
        self._known: dict[int, User] | None = None

    def on_user_list(self, request: UserList) -> None:
        present = {info.serial: User.from_proto(info) for info in request.users}
        known = present if self._known is None else self._known
        # A restarted `user` lists a dying user again, although it may have told of its removal.
        present = {serial: u for serial, u in present.items() if serial in known or not u.dying}
        self._known = present
        for serial, user in known.items():
            if serial not in present:
                self._enqueue(partial(self._listener.on_user_removed, user))
        for serial, user in present.items():
            if serial not in known:
                self._enqueue(partial(self._listener.on_user_created, user))
            elif user != known[serial] and not user.dying:
                self._enqueue(partial(self._listener.on_user_changed, user))

    def on_user_created(self, request: UserInfo) -> None:
        if self._known is not None and request.serial not in self._known:
            user = self._known[request.serial] = User.from_proto(request)
            self._enqueue(partial(self._listener.on_user_created, user))

    def on_user_removed(self, request: UserInfo) -> None:
        if self._known is not None and request.serial in self._known:
            del self._known[request.serial]
            self._enqueue(partial(self._listener.on_user_removed, User.from_proto(request)))

    def on_user_changed(self, request: UserInfo) -> None:
        if self._known is not None and request.serial in self._known:
            user = self._known[request.serial] = User.from_proto(request)
            self._enqueue(partial(self._listener.on_user_changed, user))

    async def _register(self, link: Link, ref: BinderRef) -> None:
        users = link.proxy(UserManagerProxy, token=self._token)
        await users.register_user_lifecycle_listener(name=self.name, listener=ref)

    async def _unregister(self, link: Link) -> None:
        await link.proxy(UserManagerProxy).unregister_user_lifecycle_listener(name=self.name)


class VisibilityListener:
    """Override what you need. Callbacks run one at a time, in order, and nothing waits for them."""

    async def on_user_visibility_changed(self, user_id: int, visible: bool) -> None:
        """Of one change, the losses come first, and then the gains."""

    async def on_displays_changed(self, user_by_display: dict[int, int]) -> None:
        """Comes at registration too."""


class VisibilitySubscription(Subscription, UserVisibilityListenerServicer):
    service = "activity"

    def __init__(
        self, binder: Binder, name: str, listener: VisibilityListener, token: str = ""
    ) -> None:
        check_overrides(listener, VisibilityListener)
        super().__init__(binder, name, token)
        self._listener = listener
        self._visible: set[int] | None = None
        self._displays: dict[int, int] = {}

    def on_visibility_changed(self, request: Visibility) -> None:
        now = {user.user_id for user in request.users}
        before, self._visible = now if self._visible is None else self._visible, now
        for user_id in (*sorted(before - now), *sorted(now - before)):
            tell = self._listener.on_user_visibility_changed
            self._enqueue(partial(tell, user_id, user_id in now))
        displays = {display.display_id: display.user_id for display in request.displays}
        if displays != self._displays:
            self._displays = displays
            self._enqueue(partial(self._listener.on_displays_changed, dict(displays)))

    async def _register(self, link: Link, ref: BinderRef) -> None:
        visibility = link.proxy(UserVisibilityProxy, token=self._token)
        await visibility.register_user_visibility_listener(name=self.name, listener=ref)

    async def _unregister(self, link: Link) -> None:
        await link.proxy(UserVisibilityProxy).unregister_user_visibility_listener(name=self.name)
