"""The `activity` process. Each handler checks a request, changes the state and commits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from google.protobuf.empty_pb2 import Empty

from systemserver_binder.work import waiting_for
from systemserver_protos.activity_pb2 import (
    BroadcastRequest,
    FinishedDelivery,
    ObserverRegistration,
    ReceiverRegistration,
    StartedUser,
    StartRequest,
    StopOnSwitch,
    StopRequest,
    SwitchReply,
    UserStates,
)
from systemserver_protos.activity_rpc import (
    ActivityManagerServicer,
    IntentReceiverProxy,
    UserSwitchObserverProxy,
)
from systemserver_protos.common_pb2 import RegistrationName, UserId, UserOperation
from systemserver_services.activity import broadcast_rules
from systemserver_services.activity.apps.service import AppManager
from systemserver_services.activity.boot import Boot
from systemserver_services.activity.cross_user import resolve_user
from systemserver_services.activity.dump import dump
from systemserver_services.activity.lives import Lives
from systemserver_services.activity.logouts import Logouts
from systemserver_services.activity.parts import Parts
from systemserver_services.activity.policies import Policies
from systemserver_services.activity.registry import Registration
from systemserver_services.activity.state import Start, Traits
from systemserver_services.activity.switch_queue import SwitchQueue
from systemserver_services.activity.visibility import VisibilityService
from systemserver_services.api import (
    BootPhase,
    Config,
    Context,
    DeadObjectError,
    IllegalArgumentError,
    Listeners,
    Service,
    callers_listener,
    current_caller,
    move_on_after,
    repeat,
)
from systemserver_services.api.restriction_keys import require_shell_access

TEMPORARY_START_MAX_S = 10**9


class ActivityManagerService(Service, ActivityManagerServicer):
    log_tag = "ActivityManager"
    more_interfaces = (VisibilityService, AppManager)

    def __init__(self, ctx: Context, config: Config) -> None:
        super().__init__(ctx, config)
        self._parts = Parts(ctx, config, self.peers)
        self._ledger = self._parts.ledger
        self._state = self._parts.state
        self._observers = self._parts.observers
        self._broadcasts = self._parts.broadcasts
        self._apps = AppManager(self._parts)
        self._lives = Lives(self._parts)
        self._policies = Policies(self._parts, self._lives)
        self._switches = SwitchQueue(self._parts, self._lives, self._policies)
        self._logouts = Logouts(self._parts, self._lives, self._switches)
        self._boot = Boot(self._parts, self._lives, self._policies, self._switches)

    async def on_start(self) -> None:
        work, timeout_s = self.ctx.work, self.config.timeouts.reregistration
        for registry in (self._observers.registry, self._broadcasts.registry):
            if not registry.is_complete:
                work.start_background(partial(registry.give_up_on_absent_after, timeout_s))
        work.start(
            "waiting for observers and receivers to register again",
            partial(self._ledger.changed.wait_for, self._parts.are_all_registered),
        )
        self._apps.recover()
        self._broadcasts.recover()
        self._lives.recover()
        if not self._boot.has_finished:
            work.start_background(self._boot.run)
        work.start_background(self._switches.run)
        work.start_background(self._logouts.run)
        work.start_background(self._policies.run_scheduled_stops)
        follow = self.ctx.binder.stay_connected
        work.start_background(partial(follow, "storage", self._lives.reconcile_keys))
        self.ctx.binder.serve(self._parts.visibility)
        self.ctx.binder.serve(self._apps)
        self._ledger.commit()

    async def on_boot_phase(self, phase: BootPhase) -> None:
        if phase == BootPhase.THIRD_PARTY_APPS_CAN_START:
            self._state.is_system_ready = True
            self._ledger.commit()
            with waiting_for("the boot user to come to the front"):
                await self._ledger.changed.wait_for(lambda: self._boot.has_finished)
        elif phase == BootPhase.BOOT_ANNOUNCED and not self._state.has_booted:
            self._state.has_booted = True
            self._ledger.note("boot_completed")
            self._ledger.commit()

    async def switch_user(self, request: UserOperation) -> None:
        self.ctx.log.event("uc_switch_user", request.user_id)
        listener = callers_listener(request.listener)
        with self._accepting("switch", request.user_id):
            self._switches.add(await self._look_up(request.user_id), listener)

    async def start_user_in_background(self, request: StartRequest) -> None:
        listener = callers_listener(request.listener)
        if not 0 <= request.for_s <= TEMPORARY_START_MAX_S:
            raise IllegalArgumentError(f"a user cannot be started for {request.for_s} s")
        with self._accepting("start", request.user_id):
            user = await self._look_up(request.user_id)
            is_orphan = user.parent_id is not None and not self._state.is_running(user.parent_id)
            # The boot, or a switch, may want that user before its warm-up could end.
            is_wanted = not self._state.has_booted or self._state.is_queued(user.user_id)
            if (request.only_with_parent and is_orphan) or (user.pre_created and is_wanted):
                Listeners(self.ctx, listener).finish()
                return
            display_id = request.display_id if request.HasField("display_id") else None
            for_s = request.for_s if request.HasField("for_s") else None
            self._lives.start(Start(user, display_id=display_id, for_s=for_s), listener)

    def unlock_user(self, request: UserOperation) -> None:
        self._lives.unlock(request.user_id, callers_listener(request.listener))
        self._ledger.commit()

    async def stop_user(self, request: StopRequest) -> None:
        listener = callers_listener(request.listener)
        with self._accepting("stop", request.user_id):
            await require_shell_access(self.peers.restrictions, request.user_id)
            self._lives.stop(
                request.user_id,
                listener,
                may_stay_open=request.allow_delayed_locking,
                spare_related=request.spare_related_profile,
            )

    def stop_user_for_removal(self, request: UserOperation) -> None:
        self._lives.stop_for_removal(request.user_id, callers_listener(request.listener))
        self._ledger.commit()

    async def logout_user(self, request: UserOperation) -> None:
        listener = callers_listener(request.listener)
        await require_shell_access(self.peers.restrictions, request.user_id)
        self._logouts.add(request.user_id, listener)
        self._ledger.commit()

    def set_stop_user_on_switch(self, request: StopOnSwitch) -> None:
        self._state.stop_user_on_switch = request.stop if request.HasField("stop") else None
        self._ledger.commit()

    def get_current_user(self, request: Empty) -> UserId:
        return UserId(user_id=self._state.announced_user_id)

    def get_user_states(self, request: Empty) -> UserStates:
        return UserStates(
            current_user_id=self._state.current_user_id,
            target_user_id=self._state.target_user_id,
            users=[
                StartedUser(user_id=run.user_id, serial=run.serial, state=run.state)
                for run in self._state.runs.values()
                if run.state is not None
            ],
        )

    def register_user_switch_observer(self, request: ObserverRegistration) -> None:
        caller = current_caller()
        registration = Registration(caller.name, request.name, caller.identity.uid, caller.pid)
        proxy = caller.link.proxy(UserSwitchObserverProxy, request.observer)
        self._observers.registry.add(registration, caller.link, proxy)

    def unregister_user_switch_observer(self, request: RegistrationName) -> None:
        self._observers.registry.remove(current_caller(), request.name)

    def finish_user_switch_callback(self, request: SwitchReply) -> None:
        self._observers.on_reply(request.reply_id)

    def register_receiver(self, request: ReceiverRegistration) -> None:
        caller, current = current_caller(), self._state.announced_user_id
        registration = broadcast_rules.receiver_registration(caller, request, current)
        proxy = caller.link.proxy(IntentReceiverProxy, request.receiver)
        self._broadcasts.registry.add(registration, caller.link, proxy)
        if not request.resumed:
            self._broadcasts.replay_sticky(registration)

    def unregister_receiver(self, request: RegistrationName) -> None:
        self._broadcasts.registry.remove(current_caller(), request.name)

    def broadcast_intent(self, request: BroadcastRequest) -> None:
        sender, current = current_caller().identity, self._state.announced_user_id
        broadcast_rules.check_sender(sender, request)
        request.user_id = resolve_user(sender, request.user_id, current, "sending a broadcast")
        listener = callers_listener(request.listener)
        is_awaited = request.ordered or listener is not None
        self._broadcasts.send(
            request,
            sender=current_caller().name,
            is_awaited=is_awaited,
            identity=sender,
            listener=listener,
        )
        self._ledger.commit()

    def finish_receiver(self, request: FinishedDelivery) -> None:
        self._broadcasts.deliveries.finish(request)

    async def dump(self, args: Sequence[str]) -> str:
        return dump(self._parts, self._policies, args)

    @contextmanager
    def _accepting(self, journey: str, user_id: int) -> Iterator[None]:
        """Commits the request, or else the record of its refusal."""
        try:
            with self._parts.journeys.refusals(journey, user_id):
                yield
        finally:
            self._ledger.commit()

    async def _look_up(self, user_id: int) -> Traits:
        """Rides out a restart of `user`, which is not the service that the caller called."""
        ask = partial(self.peers.user_internal.get_user_traits, user_id=user_id)
        with move_on_after(self.ctx, self.config.timeouts, "service_wait", "user"):
            return Traits.of(await repeat(self.ctx, f"looking up user {user_id}", ask))
        raise DeadObjectError(f"user did not say in time whether user {user_id} exists")
