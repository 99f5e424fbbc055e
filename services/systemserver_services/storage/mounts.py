"""Emulated external storage: whose is mounted, and from whose files."""

from systemserver_services.api import Context
from systemserver_services.storage.open_users import OpenUsers


class Mounts:
    def __init__(self, ctx: Context, open_users: OpenUsers) -> None:
        self._open_users = open_users
        self._journal = ctx.journal("mounts", dict[int, int | None])
        # For each started user, the one whose files it is shown. None until it unlocks.
        self._sources = self._journal.load() or {}

    @property
    def mounted(self) -> list[int]:
        """A volume is gone as soon as its key is, however that came about."""
        claimed = self._open_users.claimed
        return [user for user in sorted(claimed) if self._sources.get(user) is not None]

    def is_started(self, user_id: int) -> bool:
        return user_id in self._sources

    def source_of(self, user_id: int) -> int:
        source = self._sources.get(user_id)
        return user_id if source is None else source

    def start(self, user_id: int) -> None:
        self._save({user_id: None} | self._sources)

    def mount(self, user_id: int, source_id: int) -> None:
        self._save(self._sources | {user_id: source_id})

    def stop(self, user_id: int) -> None:
        self._save({user: source for user, source in self._sources.items() if user != user_id})

    def stop_all(self) -> None:
        self._save({})

    def _save(self, sources: dict[int, int | None]) -> None:
        if sources != self._sources:
            self._sources = sources
            self._journal.save(sources)
