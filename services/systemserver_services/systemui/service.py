"""The `systemui` process."""

from collections.abc import Sequence

from google.protobuf.empty_pb2 import Empty

from systemserver_binder.work import waiting_for
from systemserver_protos.common_pb2 import UserOperation
from systemserver_protos.systemui_pb2 import (
    CredentialPrompt,
    GuestRequest,
    LockCount,
    Screen,
    SwitchingDialog,
)
from systemserver_protos.systemui_rpc import SystemUiServicer
from systemserver_protos.user_pb2 import UserInfo
from systemserver_protos.window_pb2 import SwitchId
from systemserver_services.api import (
    USER_SYSTEM,
    Config,
    Context,
    IllegalArgumentError,
    IllegalStateError,
    SecurityError,
    Service,
    SystemServerError,
    UserFlag,
    UserType,
    callers_listener,
    describe,
)
from systemserver_services.api.callbacks.window_mirror import WindowMirror
from systemserver_services.api.managers.settings import SecureSettingMirror
from systemserver_services.api.restriction_keys import in_force
from systemserver_services.api.users import CredentialType, Switchability
from systemserver_services.systemui import views
from systemserver_services.systemui.dialog import SwitchDialog
from systemserver_services.systemui.dump import dump
from systemserver_services.systemui.shade import Shade
from systemserver_services.systemui.switcher import GuestExit, Switcher
from systemserver_services.systemui.tracker import UserTracker

HIDE_PRIVATE_SPACE = "hide_privatespace_entry_point"


class SystemUiService(Service, SystemUiServicer):
    """After a restart it asks the other services what to show. A prompt is lost, as on Android."""

    log_tag = "SystemUI"

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._tracker = UserTracker(ctx, self.peers, self._on_users_listed)
        self._window = WindowMirror(ctx)
        self._switcher = Switcher(ctx, self.peers)
        self._shade = Shade(ctx)
        self._hides_private_space = SecureSettingMirror(ctx.binder, HIDE_PRIVATE_SPACE)
        self._dialog = SwitchDialog(config.animation_s, self._window)
        self._prompt: CredentialPrompt | None = None

    async def on_start(self) -> None:
        self._tracker.start()
        self._switcher.recover()
        self.ctx.work.start_background(self._window.follow)
        if self.config.has_service("settings"):
            self.ctx.work.start_background(self._hides_private_space.keep)
        if self.config.has_service("notification"):
            self.ctx.work.start_background(self._shade.follow)

    async def show_user_switching_dialog(self, request: SwitchingDialog) -> None:
        self._prompt = None
        await self._dialog.show(request)

    async def dismiss_user_switching_dialog(self, request: SwitchId) -> None:
        await self._dialog.dismiss(request.switch_id)

    async def await_keyguard(self, request: LockCount) -> None:
        window = self._window
        with waiting_for("window to say that the screen is locked"):
            await window.changed.wait_for(lambda: window.state.lock_count >= request.lock_count)

    def show_credential_prompt(self, request: CredentialPrompt) -> None:
        self._prompt = request

    def dismiss_credential_prompt(self, request: Empty) -> None:
        self._prompt = None

    async def select_user(self, request: UserOperation) -> None:
        listener = callers_listener(request.listener)
        await self._require_switchable()
        rows = views.switcher_rows(
            self._tracker.users, self._tracker.current_user_id, can_switch=True
        )
        if request.user_id not in (row.user_id for row in rows):
            raise IllegalArgumentError(f"the switcher has no row for user {request.user_id}")
        self._switcher.select(request.user_id, listener)

    async def enter_guest_mode(self, request: GuestRequest) -> None:
        listener = callers_listener(request.listener)
        await self._require_switchable()
        guests = (await self.peers.user.get_users(type=UserType.GUEST)).users
        if all(guest.flags & UserFlag.DISABLED for guest in guests):
            current = await self._current_user()
            if not current.flags & UserFlag.ADMIN or "no_add_user" in await self._restrictions():
                raise IllegalStateError("there is no guest, and the current user may not add one")
        self._switcher.enter_guest(listener)

    async def reset_guest(self, request: GuestRequest) -> None:
        listener = callers_listener(request.listener)
        guest = await self._guest_in_front()
        self._switcher.leave_guest(GuestExit(guest.id, target_id=None, removes=True), listener)

    async def exit_guest(self, request: GuestRequest) -> None:
        listener = callers_listener(request.listener)
        guest = await self._guest_in_front()
        if request.HasField("user_id") and request.user_id == guest.id:
            raise IllegalArgumentError("a guest cannot be left for itself")
        if request.remove and "no_remove_user" in await self._restrictions():
            raise SecurityError("Cannot remove user. no_remove_user is enabled.")
        home_id = await self._switcher.home_of(self._tracker.last_non_guest_id)
        target_id = request.user_id if request.HasField("user_id") else home_id
        removes = request.remove or bool(guest.flags & UserFlag.EPHEMERAL)
        self._switcher.leave_guest(GuestExit(guest.id, target_id, removes), listener)

    async def get_screen(self, request: Empty) -> Screen:
        peers, user_id = self.peers, self._tracker.current_user_id
        can_switch = not (await peers.user.get_user_switchability(user_id=user_id)).reasons
        may_add = can_switch and "no_add_user" not in await self._restrictions()
        addable_types = (await peers.user.get_user_system()).addable_types if may_add else []
        credential = await self._keyguard_credential()
        users, window = self._tracker.users, self._window.state
        rows = views.switcher_rows(users, user_id, can_switch=can_switch)
        current = next((user for user in users if user.id == user_id), None)
        quiet_ids = [user.id for user in users if UserFlag.QUIET_MODE in user.flags]
        private_space = views.profile_entry(users, user_id, UserType.PRIVATE)
        hides = current is not None and self._hides_private_space.value_for(current.serial) == "1"
        return Screen(
            current_user_id=user_id,
            dialog=self._dialog.text,
            keyguard_showing=window.keyguard_showing,
            keyguard_credential=credential,
            screen_on=not window.HasField("screen_off_since_ns"),
            users=rows,
            actions=views.switcher_actions(current, rows, addable_types),
            work=views.profile_entry(users, user_id, UserType.MANAGED),
            private_space=private_space,
            private_space_hidden=hides and private_space is not None and private_space.quiet,
            shade=self._shade.rows(users, user_id),
            prompt=self._prompt if self._prompt and self._prompt.user_id in quiet_ids else None,
        )

    async def dump(self, args: Sequence[str]) -> str:
        return dump(await self.get_screen(Empty()))

    async def _keyguard_credential(self) -> int:
        window = self._window.state
        if not window.keyguard_showing:
            return CredentialType.NONE
        lock = await self.peers.lock_settings.is_device_secure(user_id=window.current_user_id)
        return lock.type

    async def _require_switchable(self) -> None:
        user_id = self._tracker.current_user_id
        if reasons := (await self.peers.user.get_user_switchability(user_id=user_id)).reasons:
            raise IllegalStateError(f"users cannot be switched now: {Switchability(reasons).name}")

    async def _restrictions(self) -> frozenset[str]:
        """SystemUI runs in user 0, so those are the ones that bind it."""
        return in_force(await self.peers.restrictions.get_user_restrictions(user_id=USER_SYSTEM))

    async def _current_user(self) -> UserInfo:
        user_id = (await self.peers.activity.get_current_user()).user_id
        return await self.peers.user.get_user_info(user_id=user_id)

    async def _guest_in_front(self) -> UserInfo:
        await self._require_switchable()
        user = await self._current_user()
        if not user.flags & UserFlag.GUEST:
            raise IllegalStateError("the current user is not a guest")
        return user

    async def _on_users_listed(self) -> None:
        users = self._tracker.users
        if self.config.guest_auto_created and not any(UserFlag.GUEST in u.flags for u in users):
            try:
                await self._switcher.find_or_create_guest()
            except SystemServerError as error:
                self.ctx.log.error(f"Could not create a guest: {describe(error)}")
