"""Questions about the users that exist. No I/O."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from msgspec import structs

from systemserver_protos.restrictions_pb2 import RestrictionLayers
from systemserver_protos.user_pb2 import UserInfo, UserTraits
from systemserver_services.api import (
    USER_SYSTEM,
    Config,
    IllegalArgumentError,
    UserFlag,
    UserType,
    tunables,
)
from systemserver_services.api.user_types import TypeDetails, UserProperties
from systemserver_services.user.record import UserRecord


class Population:
    """A view of the store's records, and of the ids of those that are being removed."""

    def __init__(
        self,
        config: Config,
        types: Mapping[str, TypeDetails],
        records: Mapping[int, UserRecord],
        dying: Collection[int],
    ) -> None:
        self.config = config
        self.types = dict(types)
        self.max_users = config.max_users
        self._is_private_built_in = types[UserType.PRIVATE].enabled
        self.records = records
        self.dying = dying

    def tune(self, properties: Mapping[str, str]) -> None:
        self.max_users = tunables.max_users(properties, self.config)
        is_enabled = tunables.boolean(
            properties, tunables.PRIVATE_PROFILE, self._is_private_built_in
        )
        self.types[UserType.PRIVATE] = replace(self.types[UserType.PRIVATE], enabled=is_enabled)

    @property
    def living(self) -> list[UserRecord]:
        """With those that are being created."""
        return [user for user in self.records.values() if user.id not in self.dying]

    @property
    def whole(self) -> list[UserRecord]:
        """By id, and without the pre-created ones."""
        users = (user for _, user in sorted(self.records.items()))
        return [user for user in users if not user.partial and not user.pre_created]

    @property
    def main_user(self) -> UserRecord | None:
        return next((user for user in self.living if user.has(UserFlag.MAIN)), None)

    @property
    def global_restrictions(self) -> frozenset[str]:
        users = (user for user in self.records.values() if not user.partial)
        return frozenset(key for user in users for key in user.global_policy)

    def find(self, user_id: int) -> UserRecord | None:
        """A partial user does not count."""
        user = self.records.get(user_id)
        return None if user is None or user.partial else user

    def get(self, user_id: int) -> UserRecord:
        user = self.find(user_id)
        if user is None:
            raise IllegalArgumentError(f"User {user_id} does not exist")
        return user

    def to_change(self, user_id: int) -> UserRecord:
        """As `get`, but not a pre-created one: whoever takes that over must inherit nothing."""
        user = self.get(user_id)
        if user.pre_created:
            raise IllegalArgumentError(f"User {user_id} is pre-created, and nobody's yet")
        return user

    def by_key(self, user_id: int, serial: int) -> UserRecord:
        """It may be partial."""
        user = self.records.get(user_id)
        if user is None or user.serial != serial:
            raise IllegalArgumentError(f"User {user_id}, serial {serial}, does not exist")
        return user

    def profiles_of(self, user_id: int) -> list[UserRecord]:
        """Partial ones too."""
        return [user for _, user in sorted(self.records.items()) if user.parent_id == user_id]

    def group_of(self, user_id: int) -> list[UserRecord]:
        """The user's profile group, the parent first."""
        user = self.find(user_id)
        if user is None:
            return []
        head = user if user.parent_id is None else self.records[user.parent_id]
        return [head, *(profile for profile in self.profiles_of(head.id) if not profile.partial)]

    def layers(self, user: UserRecord) -> RestrictionLayers:
        setters = (each for each in self.records.values() if not each.partial)
        policies = [(key, each) for each in setters for key in each.global_policy]
        policies += [
            (key, each) for each in self._policy_sources(user) for key in each.local_policy
        ]
        return RestrictionLayers(
            by_device_owner=sorted({key for key, by in policies if key in by.by_device_owner}),
            by_profile_owner=sorted({key for key, by in policies if key not in by.by_device_owner}),
            base=user.restrictions,
            global_policy=sorted(self.global_restrictions),
            local_policy=self.local_policy(user),
        )

    def local_policy(self, user: UserRecord) -> tuple[str, ...]:
        """With what it inherits, which is not copied, so that no crash can part the two."""
        keys = (key for each in self._policy_sources(user) for key in each.local_policy)
        return tuple(dict.fromkeys(keys))

    def restrictions(self, user_id: int) -> frozenset[str]:
        """Those in force. For a user that does not exist, the global ones."""
        user = self.records.get(user_id)
        own = (*user.restrictions, *self.local_policy(user)) if user else ()
        return self.global_restrictions.union(own)

    def properties(self, user: UserRecord) -> UserProperties:
        of_type = self.types[user.type].properties
        return structs.replace(of_type, **user.own_properties) if user.own_properties else of_type

    def is_hidden(self, user: UserRecord) -> bool:
        return self.properties(user).profile_api_visibility == 1

    def is_permanent_admin(self, user: UserRecord) -> bool:
        return user.has(UserFlag.MAIN) and self.config.main_user_is_permanent_admin

    def is_switchable(self, user: UserRecord) -> bool:
        if user.partial or user.pre_created or user.has(UserFlag.DISABLED):
            return False
        if user.id == USER_SYSTEM:
            return self.config.is_system_user_switchable
        return user.has(UserFlag.FULL)

    def info(self, user: UserRecord) -> UserInfo:
        is_restricted = user.has(UserFlag.RESTRICTED)
        return UserInfo(
            id=user.id,
            serial=user.serial,
            name=user.shown_name,
            type=user.type,
            flags=user.flags,
            created_ms=user.created_ms,
            last_logged_in_ms=user.last_logged_in_ms,
            last_logged_in_fingerprint=user.last_logged_in_fingerprint,
            partial=user.partial,
            dying=user.id in self.dying,
            parent_id=user.parent_id,
            restricted_parent_id=user.restricted_parent_id if is_restricted else None,
            badge=user.badge if user.has(UserFlag.PROFILE) else None,
            pre_created=user.pre_created,
            converted_from_pre_created=user.converted_from_pre_created,
            guest_to_remove=user.guest_to_remove,
            creation_key=user.creation_key,
        )

    def traits(self, user: UserRecord) -> UserTraits:
        properties = self.properties(user)
        # A provisioned profile is held back by being disabled. Were it to wait for INITIALIZED
        # too, a power cut just after its first start would leave it stopped for good.
        is_ready = user.has(UserFlag.INITIALIZED) or bool(user.creation_key)
        follows_parent = properties.start_with_parent and is_ready
        is_held_back = user.has(UserFlag.QUIET_MODE | UserFlag.DISABLED)
        profiles = [] if user.has(UserFlag.PROFILE) else self._profiles_beside(user)
        return UserTraits(
            user_id=user.id,
            serial=user.serial,
            name=user.shown_name,
            flags=user.flags,
            parent_id=user.parent_id,
            pre_created=user.pre_created,
            is_upgrade=user.last_logged_in_fingerprint != self.config.build_fingerprint,
            is_switchable=self.is_switchable(user),
            stops_in_background="no_run_in_background" in self.restrictions(user.id),
            starts_with_parent=(follows_parent or user.type == UserType.COMMUNAL)
            and not is_held_back,
            always_visible=properties.always_visible,
            allows_delayed_locking=properties.allow_stopping_user_with_delayed_locking,
            is_hidden=self.is_hidden(user),
            is_private=user.type == UserType.PRIVATE,
            profiles=map(self.traits, profiles),
        )

    def _policy_sources(self, user: UserRecord) -> tuple[UserRecord, ...]:
        """The users whose owners' local restrictions bind it."""
        parent = None if user.parent_id is None else self.records.get(user.parent_id)
        is_heir = parent is not None and self.properties(user).inherit_device_policy == 1
        return (user, parent) if parent and is_heir else (user,)

    def _profiles_beside(self, parent: UserRecord) -> list[UserRecord]:
        users = self.whole
        return [u for u in users if u.parent_id == parent.id or u.type == UserType.COMMUNAL]
