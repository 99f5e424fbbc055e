"""The built-in rules, and the page of the manual that lists them.

python -m systemserver.checker.catalog > docs/invariants.md
"""

from systemserver.checker import app_rules as apps
from systemserver.checker import audit_rules as audit
from systemserver.checker import binder_rules as binder
from systemserver.checker import broadcast_rules as broadcasts
from systemserver.checker import credential_rules as credentials
from systemserver.checker import durability_rules as durability
from systemserver.checker import job_rules, notification_rules, policy_rules, settings_rules
from systemserver.checker import lifecycle_rules as life
from systemserver.checker import storage_rules as storage
from systemserver.checker import switch_rules as switch
from systemserver.checker import user_kind_rules as kinds
from systemserver.checker.outcome_rules import OutcomesAreTrue
from systemserver.checker.rule import Rule
from systemserver.checker.service_rules import ServicesFollowTheUsers

GROUPS: dict[str, tuple[type[Rule], ...]] = {
    "The user lifecycle": (
        life.LegalStateChanges,
        life.FrontUserNeverStops,
        switch.OnlyFullUsersInFront,
        life.UnlockNeedsBootAndKey,
        life.PrepareFirst,
        life.StartingComesFirst,
        life.UnlockOrder,
        life.PreBootIsAwaited,
        life.InitializeOnlyNewUsers,
        life.UnlockAnnouncedOnce,
        life.StartedBeforeStarting,
        life.ProfileUnlocksAfterParent,
        switch.OneSwitchAtATime,
        switch.SwitchesKeepTheirOrder,
        switch.SwitchOrder,
        switch.PhasesEndForAReason,
        switch.SwitchEndsOnce,
        switch.KeyguardBeforeObservers,
        switch.DialogCoversTheSwitch,
        switch.CompletionOrder,
        life.StopOrder,
        life.CancelledStopIsSilent,
        life.ParkedStartWaits,
        life.LockOnlyStoppedUsers,
    ),
    "Kinds of user, credentials and displays": (
        kinds.ProfilesFollowTheirParent,
        kinds.QuietProfilesAreStopped,
        kinds.EphemeralUsersLeave,
        kinds.PreCreatedUsersAreSilent,
        kinds.VisibleUsersRun,
        credentials.CredentialOpensStorage,
        credentials.LockedUserHasAKeyguard,
    ),
    "Apps": (
        apps.AppsHaveTheirUsersUid,
        apps.AppsEndWithTheirUser,
        apps.LockedUsersRunDirectBootOnly,
        apps.PersistentAppsComeBack,
        apps.RunningAppsAreKnown,
        apps.OnlyVisibleUsersHaveActivities,
    ),
    "Added services": (
        ServicesFollowTheUsers,
        *settings_rules.RULES,
        *policy_rules.RULES,
        *notification_rules.RULES,
        *job_rules.RULES,
    ),
    "Binder": (
        binder.OnewayOrder,
        binder.BoundedPool,
        binder.HonestReplies,
        binder.DeathEndsCalls,
        binder.NoCrashes,
    ),
    "Broadcasts": (
        broadcasts.OrderedDelivery,
        broadcasts.ResultsAreHandedOn,
        broadcasts.DeliveriesEnd,
        broadcasts.RepeatsAreMarked,
    ),
    "The settled device, and what clients were told": (
        audit.DeviceSettles,
        audit.RecordsAgree,
        storage.MountedWhileUnlocked,
        audit.ViewsAgree,
        durability.SerialsAreNeverReused,
        durability.AcknowledgedChangesLast,
        OutcomesAreTrue,
    ),
}
RULES = tuple(rule for group in GROUPS.values() for rule in group)

_INTRODUCTION = """\
# Invariants

The checker holds every trace to these rules. They hold across crashes: a step that is repeated
counts from its first time. A *life* runs from a user's start to the end of its stop.
[Testing](testing.md) says how to run the checker, and how to add a rule.

This page is generated from the rules, by `make docs`."""

_NOT_GUARANTEED = """\
## Not guaranteed

Neither here nor on Android:

- that a user is unlocked, or even booted, when the switch to it completes;
- that `OnUserUnlocked` comes before USER_UNLOCKED, or `OnUserStarting` before USER_STARTED;
- that separate broadcasts arrive in the order sent, across processes or with different flags;
- that observers get a whole 3 s in the second phase, or have finished when the switch completes;
- that an outgoing guest gets USER_BACKGROUND."""


def manual_page() -> str:
    sections = [_INTRODUCTION]
    for title, rules in GROUPS.items():
        rows = "\n".join(f"| `{rule.name}` | {rule.sentence} |" for rule in rules)
        sections.append(f"## {title}\n\n| rule | |\n| --- | --- |\n{rows}")
    return "\n\n".join([*sections, _NOT_GUARANTEED])


if __name__ == "__main__":
    print(manual_page())
