"""What `package` keeps on the disk.

One write decides each change. If it concerns one user alone, that is the user's file. Any other
goes into the device's list first, with the users' new states, and their files follow.
"""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import msgspec
from msgspec import structs

from systemserver_services.api import (
    Context,
    DamagedFileError,
    DiskError,
    IllegalArgumentError,
)
from systemserver_services.api.formats.json_files import Versioned, read_json
from systemserver_services.api.formats.xml_files import reading
from systemserver_services.package import restrictions_file, routes_format
from systemserver_services.package.catalog import Catalog, Package, PackageRecord
from systemserver_services.package.manifest import (
    FILE_NAME,
    Manifest,
    parse_manifest,
)
from systemserver_services.package.restrictions_file import UserFile
from systemserver_services.package.routes import Routes
from systemserver_services.package.state import ABSENT, PackageState

LIST_PATH = "data/system/packages.json"
APPS_DIRECTORY = "data/app"

# By user and package. None forgets the package.
StateChanges = dict[int, dict[str, PackageState | None]]


class Listing(Versioned, frozen=True):
    # Empty until the first boot.
    fingerprint: str = ""
    next_serial: int = 0
    packages: dict[str, PackageRecord] = msgspec.field(default_factory=dict)
    # States that hold, but may not be in the users' files yet.
    unwritten: StateChanges = msgspec.field(default_factory=dict)


class IntendedWrite(msgspec.Struct, frozen=True):
    """The write that decides a change. After a crash, the digest tells whether it was made."""

    path: str
    digest: str


@dataclass
class Change:
    states: StateChanges = field(default_factory=dict)
    # Set if the device's packages change, with the texts of the manifests that are new.
    listing: Listing | None = None
    manifests: dict[str, str] = field(default_factory=dict)

    def set(self, user_id: int, package: str, state: PackageState | None) -> None:
        self.states.setdefault(user_id, {})[package] = state

    def state_after(self, store: "Store", user_id: int, package: str) -> PackageState:
        return self.states.get(user_id, {}).get(package, store.state(user_id, package)) or ABSENT


class Store:
    listing: Listing

    def __init__(self, ctx: Context, image: Mapping[str, Manifest]) -> None:
        self.image = image
        self._ctx = ctx
        self._disk = ctx.disk
        self.catalog = Catalog()
        self.load()

    def load(self) -> None:
        self.users = restrictions_file.read_all(self._disk)
        self._adopt(read_json(self._disk, LIST_PATH, Listing) or Listing())

    def state(self, user_id: int, package: str) -> PackageState:
        file = self.users.get(user_id)
        return ABSENT if file is None else file.states.get(package, ABSENT)

    def dormant(self) -> dict[str, PackageRecord]:
        """The packages that have left the image. They keep their app ids, states and data."""
        return {
            name: each for name, each in self.listing.packages.items() if name not in self.catalog
        }

    def require_user(self, user_id: int) -> None:
        if user_id not in self.users:
            raise IllegalArgumentError(f"User {user_id} does not exist")

    def commit(
        self, change: Change, before_writing: Callable[[IntendedWrite], None] = lambda write: None
    ) -> None:
        """Call `tidy` afterwards."""
        states = {user_id: each for user_id, each in change.states.items() if user_id in self.users}
        if change.listing is None and not states:
            return
        self._write_unwritten()
        if change.listing is None and len(states) == 1:
            [(user_id, changed)] = states.items()
            file = _changed(self.users[user_id], changed)
            path, content = restrictions_file.path_of(user_id), restrictions_file.serialize(file)
            before_writing(IntendedWrite(path, _digest(content)))
            self._disk.write(path, content)
            self.users[user_id] = file
            return
        listing = structs.replace(change.listing or self.listing, unwritten=states)
        for name, text in change.manifests.items():
            self._disk.write(_manifest_path(name, listing.packages[name]), text.encode())
        content = msgspec.json.encode(listing)
        before_writing(IntendedWrite(LIST_PATH, _digest(content)))
        self._disk.write(LIST_PATH, content)
        self._adopt(listing)

    def was_written(self, write: IntendedWrite) -> bool:
        return _digest(self._disk.read(write.path) or b"") == write.digest

    def tidy(self) -> None:
        """Brings the other files into line with the list. Nothing is lost if that must wait."""
        records = self.listing.packages.items()
        wanted = {_app_directory(name, record) for name, record in records if record.revision}
        try:
            self._write_unwritten()
            found = (f"{APPS_DIRECTORY}/{name}" for name in self._disk.list(APPS_DIRECTORY))
            self._disk.remove(*(path for path in found if path not in wanted))
        except DiskError as error:
            self._ctx.log.warning(f"Some package files must wait for the disk: {error}")

    def add_user(self, user_id: int, states: Mapping[str, PackageState]) -> None:
        # The list may still speak of an earlier user with this id.
        self._write_unwritten()
        self._write_user(user_id, UserFile(states))

    def remove_user(self, user_id: int) -> None:
        restrictions_file.remove(self._disk, user_id)
        self.users.pop(user_id, None)
        if user_id in self.listing.unwritten:
            self._write_unwritten()

    def set_routes(self, user_id: int, routes: Routes) -> None:
        self.require_user(user_id)
        file = self.users[user_id]
        if routes != file.routes:
            sections = routes_format.with_routes(file.sections, routes)
            self._write_user(user_id, replace(file, sections=sections))

    def _write_user(self, user_id: int, file: UserFile) -> None:
        self._disk.write(restrictions_file.path_of(user_id), restrictions_file.serialize(file))
        self.users[user_id] = file

    def _write_unwritten(self) -> None:
        if not self.listing.unwritten:
            return
        for user_id in self.listing.unwritten:
            if user_id in self.users:
                self._write_user(user_id, self.users[user_id])
        listing = structs.replace(self.listing, unwritten={})
        self._disk.write(LIST_PATH, msgspec.json.encode(listing))
        self.listing = listing

    def _adopt(self, listing: Listing) -> None:
        self.catalog = Catalog(
            (name, self._package(name, record))
            for name, record in listing.packages.items()
            if record.revision or name in self.image
        )
        self.listing = listing
        for user_id, changed in listing.unwritten.items():
            if user_id in self.users:
                self.users[user_id] = _changed(self.users[user_id], changed)

    def _package(self, name: str, record: PackageRecord) -> Package:
        if name in self.catalog and self.catalog[name].record == record:
            return self.catalog[name]
        if not record.revision:
            return Package(record, self.image[name])
        path = _manifest_path(name, record)
        content = self._disk.read(path)
        if content is None:
            raise DamagedFileError(LIST_PATH, f"it names {name}, but /{path} is missing")
        with reading(path):
            return Package(record, parse_manifest(content.decode(errors="replace"), name))


def _changed(file: UserFile, changed: Mapping[str, PackageState | None]) -> UserFile:
    """A package's preferred activities go when the package does."""
    merged = {**file.states, **changed}
    states = {name: state for name, state in merged.items() if state is not None}
    gone = {name for name, state in changed.items() if state is None or not state.has_data}
    preferred = tuple(each for each in file.routes.preferred if each.package not in gone)
    if preferred == file.routes.preferred:
        return replace(file, states=states)
    sections = routes_format.with_routes(file.sections, replace(file.routes, preferred=preferred))
    return replace(file, states=states, sections=sections)


def _app_directory(name: str, record: PackageRecord) -> str:
    return f"{APPS_DIRECTORY}/{name}-{record.revision}"


def _manifest_path(name: str, record: PackageRecord) -> str:
    return f"{_app_directory(name, record)}/{FILE_NAME}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
