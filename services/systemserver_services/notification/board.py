"""Each user's notifications. They outlive this process, and as on Android end at a reboot."""

from collections.abc import Callable
from dataclasses import dataclass

from systemserver_services.sdk import Context, IllegalStateError, User, UserDirectory

PER_PACKAGE_MAX = 50
# With the limits on its texts, a user's list fits into one oneway call.
PER_USER_MAX = 200


@dataclass(frozen=True)
class Record:
    user_id: int
    package: str
    id: int
    tag: str
    uid: int
    title: str
    text: str
    posted_ms: int

    @property
    def name(self) -> tuple[str, int, str]:
        return self.package, self.id, self.tag


class Board:
    def __init__(
        self, ctx: Context, users: UserDirectory, on_change: Callable[[User], None]
    ) -> None:
        self._users = users
        self._on_change = on_change
        self._journal = ctx.journal("board", dict[int, list[Record]])
        serials, kept = {user.serial for user in users}, self._journal.load() or {}
        # By serial number, the newest first. No list is empty.
        self._lists = {serial: records for serial, records in kept.items() if serial in serials}

    def of(self, user: User) -> list[Record]:
        return self._lists.get(user.serial, [])

    def user_ids(self) -> list[int]:
        return sorted(records[0].user_id for records in self._lists.values())

    def post(self, user: User, record: Record) -> None:
        self._users.ensure_exists(user)
        others = [each for each in self.of(user) if each.name != record.name]
        if sum(each.package == record.package for each in others) >= PER_PACKAGE_MAX:
            raise IllegalStateError(f"{record.package} has {PER_PACKAGE_MAX} notifications already")
        if len(others) >= PER_USER_MAX:
            raise IllegalStateError(f"user {user.id} has {PER_USER_MAX} notifications already")
        self._replace(user, [record, *others])

    def cancel(self, user: User, is_meant: Callable[[Record], bool] = lambda _: True) -> None:
        kept = [each for each in self.of(user) if not is_meant(each)]
        if len(kept) < len(self.of(user)):
            self._replace(user, kept)

    def _replace(self, user: User, records: list[Record]) -> None:
        self._lists[user.serial] = records
        if not records:
            del self._lists[user.serial]
        self._journal.save(self._lists)
        self._on_change(user)
