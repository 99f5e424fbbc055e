"""Placing users on displays as they start and stop, and telling whoever listens."""

from collections.abc import Awaitable
from functools import partial

from google.protobuf.empty_pb2 import Empty

from systemserver_protos.common_pb2 import ListenerRegistration, RegistrationName
from systemserver_protos.visibility_pb2 import Display, UserDisplay, Visibility
from systemserver_protos.visibility_rpc import UserVisibilityListenerProxy, UserVisibilityServicer
from systemserver_services.activity.ledger import Ledger
from systemserver_services.activity.mediator import Candidate, Mediator, Mode, Result
from systemserver_services.activity.state import Start, StartMode
from systemserver_services.api import (
    DEFAULT_DISPLAY,
    CallbackList,
    Config,
    Context,
    IllegalArgumentError,
    IllegalStateError,
    UnsupportedOperationError,
    UserFlag,
)


class VisibilityService(UserVisibilityServicer):
    def __init__(self, ctx: Context, config: Config, ledger: Ledger) -> None:
        self.mediator = Mediator(config.visibility, ledger.state.placements)
        self._log = ctx.log
        self._config = config
        self._ledger = ledger
        self._display_ids = sorted({DEFAULT_DISPLAY, *config.displays})
        self._listeners = CallbackList(ctx, UserVisibilityListenerProxy)
        self._published = self._snapshot()

    # For starts and stops. The caller commits.

    def check(self, start: Start) -> None:
        user_id, display_id = start.user.user_id, start.display_id
        if display_id is not None:
            is_profile = start.user.has(UserFlag.PROFILE)
            if self._config.visibility == "SUSD" and not (
                is_profile and display_id == DEFAULT_DISPLAY
            ):
                raise UnsupportedOperationError("this device shows no user in the background")
            self._require_display(display_id)
        if self.mediator.judge(*self._placement(start)) is Result.FAILURE:
            raise IllegalStateError(f"User {user_id} cannot be visible on display {display_id}")

    def place(self, start: Start) -> None:
        self.mediator.assign(*self._placement(start))
        self._publish()

    def release(self, user_id: int) -> None:
        self.mediator.release(user_id)
        self._publish()

    # Handlers.

    def get_visibility(self, request: Empty) -> Visibility:
        return self._published

    def assign_user_to_extra_display(self, request: UserDisplay) -> None:
        self._require_display(request.display_id)
        if not self.mediator.assign_extra(request.user_id, request.display_id):
            raise IllegalStateError(
                f"User {request.user_id} cannot have display {request.display_id}: that takes a "
                "visible full user, and a free display of a device with several visible users"
            )
        self._publish()
        self._ledger.commit()

    def unassign_user_from_extra_display(self, request: UserDisplay) -> None:
        if not self.mediator.release_extra(request.user_id, request.display_id):
            message = f"Display {request.display_id} is no extra one of user {request.user_id}"
            raise IllegalStateError(message)
        self._publish()
        self._ledger.commit()

    def register_user_visibility_listener(self, request: ListenerRegistration) -> None:
        self._listeners.add(request, partial(_tell, self._published))

    def unregister_user_visibility_listener(self, request: RegistrationName) -> None:
        self._listeners.remove(request.name)

    def _placement(self, start: Start) -> tuple[Candidate, Mode, int]:
        user = start.user
        is_profile = user.has(UserFlag.PROFILE)
        candidate = Candidate(user.user_id, is_profile, user.parent_id, user.always_visible)
        if start.mode is StartMode.FOREGROUND:
            return candidate, Mode.FOREGROUND, DEFAULT_DISPLAY
        if start.display_id is not None:
            return candidate, Mode.BACKGROUND_VISIBLE, start.display_id
        visibly = (candidate, Mode.BACKGROUND_VISIBLE, DEFAULT_DISPLAY)
        if is_profile and self.mediator.judge(*visibly) is Result.VISIBLE:
            return visibly
        return candidate, Mode.BACKGROUND, DEFAULT_DISPLAY

    def _require_display(self, display_id: int) -> None:
        if display_id not in self._display_ids:
            raise IllegalArgumentError(
                f"There is no display {display_id}: only {self._display_ids}"
            )

    def _snapshot(self) -> Visibility:
        mediator, shown = self.mediator, self.mediator.main_displays()
        return Visibility(
            users=[UserDisplay(user_id=user, display_id=id_) for user, id_ in shown.items()],
            displays=[
                Display(
                    display_id=id_,
                    user_id=mediator.user_on(id_),
                    visible_user_ids=[user for user in shown if mediator.is_visible_on(user, id_)],
                )
                for id_ in self._display_ids
            ],
        )

    def _publish(self) -> None:
        before, self._published = self._published, self._snapshot()
        if before == self._published:
            return
        old, new = ({user.user_id for user in each.users} for each in (before, self._published))
        for user_id in (*sorted(old - new), *sorted(new - old)):
            self._log.event("um_user_visibility_changed", user_id, int(user_id in new))
        displays = [[each.display_id, each.user_id] for each in self._published.displays]
        self._ledger.note("visibility", visible=sorted(new), displays=displays)
        self._listeners.tell(partial(_tell, self._published))


def _tell(state: Visibility, listener: UserVisibilityListenerProxy) -> Awaitable[None]:
    return listener.on_visibility_changed(users=state.users, displays=state.displays)
