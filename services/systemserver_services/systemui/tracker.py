"""SystemUI's `UserTracker`: its own idea of the current user, and of who exists."""

from collections.abc import Awaitable, Callable

from systemserver_services.api import (
    USER_SYSTEM,
    Action,
    Broadcast,
    Context,
    ObserverSubscription,
    Peers,
    ReceiverSubscription,
    SystemServerError,
    User,
    UserFlag,
    UserListener,
    UserSubscription,
    UserSwitchObserver,
    repeat,
)

USER_LIST_ACTIONS = (Action.USER_ADDED, Action.USER_REMOVED)


class UserTracker(UserSwitchObserver, UserListener):
    def __init__(
        self, ctx: Context, peers: Peers, on_listed: Callable[[], Awaitable[None]]
    ) -> None:
        self.current_user_id = USER_SYSTEM
        self.users: list[User] = []
        self.last_non_guest_id: int | None = None
        self._on_listed = on_listed
        self._ctx = ctx
        self._peers = peers
        self._switches_seen = 0
        self._list_is_stale = False
        self._is_refreshing = False

    def start(self) -> None:
        binder, work = self._ctx.binder, self._ctx.work
        observer = ObserverSubscription(binder, "UserTracker", self)
        receiver = ReceiverSubscription(binder, "UserSwitcher", USER_LIST_ACTIONS, self._on_receive)
        work.start_background(lambda: observer.keep(self._fetch_current_user))
        work.start_background(lambda: receiver.keep(self._invalidate_list))
        listener = UserSubscription(binder, "UserSwitcher", self)
        work.start_background(lambda: listener.keep(self._invalidate_list))

    async def on_before_user_switching(self, user_id: int) -> None:
        people = (user.id for user in self.users if UserFlag.GUEST not in user.flags)
        if self.current_user_id in people:
            self.last_non_guest_id = self.current_user_id
        self.current_user_id = user_id
        self._switches_seen += 1

    async def on_user_changed(self, user: User) -> None:
        await self._invalidate_list()

    async def _fetch_current_user(self) -> None:
        switches_seen = self._switches_seen
        states = await self._peers.activity.get_user_states()
        if switches_seen == self._switches_seen:
            self.current_user_id = states.current_user_id

    async def _on_receive(self, broadcast: Broadcast) -> None:
        await self._invalidate_list()

    async def _invalidate_list(self) -> None:
        self._list_is_stale = True
        if not self._is_refreshing:
            self._is_refreshing = True
            self._ctx.work.start("refreshing the user list", self._refresh_list)

    async def _refresh_list(self) -> None:
        while self._list_is_stale:
            self._list_is_stale = False
            found = await repeat(
                self._ctx, "listing users", self._peers.user.get_users, after=SystemServerError
            )
            self.users = [User.from_proto(info) for info in found.users]
            await self._on_listed()
        self._is_refreshing = False
