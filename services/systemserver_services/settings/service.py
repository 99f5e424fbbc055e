"""The `settings` process."""

from collections.abc import Mapping, Sequence

import anyio

from systemserver_protos.common_pb2 import RegistrationName
from systemserver_protos.settings_pb2 import (
    ObservedUser,
    SettingList,
    SettingsObserverRegistration,
    SettingsScope,
    SettingWrite,
)
from systemserver_protos.settings_rpc import (
    SettingsObserverProxy,
    SettingsObserverServicer,
    SettingsProviderServicer,
)
from systemserver_services.sdk import (
    SHELL_UID,
    USER_ALL,
    USER_SYSTEM,
    DamagedFileError,
    DiskError,
    Identity,
    IllegalArgumentError,
    SystemService,
    User,
    current_caller,
    require_xml_safe,
)
from systemserver_services.settings.observers import Observer, Observers, select
from systemserver_services.settings.tables import NAMESPACES, Entry, Tables, require_room

KEY_CHARS_MAX = 256
VALUE_CHARS_MAX = 32768


class SettingsService(SystemService, SettingsProviderServicer):
    log_tag = "SettingsProvider"
    callback_interfaces = (SettingsObserverServicer,)

    async def on_start(self) -> None:
        types = (await self.peers.user.get_user_types()).types
        defaults = {each.name: tuple(each.secure_settings) for each in types}
        self._tables = Tables(self.ctx, self.users, defaults)
        self._observers = Observers()
        # So that observers get the values in the order in which they were written.
        self._lock = anyio.Lock(fast_acquire=True)
        self._remove_strays()

    async def on_user_removed(self, user: User) -> None:
        if not self._tables.shares_disk_with_user:
            self._remove_strays()

    def _remove_strays(self) -> None:
        try:
            self._tables.remove_strays()
        except DiskError as error:
            self.ctx.log.warning(f"Could not remove the settings of removed users: {error}")

    async def get_settings(self, request: SettingsScope) -> SettingList:
        entries = self._tables.read(await self._user_of(request), request.namespace)
        return SettingList(settings=select(entries, _key_of(request)))

    async def put_setting(self, request: SettingWrite) -> None:
        _require_short("a setting's value", request.value, VALUE_CHARS_MAX)
        entry = Entry(request.value, _package_of(current_caller().identity))
        await self._change(request.scope, entry)

    async def delete_setting(self, request: SettingsScope) -> SettingList:
        return await self._change(request, None)

    async def register_settings_observer(
        self, request: SettingsObserverRegistration
    ) -> ObservedUser:
        link, scope, is_new = current_caller().link, request.scope, not request.HasField("resumes")
        _require_short("an observer's name", request.name, KEY_CHARS_MAX)
        if scope.user_id == USER_ALL and scope.namespace != "global":
            _require_valid(scope, needs_key=True)
            current_caller().identity.require("INTERACT_ACROSS_USERS_FULL", "observing every user")
            serial = None
        elif is_new:
            serial = (await self._user_of(scope)).serial
        elif any(user.serial == request.resumes.serial for user in self.users):
            if (serial := (await self._user_of(scope)).serial) != request.resumes.serial:
                raise IllegalArgumentError("an observer cannot be resumed for another user")
        else:
            # Its user is gone, so there is nothing more to hear.
            return request.resumes
        proxy = link.proxy(SettingsObserverProxy, request.observer)
        observer = Observer(proxy, scope.namespace, _key_of(scope), serial)
        async with self._lock:
            self._observers.add(link, request.name, observer)
            await self._greet(observer, is_new)
        return ObservedUser(serial=serial)

    def unregister_settings_observer(self, request: RegistrationName) -> None:
        self._observers.remove(current_caller().link, request.name)

    async def dump(self, args: Sequence[str]) -> str:
        lines = []
        for user in self.users:
            for namespace in reversed(NAMESPACES):
                if namespace != "global" or user.id == USER_SYSTEM:
                    lines.append(f"{namespace.upper()} SETTINGS (user {user.id})")
                    lines += (
                        f"  name:{key} pkg:{entry.package} value:{entry.value}"
                        for key, entry in sorted(self._readable(user, namespace).items())
                    )
        return "".join(f"{line}\n" for line in [*lines, f"Observers: {len(self._observers)}"])

    async def audit(self) -> Mapping[str, object]:
        tables = list(self._tables.stored())
        return {
            "user_ids": sorted({table.user_id for table in tables}),
            "tables": [
                {"user": table.user_id, "namespace": table.namespace, "serial": table.serial}
                for table in tables
            ],
        }

    async def _user_of(self, scope: SettingsScope, *, needs_key: bool = False) -> User:
        """As on Android, the global table is kept with user 0's."""
        _require_valid(scope, needs_key=needs_key)
        if scope.namespace == "global":
            return await self.users.require(USER_SYSTEM)
        own_id = current_caller().identity.user_id
        user_id = scope.user_id if scope.HasField("user_id") else own_id
        return await self.users.require_for_caller(user_id)

    async def _change(self, scope: SettingsScope, entry: Entry | None) -> SettingList:
        """Returns what was there before."""
        namespace, key, caller = scope.namespace, scope.key, current_caller().identity
        user = await self._user_of(scope, needs_key=True)
        if not caller.holds("WRITE_SECURE_SETTINGS"):
            permission = "WRITE_SETTINGS" if namespace == "system" else "WRITE_SECURE_SETTINGS"
            caller.require(permission, f"writing to {namespace} settings")
        async with self._lock:
            before = self._tables.read(user, namespace)
            if entry is None:
                after = {each: before[each] for each in before if each != key}
            else:
                require_room(namespace, after := before | {key: entry})
            if select(after, key) != select(before, key):
                try:
                    self._tables.write(user, namespace, after)
                except DiskError:
                    # A write that fails may have taken effect all the same.
                    await self._tell(user, namespace, key, self._tables.read(user, namespace))
                    raise
                await self._tell(user, namespace, key, after)
        return SettingList(settings=select(before, key))

    async def _tell(self, user: User, namespace: str, key: str, now: Mapping[str, Entry]) -> None:
        for observer in self._observers.following(user, namespace, key):
            await observer.send(user, now)

    async def _greet(self, observer: Observer, is_new: bool) -> None:
        users = [user for user in self.users if observer.serial in (None, user.serial)]
        for user in users:
            entries, more = self._readable(user, observer.namespace), user is not users[-1]
            # A new observer takes a user of whom it hears nothing to have nothing.
            if select(entries, observer.key) or not (is_new and more):
                await observer.send(user, entries, initial=is_new, more=more)

    def _readable(self, user: User, namespace: str) -> Mapping[str, Entry]:
        try:
            return self._tables.read(user, namespace)
        except DamagedFileError as error:
            self.ctx.log.error(str(error))
            return {}


def _key_of(scope: SettingsScope) -> str | None:
    return scope.key if scope.HasField("key") else None


def _require_valid(scope: SettingsScope, *, needs_key: bool) -> None:
    if scope.namespace not in NAMESPACES:
        known = ", ".join(NAMESPACES)
        raise IllegalArgumentError(f"unknown namespace {scope.namespace[:50]!r}; there are {known}")
    if not scope.key and (needs_key or scope.HasField("key")):
        raise IllegalArgumentError("this needs a setting's key, and none was given")
    _require_short("a setting's key", scope.key, KEY_CHARS_MAX)
    require_xml_safe("a setting's key", scope.key)


def _require_short(what: str, text: str, chars_max: int) -> None:
    if len(text) > chars_max:
        raise IllegalArgumentError(f"{what} has at most {chars_max} characters, not {len(text)}")


def _package_of(caller: Identity) -> str:
    if caller.is_system:
        return "android"
    if caller.app_id == SHELL_UID:
        return "com.android.shell"
    return caller.process.partition("@")[0] or caller.name
