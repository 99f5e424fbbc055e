"""Android's `Settings`: `device.settings`, an app's `context.settings`, and a service's copy."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import partial
from typing import Literal

from systemserver_binder.binder import Binder, TokenSource
from systemserver_binder.errors import IllegalArgumentError
from systemserver_binder.link import Link
from systemserver_protos.binder_pb2 import BinderRef
from systemserver_protos.settings_pb2 import ObservedSettings, ObservedUser, SettingsScope
from systemserver_protos.settings_rpc import SettingsObserverServicer, SettingsProviderProxy
from systemserver_services.api.callbacks.subscriptions import Subscription
from systemserver_services.api.users import USER_ALL

Namespace = Literal["system", "secure", "global"]


@dataclass(frozen=True)
class SettingChange:
    namespace: str
    key: str
    # None if it was deleted.
    value: str | None
    # 0 for a global setting.
    user_id: int


OnChange = Callable[[SettingChange], Awaitable[None]]


class Settings:
    """`user` is by default the caller's own. It makes no difference to `global`."""

    def __init__(self, binder: Binder, token_source: TokenSource | None = None) -> None:
        self._binder = binder
        self._token_source = token_source
        self._service = binder.proxy(SettingsProviderProxy, "settings", token_source)

    async def get(self, namespace: Namespace, key: str, *, user: int | None = None) -> str | None:
        found = await self._service.get_settings(namespace=namespace, key=key, user_id=user)
        return next((setting.value for setting in found.settings), None)

    async def list(self, namespace: Namespace, *, user: int | None = None) -> dict[str, str]:
        found = await self._service.get_settings(namespace=namespace, user_id=user)
        return {setting.key: setting.value for setting in found.settings}

    async def put(
        self, namespace: Namespace, key: str, value: str, *, user: int | None = None
    ) -> None:
        """It is on the disk when this returns."""
        await self._service.put_setting(scope=_scope(namespace, key, user), value=value)

    async def delete(self, namespace: Namespace, key: str, *, user: int | None = None) -> bool:
        """Whether it was there."""
        found = await self._service.delete_setting(namespace=namespace, key=key, user_id=user)
        return bool(found.settings)

    @asynccontextmanager
    async def observe(
        self,
        namespace: Namespace,
        on_change: OnChange,
        *,
        key: str | None = None,
        user: int | None = None,
    ) -> AsyncIterator[None]:
        """For the length of a block. With a `key`, `user` may be `USER_ALL`.

        It outlives restarts, and then hears of each value that differs from the last it heard.
        """
        token = await self._token_source() if self._token_source else ""
        scope = _scope(namespace, key, user)
        async with _ChangeSubscription(self._binder, scope, on_change, token).active():
            yield


class _SettingsSubscription(Subscription, SettingsObserverServicer):
    service = "settings"

    def __init__(self, binder: Binder, scope: SettingsScope, token: str = "") -> None:
        # Nothing else is unique among all of a process's `Settings`.
        super().__init__(binder, f"observer-{next(binder.object_ids)}", token)
        self._scope = scope
        self._observed: ObservedUser | None = None
        self._values_by_serial: dict[int, dict[str, str]] = {}

    def _take_in(self, news: ObservedSettings) -> None:
        self._values_by_serial[news.user.serial] = {each.key: each.value for each in news.settings}

    async def _register(self, link: Link, ref: BinderRef) -> None:
        provider = link.proxy(SettingsProviderProxy, token=self._token)
        # A registration that failed half-way may have sent values that are out of date by now.
        has_heard = bool(self._values_by_serial) and self._scope.user_id == USER_ALL
        self._observed = await provider.register_settings_observer(
            name=self.name,
            observer=ref,
            scope=self._scope,
            resumes=ObservedUser() if has_heard else self._observed,
        )

    async def _unregister(self, link: Link) -> None:
        provider = link.proxy(SettingsProviderProxy, token=self._token)
        await provider.unregister_settings_observer(name=self.name)


class _ChangeSubscription(_SettingsSubscription):
    def __init__(
        self, binder: Binder, scope: SettingsScope, on_change: OnChange, token: str
    ) -> None:
        super().__init__(binder, scope, token)
        self._on_change = on_change

    def on_settings(self, request: ObservedSettings) -> None:
        before = self._values_by_serial.get(request.user.serial, {})
        self._take_in(request)
        now = self._values_by_serial[request.user.serial]
        if not request.initial:
            for key in sorted({key for key, _ in before.items() ^ now.items()}):
                namespace, user_id = self._scope.namespace, request.user.user_id
                change = SettingChange(namespace, key, now.get(key), user_id)
                self._enqueue(partial(self._on_change, change))


class SecureSettingMirror(_SettingsSubscription):
    """Every user's value of one key, so that a core service never waits for `settings`."""

    def __init__(
        self, binder: Binder, key: str, on_change: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__(binder, _scope("secure", key, USER_ALL))
        self.is_filled = False
        self._on_change = on_change

    def value_for(self, serial: int) -> str | None:
        return self._values_by_serial.get(serial, {}).get(self._scope.key)

    def on_settings(self, request: ObservedSettings) -> None:
        self._take_in(request)
        self.is_filled |= not request.more
        self._on_change()


def _scope(namespace: str, key: str | None, user: int | None) -> SettingsScope:
    try:
        return SettingsScope(namespace=namespace, key=key, user_id=user)
    except (TypeError, ValueError) as error:
        raise IllegalArgumentError(f"bad namespace, key or user of a setting: {error}") from error
