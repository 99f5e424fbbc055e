"""All that an app's handlers may touch."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from systemserver_binder.identity import PERMISSION_PREFIX, Identity
from systemserver_binder.link import ProxyT
from systemserver_binder.process import Process
from systemserver_binder.trace import Log
from systemserver_services.api import Peers, ReceiverSubscription
from systemserver_services.api.app_intents import Intent
from systemserver_services.api.callbacks.receivers import Receiver
from systemserver_services.api.callbacks.subscriptions import Names
from systemserver_services.api.managers.app_starter import AppStarter
from systemserver_services.api.managers.app_storage import AppFiles, KeyStore
from systemserver_services.api.managers.clipboard import Clipboard
from systemserver_services.api.managers.content import ContentResolver
from systemserver_services.api.managers.device_policy import DevicePolicy
from systemserver_services.api.managers.jobs import Jobs
from systemserver_services.api.managers.launcher_apps import CrossProfileApps, LauncherApps
from systemserver_services.api.managers.notifications import Notifications
from systemserver_services.api.managers.settings import Settings


class AppContext(AppStarter):
    """Android's `Context`. Every call goes out under the app's own uid."""

    def __init__(self, process: Process, package: str, identity: Identity) -> None:
        self._binder = process.binder
        self._peers = Peers(process.binder)
        self._names = Names()
        super().__init__(self._peers, identity.user_id)
        self.package = package
        self.user_id = identity.user_id
        self.uid = identity.uid
        self.pid = process.platform.pid
        # Credential-encrypted, and device-encrypted. A locked user has only the second.
        self.data_dir = f"/data/user/{self.user_id}/{package}"
        self.device_data_dir = f"/data/user_de/{self.user_id}/{package}"
        self.files = AppFiles(process.binder)
        self.keystore = KeyStore(process.binder)
        self.settings = Settings(process.binder)
        self.notifications = Notifications(process.binder)
        self.policy = DevicePolicy(process.binder)
        self.clipboard = Clipboard(process.binder)
        self.jobs = Jobs(process.binder)
        self.content = ContentResolver(self._peers)
        self.launcher = LauncherApps(self._peers)
        self.cross_profile = CrossProfileApps(self._peers)
        self.log = Log(process.tracer, package)
        # In simulation these two are virtual and seeded, which `time` and `random` are not.
        self.clock = process.platform.clock
        self.random = process.platform.random

    def service(self, name: str, proxy_type: type[ProxyT]) -> ProxyT:
        """A typed client of a service that the device's owner has added."""
        return self._binder.proxy(proxy_type, name)

    async def send_broadcast(
        self,
        intent: Intent,
        *,
        user: int | None = None,
        ordered: bool = False,
        permission: str = "",
    ) -> None:
        """Returns once it is queued."""
        await self._peers.activity.broadcast_intent(
            intent=intent.to_proto(),
            user_id=self._user(user),
            ordered=ordered,
            receiver_permission=permission.removeprefix(PERMISSION_PREFIX),
        )

    @asynccontextmanager
    async def receive(
        self,
        actions: Iterable[str],
        receiver: Receiver,
        *,
        priority: int = 0,
        user: int | None = None,
    ) -> AsyncIterator[None]:
        """A registered receiver, for the length of the block."""
        wanted = [actions] if isinstance(actions, str) else list(actions)
        name = self._names.take(str(getattr(receiver, "__name__", type(receiver).__name__)))
        subscription = ReceiverSubscription(
            self._binder, name, wanted, receiver, priority=priority, user_id=self._user(user)
        )
        try:
            async with subscription.active():
                yield
        finally:
            self._names.give_back(name)
