"""The handlers that change what is stored about a user. Each is one write."""

from dataclasses import replace

from systemserver_protos import user_pb2
from systemserver_protos.common_pb2 import UserId
from systemserver_protos.user_pb2 import UserIcon, UserName, UserSeedAccount, UserToggle
from systemserver_protos.user_rpc import UserRecordsServicer
from systemserver_services.api import (
    USER_SYSTEM,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    UserFlag,
    current_caller,
)
from systemserver_services.api.intents import pack_extras
from systemserver_services.user import boot_rules, requests, rules
from systemserver_services.user.parts import Parts
from systemserver_services.user.record import UserRecord

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


class RecordsService(UserRecordsServicer):
    def __init__(self, parts: Parts) -> None:
        self._store = parts.store
        self._users = parts.users
        self._journeys = parts.journeys

    def set_user_name(self, request: UserName) -> None:
        self._save(replace(self._users.to_change(request.user_id), name=requests.name_of(request)))

    def set_user_icon(self, request: UserIcon) -> None:
        user = self._users.to_change(request.user_id)
        if "no_set_user_icon" in self._users.restrictions(user.id):
            raise SecurityError("Cannot set user icon: no_set_user_icon is enabled.")
        if not request.png.startswith(PNG_SIGNATURE):
            raise IllegalArgumentError("an icon must be a PNG image")
        self._store.save_icon(user, request.png)

    def get_user_icon(self, request: UserId) -> UserIcon:
        user = self._users.get(request.user_id)
        return UserIcon(user_id=user.id, png=self._store.read_icon(user.id))

    def set_user_admin(self, request: UserToggle) -> None:
        journey = "grant_admin" if request.value else "revoke_admin"
        with self._journeys.refusals(journey, request.user_id) as began_ns:
            user = self._users.to_change(request.user_id)
            self._check_admin_change(user, request.value)
            self._save(user.with_flag(UserFlag.ADMIN, request.value))
        self._journeys.end(journey, user.id, began_ns)

    def set_main_user(self, request: UserToggle) -> None:
        journey = "promote_main_user" if request.value else "demote_main_user"
        with self._journeys.refusals(journey, request.user_id) as began_ns:
            user = self._users.to_change(request.user_id)
            if user.has(UserFlag.MAIN) != request.value:
                self._check_main_change(user, request.value)
                self._save(user.with_flag(UserFlag.MAIN, request.value))
        self._journeys.end(journey, user.id, began_ns)

    def set_user_ephemeral(self, request: UserToggle) -> None:
        user = self._users.to_change(request.user_id)
        is_unremovable = user.id == USER_SYSTEM or self._users.is_permanent_admin(user)
        if request.value and is_unremovable:
            raise IllegalArgumentError(f"User {user.id} cannot be made ephemeral")
        if not request.value and user.has(UserFlag.EPHEMERAL_ON_CREATE):
            raise IllegalStateError(
                f"User {user.id} was created ephemeral, so its keys cannot last"
            )
        if request.value:
            self._require_removal_allowed()
        elif user.has(UserFlag.EPHEMERAL) and user.has(UserFlag.DISABLED):
            raise IllegalStateError(f"User {user.id} is on its way out already")
        self._save(user.with_flag(UserFlag.EPHEMERAL, request.value))

    def set_user_enabled(self, request: UserId) -> None:
        user = self._users.to_change(request.user_id)
        if user.guest_to_remove:
            raise IllegalStateError(f"Guest {user.id} is marked for deletion")
        self._save(user.with_flag(UserFlag.DISABLED, False))

    def mark_guest_for_deletion(self, request: UserId) -> None:
        self._require_removal_allowed()
        user = self._users.to_change(request.user_id)
        if not user.has(UserFlag.GUEST):
            raise IllegalArgumentError(f"User {user.id} is not a guest")
        self._save(replace(user.with_flag(UserFlag.DISABLED), guest_to_remove=True))

    def set_seed_account_data(self, request: UserSeedAccount) -> None:
        user = self._users.to_change(request.user_id)
        seed = requests.seed_account_of(request.account) if request.HasField("account") else None
        if seed is not None:
            rules.require_new_account(self._users, seed, owner_id=user.id)
        self._save(replace(user, seed_account=seed))

    def get_seed_account_data(self, request: UserId) -> UserSeedAccount:
        seed = self._users.get(request.user_id).seed_account
        if seed is None:
            return UserSeedAccount(user_id=request.user_id)
        account = user_pb2.SeedAccount(
            name=seed.name, type=seed.type, options=pack_extras(seed.options)
        )
        return UserSeedAccount(user_id=request.user_id, account=account)

    def _require_removal_allowed(self) -> None:
        if "no_remove_user" in self._users.restrictions(current_caller().identity.user_id):
            raise SecurityError("Cannot remove user. no_remove_user is enabled.")

    def _check_admin_change(self, user: UserRecord, is_admin: bool) -> None:
        for user_id in (current_caller().identity.user_id, user.id):
            if "no_grant_admin" in self._users.restrictions(user_id):
                raise SecurityError(
                    f"Admin status cannot change: user {user_id} has no_grant_admin"
                )
        if is_admin and user.has(rules.NEVER_ADMIN):
            raise IllegalArgumentError("A profile, a guest or a restricted user cannot be an admin")
        if not is_admin and (user.id == USER_SYSTEM or self._users.is_permanent_admin(user)):
            raise IllegalArgumentError(f"User {user.id} is an admin for good")

    def _check_main_change(self, user: UserRecord, is_main: bool) -> None:
        if not is_main:
            if user.id == USER_SYSTEM or self._users.is_permanent_admin(user):
                raise IllegalStateError(f"User {user.id} is the main user for good")
        elif (main := self._users.main_user) is not None:
            raise IllegalStateError(f"User {main.id} is the main user; demote it first")
        elif not boot_rules.can_be_main(user):
            raise IllegalArgumentError("The main user must be a full admin that is not ephemeral")

    def _save(self, user: UserRecord) -> None:
        if user != self._store.users[user.id]:
            self._store.save(user)
