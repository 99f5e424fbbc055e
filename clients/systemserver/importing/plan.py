"""What an import will write: the source's users, upgraded and repaired. Nothing here writes."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import msgspec

from systemserver.importing import repairs, upgrades
from systemserver.importing.source import LIST_NAME, DamagedImportError, Source
from systemserver_services.api import USER_SYSTEM, Config, UserFlag, UserType, tunables
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.formats.xml_files import serialize_xml
from systemserver_services.api.vendor_types import user_types_of
from systemserver_services.package import restrictions_file
from systemserver_services.user import boot_rules, bundles, store, xml_format
from systemserver_services.user.record import UserRecord
from systemserver_services.user.rules import USER_IDS
from systemserver_supervisor.properties import PERSISTENT_PATH, PersistentFile

PACKAGES_NAME = "package-restrictions.xml"


class Plan:
    """The files to write: each with its content, or with the source's file to copy."""

    def __init__(self, source: Source, config: Config) -> None:
        self.files: dict[str, bytes | Path] = {store.IMPORT_MARK_PATH: b""}
        self._source = source
        self._config = config
        self._types = user_types_of(config)
        user_list = source.read([LIST_NAME], "users", xml_format.read_list)
        assert user_list is not None, "the folder was found by its list"
        self.report = [f"Found {source.folder / LIST_NAME}, version {user_list.version}"]
        self._guest_restrictions = user_list.guest_restrictions
        users = self._upgraded(self._read_users(user_list.user_ids), user_list.version)
        users = self._without_the_unusable(users, user_list.user_type_version)
        serials = [
            user_list.next_serial - 1,
            *user_list.user_ids,
            *(u.serial for u in users.values()),
        ]
        next_serial = max(
            store.FIRST_SERIAL, *(each + 1 for each in serials if each in repairs.SERIALS)
        )
        self.report += repairs.repair(users, self._types.by_name, next_serial)
        for user in users.values():
            self._add_user(user)
        self.report += [f"Dropped {name}: it is no user's" for name in source.stray_files()]
        new_list = replace(
            user_list,
            next_serial=max(next_serial, *(user.serial + 1 for user in users.values())),
            user_ids=tuple(users),
            guest_restrictions=self._guest_restrictions,
        )
        self.files[store.LIST_PATH] = xml_format.serialize_list(new_list)
        if users[USER_SYSTEM].type == UserType.HEADLESS and not config.headless_system_user:
            self.files[PERSISTENT_PATH] = msgspec.json.encode(
                PersistentFile({tunables.HEADLESS: "true"})
            )
            self.report.append(f"User 0 is headless, and stays so: {tunables.HEADLESS} is set")

    def _read_users(self, user_ids: tuple[int, ...]) -> dict[int, UserRecord]:
        users = {}
        for user_id in sorted(set(user_ids)):
            if user_id != USER_SYSTEM and not 0 < user_id < USER_IDS.stop:
                raise self._damaged(f"it names user {user_id}, which is no possible id")
            names = [f"{user_id}.xml", f"{user_id}/{user_id}.xml"]
            if user := self._source.read(names, "user", partial(self._read_user, user_id)):
                users[user_id] = user
            else:
                self.report.append(f"Dropped user {user_id}: it has no {user_id}.xml")
        if USER_SYSTEM not in users or users[USER_SYSTEM].partial:
            raise self._damaged("it does not name user 0, or there is no whole 0.xml beside it")
        for user_id in self._source.unlisted_ids(set(user_ids)):
            self.report.append(f"Dropped the files of user {user_id}: the list does not name it")
        return users

    def _read_user(self, user_id: int, root: Element) -> UserRecord:
        user = xml_format.read_user(root, user_id)
        # A feature flag moves the guests' defaults into user 0's file.
        if user_id == USER_SYSTEM and root.find("guestRestrictions") is not None:
            self._guest_restrictions = xml_format.read_restrictions(root, "guestRestrictions")
        return user

    def _upgraded(self, users: dict[int, UserRecord], version: int) -> dict[int, UserRecord]:
        types = self._types.by_name
        user_set = upgrades.UserSet(self._config, types, users, self._guest_restrictions)
        try:
            self.report += [f"Upgraded {step}" for step in upgrades.upgrade(user_set, version)]
            # Examples on the web often leave the type out, whatever the version.
            system = user_set.users[USER_SYSTEM]
            if not system.type and not system.has(UserFlag.SYSTEM):
                user_set.users[USER_SYSTEM] = system.with_flag(UserFlag.SYSTEM | UserFlag.FULL)
            user_set.change(lambda user: user if user.type else upgrades.with_type(user, types))
        except TextError as error:
            raise DamagedImportError(
                f"{self._source.folder}: {error}; nothing was imported"
            ) from None
        self._guest_restrictions = user_set.guest_restrictions
        return user_set.users

    def _without_the_unusable(
        self, users: dict[int, UserRecord], type_version: int
    ) -> dict[int, UserRecord]:
        """They are those that Android's next boot would remove."""
        types = self._types.by_name
        kept: dict[int, UserRecord] = {}
        due = [c.old for c in self._types.changes if type_version <= c.when_version_leq]
        renamed = due if self._types.version > type_version else []
        for user in sorted(users.values(), key=lambda user: user.parent_id is not None):
            if reason := self._reason_to_drop(user, kept):
                self.report.append(f"Dropped user {user.id}: {reason}")
                continue
            if user.type not in types and user.type not in renamed:
                raise DamagedImportError(
                    f"user {user.id} has the type {user.type}, which this device does not know; "
                    "give its config_user_types.xml with --set user_types=FILE"
                )
            kept[user.id] = user
        return dict(sorted(kept.items()))

    def _reason_to_drop(self, user: UserRecord, kept: dict[int, UserRecord]) -> str | None:
        if user.partial:
            return "it was half created, or being removed"
        if user.id != USER_SYSTEM and boot_rules.leaves_at_boot(user, self._config):
            return (
                "an ephemeral user, a spent guest or another build's spare does not outlive a boot"
            )
        parent = None if user.parent_id is None else kept.get(user.parent_id)
        if user.parent_id is not None and (parent is None or parent.has(UserFlag.PROFILE)):
            return f"its parent, user {user.parent_id}, is not there"
        return None

    def _add_user(self, user: UserRecord) -> None:
        source, folder = self._source, f"{store.DIRECTORY}/{user.id}"
        details = [user.type.removeprefix("android.os.usertype."), f"serial {user.serial}"]
        details.append(f"flags {int(user.flags):#x}")
        names = [f"{user.id}/{PACKAGES_NAME}"]
        if packages := source.read(names, "package-restrictions", _read_packages):
            self.files[f"{folder}/{PACKAGES_NAME}"], summary = packages
            details.append(summary)
        for path in source.other_files(user.id):
            name = path.relative_to(source.folder / str(user.id)).as_posix()
            self.files[f"{folder}/{name}"] = path
            if name.startswith("res_") and name.endswith(".xml"):
                converted = source.read(
                    [f"{user.id}/{name}"], "restrictions", _read_app_restrictions
                )
                self.files[f"{folder}/{name}"] = converted or path
        user = replace(user, has_icon=user.has_icon and f"{folder}/photo.png" in self.files)
        self.files[f"{folder}.xml"] = xml_format.serialize_user(user)
        name = "nameless" if user.shown_name is None else repr(user.shown_name)
        self.report.append(f"Found user {user.id}, {name}: {', '.join(details)}")

    def _damaged(self, fault: str) -> DamagedImportError:
        path = self._source.folder / LIST_NAME
        return DamagedImportError(f"{path} is damaged: {fault}; nothing was imported")


def _read_packages(root: Element) -> tuple[bytes, str]:
    states = restrictions_file.read_file(root).states.values()
    installed, stopped = sum(s.installed for s in states), sum(s.stopped for s in states)
    return serialize_xml(root), f"{len(states)} packages ({installed} installed, {stopped} stopped)"


def _read_app_restrictions(root: Element) -> bytes:
    bundles.read_bundle(root)
    return serialize_xml(root)
