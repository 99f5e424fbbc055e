"""Every user's jobs: the persisted ones on disk, and the others in the journal."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from msgspec import Struct

from systemserver_services.sdk import (
    UIDS_PER_USER,
    DiskError,
    SystemService,
    User,
    describe_error,
    repeat,
)


class Job(Struct, frozen=True, omit_defaults=True):
    package: str
    uid: int
    id: int
    service: str
    # Wall time, which a reboot does not reset.
    due_ms: int
    requires_idle: bool = False
    persisted: bool = False
    # Serialised `Extra`s.
    extras: tuple[bytes, ...] = ()
    failures: int = 0

    @property
    def key(self) -> tuple[int, int]:
        return self.uid, self.id


class JobTable:
    def __init__(self, service: SystemService) -> None:
        self._ctx = service.ctx
        self._users = service.users
        self._store = service.user_store("jobs", list[Job])
        self._journal = service.ctx.journal("jobs", dict[int, list[Job]])
        # By serial number, and then by key.
        self._jobs: dict[int, dict[tuple[int, int], Job]] = {}
        # The serial numbers of the users whose file may differ from memory.
        self._unsaved: set[int] = set()

    def __iter__(self) -> Iterator[tuple[User, Job]]:
        return ((user, job) for user in self._users for job in self.of(user))

    def load(self) -> None:
        journalled = self._journal.load() or {}
        for user in self._users:
            if jobs := [*journalled.get(user.serial, ()), *self._store.get(user)]:
                self._jobs[user.serial] = {job.key: job for job in jobs}

    def user_ids(self) -> list[int]:
        return sorted({uid // UIDS_PER_USER for jobs in self._jobs.values() for uid, _ in jobs})

    def of(self, user: User) -> list[Job]:
        return list(self._jobs.get(user.serial, {}).values())

    def has(self, user: User, job: Job) -> bool:
        """That very job, and not one that has replaced it."""
        return self._users.exists(user) and self._jobs.get(user.serial, {}).get(job.key) is job

    def change(self, user: User, *, add: Sequence[Job] = (), drop: Sequence[Job] = ()) -> None:
        """For a request. If the disk refuses, nothing has changed."""
        self._users.ensure_exists(user)
        jobs = self._changed(user, add, drop)
        if _persisted(jobs.values()) != _persisted(self.of(user)):
            # A job that is no longer to be persisted must be somewhere at every moment.
            self._save_journal({user.serial: [*self.of(user), *jobs.values()]})
            try:
                self._store.save(user, _persisted(jobs.values()))
            except DiskError as error:
                self._save_journal({})
                self._save_later(user, error)
                raise
        self._jobs[user.serial] = jobs
        self._save_journal({})

    def record(self, user: User, *, add: Sequence[Job] = (), drop: Sequence[Job] = ()) -> None:
        """For what has happened, whether or not the disk has room."""
        try:
            self.change(user, add=add, drop=drop)
        except DiskError:
            self._jobs[user.serial] = self._changed(user, add, drop)
            self._save_journal({})

    def forget(self, user: User) -> None:
        if self._jobs.pop(user.serial, None):
            self._save_journal({})

    def _changed(
        self, user: User, add: Iterable[Job], drop: Iterable[Job]
    ) -> dict[tuple[int, int], Job]:
        dropped = {job.key for job in drop}
        return {job.key: job for job in (*self.of(user), *add) if job.key not in dropped}

    def _save_journal(self, instead: dict[int, list[Job]]) -> None:
        known = {serial: list(jobs.values()) for serial, jobs in self._jobs.items()} | instead
        self._journal.save(
            {serial: [job for job in jobs if not job.persisted] for serial, jobs in known.items()}
        )

    def _save_later(self, user: User, error: DiskError) -> None:
        async def save() -> None:
            if self._users.exists(user):
                self._store.save(user, _persisted(self.of(user)))
            self._unsaved.remove(user.serial)

        if user.serial not in self._unsaved:
            self._unsaved.add(user.serial)
            self._ctx.log.warning(f"Cannot save user {user.id}'s jobs yet: {describe_error(error)}")
            again = partial(repeat, self._ctx, "saving jobs", save, after=DiskError)
            self._ctx.work.start_background(again)


def _persisted(jobs: Iterable[Job]) -> list[Job]:
    return [job for job in jobs if job.persisted]
