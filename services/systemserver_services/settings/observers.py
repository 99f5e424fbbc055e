"""Who follows which settings."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from systemserver_protos.common_pb2 import UserKey
from systemserver_protos.settings_pb2 import Setting
from systemserver_protos.settings_rpc import SettingsObserverProxy
from systemserver_services.sdk import DeadObjectError, IllegalStateError, Link, User
from systemserver_services.settings.tables import Entry

OBSERVERS_PER_LINK_MAX = 1000


def select(entries: Mapping[str, Entry], key: str | None) -> list[Setting]:
    wanted = sorted(entries) if key is None else entries.keys() & {key}
    return [Setting(key=each, value=entries[each].value) for each in wanted]


@dataclass(frozen=True)
class Observer:
    proxy: SettingsObserverProxy
    namespace: str
    # None stands for every key, and for every user.
    key: str | None
    serial: int | None

    def follows(self, user: User, namespace: str, key: str) -> bool:
        is_its_table = self.namespace == namespace and self.serial in (None, user.serial)
        return is_its_table and self.key in (None, key)

    async def send(
        self, user: User, entries: Mapping[str, Entry], *, initial: bool = False, more: bool = False
    ) -> None:
        # One whose link has died is sent everything when it registers again.
        with suppress(DeadObjectError):
            await self.proxy.on_settings(
                user=UserKey(user_id=user.id, serial=user.serial),
                settings=select(entries, self.key),
                initial=initial,
                more=more,
            )


class Observers:
    def __init__(self) -> None:
        self._by_link: dict[Link, dict[str, Observer]] = {}

    def __len__(self) -> int:
        return sum(map(len, self._by_link.values()))

    def add(self, link: Link, name: str, observer: Observer) -> None:
        if link not in self._by_link:
            link.link_to_death(lambda: self._forget(link))
        named = self._by_link.setdefault(link, {})
        if len(named) >= OBSERVERS_PER_LINK_MAX and name not in named:
            raise IllegalStateError(f"Too many observers, total of {len(named)}, registered")
        named[name] = observer

    def remove(self, link: Link, name: str) -> None:
        self._by_link.get(link, {}).pop(name, None)

    def following(self, user: User, namespace: str, key: str) -> list[Observer]:
        everyone = (each for named in self._by_link.values() for each in named.values())
        return [each for each in everyone if each.follows(user, namespace, key)]

    def _forget(self, link: Link) -> None:
        del self._by_link[link]
