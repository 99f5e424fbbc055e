"""For each rule: what is broken, the scenario that shows it, and a part of the rule's message."""

from checker import job_cases, notification_cases, policy_cases, sabotage, scenes, settings_cases
from checker.breaking import add, drop, move, replace, skip, together, wrap
from checker.case import Case
from systemserver import Action, UserState
from systemserver.scenarios.builtin import apps, create, remove, stop, switch
from systemserver_binder.dispatch import Dispatcher
from systemserver_binder.link import Link
from systemserver_services.activity.apps import rules as app_rules
from systemserver_services.activity.apps.processes import AppProcesses
from systemserver_services.activity.broadcast_queue import BroadcastRecord, Delivery
from systemserver_services.activity.broadcasts import Broadcasts
from systemserver_services.activity.deliveries import Deliveries
from systemserver_services.activity.life import Life
from systemserver_services.activity.life import base as life_base
from systemserver_services.activity.mediator import Mediator
from systemserver_services.activity.observers import Observers
from systemserver_services.activity.state import State
from systemserver_services.activity.switch_queue import SwitchQueue
from systemserver_services.activity.switching import SwitchWorkflow as Switch
from systemserver_services.activity.visibility import VisibilityService
from systemserver_services.hosting.census import Census
from systemserver_services.storage.keys import Keyring
from systemserver_services.storage.lock_settings import LockSettings
from systemserver_services.storage.mounts import Mounts
from systemserver_services.storage.open_users import OpenUsers
from systemserver_services.storage.service import StorageManagerService as Storage
from systemserver_services.user import boot_rules, followups
from systemserver_services.user.population import Population
from systemserver_services.user.removal import Removal
from systemserver_services.user.service import UserManagerService as Users
from systemserver_services.user.store import UserStore
from systemserver_services.window.service import WindowManagerService as Window
from systemserver_supervisor.init import Init

# No fault in itself: every start is as the first after an upgrade, with PRE_BOOT_COMPLETED.
UPGRADE = add(
    Life, lambda self: setattr(self.record.traits, "is_upgrade", True), before="prepare_unlock"
)

ANYONE_IS_SWITCHABLE = wrap(Population, "is_switchable", sabotage.call_anyone_switchable)

LIFECYCLE = [
    Case(
        "legal-state-changes",
        "from RUNNING_UNLOCKED to RUNNING_LOCKED",
        scenes.start,
        add(Life, lambda self: self.enter(UserState.RUNNING_LOCKED), before="finish_boot"),
    ),
    Case(
        "profile-unlocks-after-parent",
        "before its parent",
        scenes.profile_of_a_locked_parent,
        replace(State, "is_unlocked", lambda self, user_id: True),
    ),
    Case(
        "legal-state-changes",
        "from RUNNING_LOCKED to RUNNING_UNLOCKED",
        scenes.start,
        together(
            replace(
                life_base, "NEXT_STATES", dict.fromkeys(life_base.NEXT_STATES, (None, *UserState))
            ),
            drop(Life, "enter_unlocking"),
        ),
    ),
    Case(
        "current-user-never-stops",
        "user 10 began to stop",
        scenes.stop_of_current_user,
        replace(State, "is_in_front", lambda self, user_id: False),
    ),
    Case(
        "unlock-needs-boot-and-key",
        "during the boot",
        create,
        drop(Life, "the_device_has_booted"),
    ),
    Case(
        "unlock-needs-boot-and-key",
        "CE storage closed",
        scenes.restart,
        together(
            replace(OpenUsers, "claim", lambda self, user_id: True), drop(Life, "prepare_unlock")
        ),
    ),
    Case(
        "storage-prepared-first",
        "before `returned OnBeforeStartUser`",
        scenes.start,
        move(Life, "tell_services_starting", before="prepare_start"),
    ),
    Case(
        "storage-prepared-first",
        "before `returned OnBeforeUnlockUser`",
        scenes.start,
        move(Life, "enter_unlocking", before="prepare_unlock"),
    ),
    Case(
        "services-hear-starting-first",
        "`called OnUserUnlocking` before",
        scenes.start,
        move(Life, "tell_services_starting", before="enter_unlocked"),
    ),
    Case(
        "services-hear-starting-first",
        "`called OnUserSwitching` before",
        switch,
        move(Switch, "tell_services_switching", before="let_target_start"),
    ),
    Case(
        "unlock-order",
        "before `returned OnUserUnlocking`",
        scenes.start,
        move(Life, "enter_unlocked", before="tell_services_unlocking"),
    ),
    Case(
        "unlock-order",
        "`sent BOOT_COMPLETED` before",
        scenes.start,
        move(Life, "send_boot_completed", before="enter_unlocked"),
    ),
    Case(
        "pre-boot-is-awaited",
        "without waiting",
        scenes.slow_receivers,
        together(UPGRADE, drop(Life, "pre_boot_is_received")),
    ),
    Case(
        "pre-boot-is-awaited",
        "before `sent USER_UNLOCKED`",
        scenes.slow_receivers,
        together(UPGRADE, move(Life, "send_pre_boot_completed", before="enter_unlocked")),
    ),
    Case(
        "initialize-only-new-users",
        "after `sent BOOT_COMPLETED`",
        scenes.start,
        move(Life, "send_boot_completed", before="send_user_initialize"),
    ),
    Case(
        "initialize-only-new-users",
        "user 0 was initialised already",
        create,
        add(Life, sabotage.sending(Action.USER_INITIALIZE), before="send_boot_completed"),
    ),
    Case(
        "initialize-only-new-users",
        "user 10 was initialised already",
        scenes.restart,
        add(
            Life,
            lambda self: setattr(self.record.traits, "flags", 0),
            before="send_user_initialize",
        ),
    ),
    Case(
        "unlock-announced-once",
        "`sent BOOT_COMPLETED` twice",
        scenes.start,
        add(Life, sabotage.sending(Action.BOOT_COMPLETED), before="finish_boot"),
    ),
    Case(
        "unlock-announced-once",
        "`sent USER_UNLOCKED` twice",
        scenes.start,
        add(Life, sabotage.sending(Action.USER_UNLOCKED), before="finish_boot"),
    ),
    Case(
        "started-before-starting",
        "had no USER_STARTED",
        scenes.start,
        move(Life, "send_user_starting", before="send_user_started"),
    ),
    Case(
        "stop-order",
        "before `finished USER_STOPPING`",
        scenes.slow_receivers,
        drop(Life, "user_stopping_is_received"),
    ),
    Case(
        "stop-order",
        "before `finished ACTION_SHUTDOWN`",
        scenes.slow_receivers,
        drop(Life, "shutdown_is_received"),
    ),
    Case(
        "stop-order",
        "`called UserStopped` after",
        stop,
        move(Life, "tell_services_stopped", before="report_user_stopped"),
    ),
    Case(
        "cancelled-stop-is-silent",
        "`sent ACTION_SHUTDOWN` all the same",
        scenes.cancelled_stop,
        wrap(Life, "request_start", sabotage.go_on_stopping),
    ),
    Case(
        "parked-start-waits",
        "before `returned OnUserStopped`",
        scenes.parked_start,
        move(Life, "end", before="tell_services_stopped"),
    ),
    Case(
        "lock-only-stopped-users",
        "before `stopped`",
        stop,
        move(Life, "lock_ce_storage", before="enter_stopped"),
    ),
]

SWITCHING = [
    Case(
        "only-full-users-in-front",
        "user 10 cannot be in front",
        scenes.switch_to_a_profile,
        together(ANYONE_IS_SWITCHABLE, skip(VisibilityService, "check")),
    ),
    Case(
        "only-full-users-in-front",
        "cannot be in front",
        scenes.switch_to_a_pre_created_user,
        together(ANYONE_IS_SWITCHABLE, drop(Life, "finish_boot")),
    ),
    Case(
        "keyguard-before-observers",
        "no keyguard",
        scenes.locked_user_in_front,
        drop(Switch, "await_keyguard"),
    ),
    Case(
        "keyguard-before-observers", "never asked", switch, drop(Switch, "ask_if_target_is_secure")
    ),
    Case(
        "one-switch-at-a-time",
        "began too soon",
        scenes.queued_switches,
        sabotage.never_sending(Action.USER_SWITCHED),
    ),
    Case(
        "switches-keep-their-order",
        "user 12 overtook the switch to user 11",
        scenes.queued_switches,
        wrap(SwitchQueue, "add", sabotage.jump_the_queue),
    ),
    Case(
        "switch-order",
        "`called SetCurrentUser` before",
        switch,
        move(Switch, "set_window_user", before="ask_observers_before_switching"),
    ),
    Case(
        "switch-order",
        "before `returned OnUserSwitching`",
        switch,
        move(Switch, "ask_observers_switching", before="tell_services_switching"),
    ),
    Case(
        "switch-order",
        "`continued` before",
        switch,
        move(Switch, "continue_switch", before="ask_observers_switching"),
    ),
    Case(
        "phase-ends-on-replies-or-deadline",
        "ended early",
        scenes.observed_switch,
        wrap(Observers, "on_reply", sabotage.take_one_reply_for_all),
    ),
    Case(
        "switch-ends-once",
        "`continued` twice",
        switch,
        add(Switch, lambda self: self.continue_switch(), before="dismiss_dialog"),
    ),
    Case("switch-ends-once", "before `continued`", switch, drop(Switch, "continue_switch")),
    Case(
        "switch-ends-once",
        "was given up",
        switch,
        add(Switch, lambda self: self.abandon(), before="complete"),
    ),
    Case("dialog-covers-the-switch", "before `dialog shown`", switch, drop(Switch, "show_dialog")),
    Case(
        "dialog-covers-the-switch",
        "before `continued`",
        switch,
        move(Switch, "dismiss_dialog", before="continue_switch"),
    ),
    Case(
        "dialog-covers-the-switch",
        "before `dialog dismissed`",
        switch,
        drop(Switch, "dismiss_dialog"),
    ),
    Case(
        "switch-completion-order",
        "before `returned SetSwitchingUser(false)`",
        switch,
        move(Switch, "tell_observers_complete", before="clear_switching"),
    ),
    Case(
        "switch-completion-order",
        "before `sent USER_BACKGROUND`",
        switch,
        sabotage.never_sending(Action.USER_BACKGROUND),
    ),
]

KINDS = [
    Case(
        "profiles-follow-their-parent",
        "did not stop with its parent",
        scenes.stopped_parent,
        replace(State, "started_profiles", lambda self, parent_id: []),
        "headless",
    ),
    Case(
        "quiet-profiles-are-stopped",
        "runs in quiet mode",
        scenes.quiet_profile,
        replace(followups, "_request_and_announce", sabotage.do_nothing),
    ),
    Case(
        "ephemeral-users-leave",
        "still there",
        scenes.stopped_ephemeral_user,
        skip(Removal, "evict"),
    ),
    Case(
        "ephemeral-users-leave",
        "user 10 is still there",
        scenes.rebooted_ephemeral_user,
        replace(boot_rules, "leaves_at_boot", lambda user, config: False),
    ),
    Case(
        "pre-created-users-are-silent",
        "still running",
        scenes.pre_created_user,
        drop(Life, "finish_boot"),
    ),
    Case(
        "pre-created-users-are-silent",
        "`sent USER_STARTED`",
        scenes.pre_created_user,
        add(
            Life,
            lambda self: self._parts.send_lifecycle(Action.USER_STARTED, self.record.traits),
            before="enter_locked",
        ),
    ),
    Case(
        "visible-users-run",
        "visible, and not started",
        scenes.departed_passenger,
        skip(Mediator, "release"),
        "automotive",
    ),
    Case(
        "visible-users-run",
        "window's displays",
        scenes.passenger,
        replace(Window, "on_displays_changed", sabotage.do_nothing),
        "automotive",
    ),
    Case(
        "credential-opens-storage",
        "without its credential",
        scenes.locked_user_in_front,
        wrap(Keyring, "password_of", sabotage.open_without_asking),
    ),
    Case(
        "credential-opens-storage",
        "a wrong credential",
        scenes.wrong_guess,
        wrap(LockSettings, "_check_own", sabotage.open_at_a_wrong_guess),
    ),
    Case(
        "locked-user-has-a-keyguard",
        "is locked, and shows",
        scenes.lost_key,
        wrap(Window, "lock_now", sabotage.lock_only_in_a_switch),
    ),
    Case("records-agree", "without their CE key", scenes.lost_key, skip(Life, "report_lost_key")),
]

BINDER = [
    Case(
        "oneway-order",
        "ran after",
        scenes.plain_broadcasts,
        wrap(Dispatcher, "_queue_oneway", sabotage.queue_backwards),
    ),
    Case(
        "oneway-order",
        "was running",
        scenes.plain_broadcasts,
        wrap(Dispatcher, "_queue_oneway", sabotage.overlap_oneway_calls),
    ),
    Case(
        "bounded-pool",
        "user ran 32 calls in 31 slots",
        scenes.many_slow_calls,
        wrap(Dispatcher, "__init__", sabotage.widen_the_pool),
    ),
    Case(
        "honest-replies",
        "but returned IllegalStateError",
        scenes.refused_call,
        wrap(Link, "_unpack", sabotage.change_the_error),
    ),
    Case(
        "honest-replies",
        "ran twice",
        scenes.refused_call,
        wrap(Dispatcher, "_run_at_once", sabotage.run_twice),
    ),
    Case(
        "death-ends-calls",
        "still waits in LockNow",
        scenes.death_during_a_call,
        wrap(Link, "on_close", sabotage.wake_no_caller),
    ),
    Case(
        "no-crashes",
        "user.GetUserInfo raised",
        scenes.refused_call,
        wrap(Users, "get_user_info", sabotage.crash),
    ),
    Case("no-crashes", "activity crashed", stop, wrap(Life, "send_shutdown", sabotage.crash)),
]

BROADCASTS = [
    Case(
        "ordered-one-at-a-time",
        "ended",
        scenes.ordered_broadcast,
        replace(Delivery, "is_blocked", False),
    ),
    Case(
        "ordered-one-at-a-time",
        "the priorities [1, 2]",
        scenes.ordered_broadcast,
        wrap(Broadcasts, "_begin", sabotage.invert_priorities),
    ),
    Case(
        "ordered-result-is-handed-on",
        "handed on",
        scenes.ordered_broadcast,
        wrap(Deliveries, "finish", sabotage.lose_the_result),
    ),
    Case(
        "ordered-result-is-handed-on",
        "went on after an abort",
        scenes.aborted_broadcast,
        wrap(Deliveries, "finish", sabotage.ignore_the_abort),
    ),
    Case(
        "every-delivery-ends",
        "finished without",
        scenes.ordered_broadcast,
        wrap(BroadcastRecord, "add", sabotage.count_one_receiver),
    ),
    Case(
        "every-delivery-ends",
        "never finished",
        scenes.crash_during_a_broadcast,
        skip(Broadcasts, "recover"),
    ),
    Case(
        "repeats-are-marked",
        "twice",
        scenes.heard_creation,
        wrap(Broadcasts, "_enqueue", sabotage.deliver_twice),
    ),
    Case(
        "repeats-are-marked",
        "not marked",
        scenes.crash_during_a_broadcast,
        wrap(Broadcasts, "_enqueue", sabotage.forget_the_mark),
    ),
]

SETTLED = [
    Case("device-settles", "the screen is frozen", switch, drop(Switch, "thaw_screen")),
    Case("device-settles", "still switching", switch, drop(Switch, "clear_switching")),
    Case(
        "records-agree", "keys without a user", remove, skip(Storage, "destroy_user_storage_keys")
    ),
    Case("records-agree", "directories without", remove, skip(Storage, "destroy_user_storage")),
    Case("mounted-while-unlocked", "unlocked users without", scenes.start, skip(Mounts, "mount")),
    Case(
        "mounted-while-unlocked",
        "stopped users with",
        scenes.slow_receivers,
        replace(Mounts, "mounted", property(lambda mounts: [0, 10])),
    ),
    Case(
        "views-agree",
        "window's current user is 0, not 10",
        switch,
        replace(Window, "set_current_user", sabotage.do_nothing),
    ),
    Case(
        "serials-never-reused",
        "serial number 10 was used again",
        scenes.replaced_user,
        wrap(UserStore, "delete", sabotage.reuse_serials),
    ),
    Case(
        "acknowledged-changes-last",
        "user 10 is lost",
        scenes.reboot_with_a_user,
        wrap(UserStore, "save", sabotage.keep_partial_on_disk),
    ),
    Case(
        "acknowledged-changes-last",
        "user 10 is back",
        remove,
        wrap(Removal, "remove", sabotage.only_say_removed),
    ),
    Case(
        "outcomes-are-true",
        "SwitchUser(10) was reported done",
        switch,
        add(Switch, lambda self: self._listeners.finish(), before="freeze_screen"),
    ),
    Case(
        "outcomes-are-true",
        "StartUserInBackground(10) was reported done",
        stop,
        move(Life, "report_started", before="open_ce_storage"),
    ),
    Case(
        "outcomes-are-true",
        "StopUser(10) was reported done",
        stop,
        add(Life, lambda self: self.stop_listeners.finish(), before="enter_shutdown"),
    ),
]

APPS = [
    Case(
        "apps-have-their-users-uid",
        "com.example.mixed@10 has uid",
        apps,
        wrap(Init, "credentials_for", sabotage.forget_the_user),
    ),
    Case(
        "apps-end-with-their-user", "has outlived its user", apps, drop(Life, "its_apps_are_dead")
    ),
    Case(
        "apps-end-with-their-user",
        "has outlived the framework",
        scenes.killed_daemon,
        replace(Init, "living_apps", lambda self: []),
    ),
    Case(
        "apps-end-with-their-user",
        "for a user that is not running",
        scenes.locked_user_with_apps,
        replace(app_rules, "should_be_running", lambda *_: True),
    ),
    Case(
        "locked-users-run-direct-boot-only",
        "ran while user 10 was",
        scenes.locked_user_with_apps,
        wrap(
            app_rules,
            "why_not_runnable",
            lambda real, *args, **_: real(*args, direct_boot_aware=True),
        ),
    ),
    Case(
        "persistent-apps-come-back",
        "com.example.daemon@0 is persistent",
        scenes.killed_daemon,
        replace(AppProcesses, "_is_given_up", lambda self, *_: self._state.app_number > 0),
    ),
    Case(
        "running-apps-are-known",
        "com.example.daemon@0 runs without its package",
        scenes.uninstalled_daemon,
        skip(AppProcesses, "kill"),
    ),
    Case(
        "only-visible-users-have-activities",
        "Main is alive in com.example.mixed@0",
        scenes.activity_left_behind,
        replace(app_rules, "needs_a_screen", lambda *_: False),
    ),
]

SERVICES = [
    Case(
        "services-follow-the-users",
        "has not heard of the removal of [10]",
        remove,
        skip(Census, "on_user_removed"),
    ),
    *settings_cases.CASES,
    *policy_cases.CASES,
    *notification_cases.CASES,
    *job_cases.CASES,
]

CASES = [*LIFECYCLE, *SWITCHING, *KINDS, *APPS, *SERVICES, *BINDER, *BROADCASTS, *SETTLED]
