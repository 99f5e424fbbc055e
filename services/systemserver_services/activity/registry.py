"""Observers or receivers. Unlike a `CallbackList`, after a restart it knows whom to expect back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import anyio
from msgspec import Struct

from systemserver_protos.rpc import Proxy
from systemserver_services.api import (
    USER_ALL,
    Caller,
    Context,
    IllegalArgumentError,
    IllegalStateError,
    Link,
)

ProxyT = TypeVar("ProxyT", bound=Proxy)

# Android's MAX_RECEIVERS_ALLOWED_PER_APP.
REGISTRATIONS_PER_PROCESS_MAX = 1000
NAME_LENGTH_MAX = 200


class Registration(Struct, frozen=True):
    process: str
    name: str
    uid: int
    pid: int
    # These three are a receiver's filter.
    actions: tuple[str, ...] = ()
    priority: int = 0
    user_id: int = USER_ALL

    @property
    def key(self) -> str:
        return f"{self.process}/{self.name}"


@dataclass(eq=False)
class Entry(Generic[ProxyT]):
    registration: Registration
    # None from a restart of `activity` until the owner has registered again.
    proxy: ProxyT | None = None
    link: Link | None = None


class Registry(Generic[ProxyT]):
    def __init__(
        self,
        ctx: Context,
        kind: str,
        on_change: Callable[[], None],
        on_removed: Callable[[Entry[ProxyT], str], None] | None = None,
    ) -> None:
        self._ctx = ctx
        self._kind = kind
        self._on_change = on_change
        self._on_removed = on_removed
        self._journal = ctx.journal(f"{kind}s", list[Registration])
        self._entries = {each.key: Entry[ProxyT](each) for each in self._journal.load() or []}
        self._absent = set(self._entries)
        self._watched_links: set[Link] = set()

    def __iter__(self) -> Iterator[Entry[ProxyT]]:
        return iter(list(self._entries.values()))

    def get(self, key: str) -> Entry[ProxyT] | None:
        return self._entries.get(key)

    @property
    def is_complete(self) -> bool:
        """Everyone who was registered before a restart is back, or has been given up."""
        return not self._absent

    async def give_up_on_absent_after(self, timeout_s: float) -> None:
        await anyio.sleep(timeout_s)
        if absent := sorted(self._absent):
            self._ctx.trace.emit(
                "timeout",
                timeout="reregistration",
                budget_s=timeout_s,
                waiting_for=", ".join(absent),
            )
            self._remove(absent, "did not register again")

    def add(self, registration: Registration, link: Link, proxy: ProxyT) -> Entry[ProxyT]:
        self._check(registration)
        if link not in self._watched_links:
            link.link_to_death(lambda: self._on_death(link))
            self._watched_links.add(link)
        entry = self._entries.setdefault(registration.key, Entry(registration))
        entry.registration, entry.link, entry.proxy = registration, link, proxy
        self._absent.discard(registration.key)
        self._ctx.trace.emit(
            "registered", kind=self._kind, name=registration.key, priority=registration.priority
        )
        self._save()
        return entry

    def remove(self, caller: Caller, name: str) -> None:
        if (key := f"{caller.name}/{name}") in self._entries:
            self._remove([key], "unregistered")

    def _check(self, registration: Registration) -> None:
        if not 0 < len(registration.name) <= NAME_LENGTH_MAX:
            raise IllegalArgumentError(f"a name needs 1 to {NAME_LENGTH_MAX} characters")
        if len(self._entries) < REGISTRATIONS_PER_PROCESS_MAX or registration.key in self._entries:
            return
        count = sum(entry.registration.process == registration.process for entry in self)
        if count >= REGISTRATIONS_PER_PROCESS_MAX:
            raise IllegalStateError(f"Too many {self._kind}s, total of {count}, registered")

    def _on_death(self, link: Link) -> None:
        self._watched_links.remove(link)
        self._remove([key for key, entry in self._entries.items() if entry.link is link], "died")

    def _remove(self, keys: list[str], reason: str) -> None:
        removed = [self._entries.pop(key) for key in keys]
        self._absent.difference_update(keys)
        for entry in removed:
            name = entry.registration.key
            self._ctx.trace.emit("unregistered", kind=self._kind, name=name, reason=reason)
            if self._on_removed is not None:
                self._on_removed(entry, reason)
        self._save()

    def _save(self) -> None:
        self._journal.save([entry.registration for entry in self._entries.values()])
        self._on_change()
