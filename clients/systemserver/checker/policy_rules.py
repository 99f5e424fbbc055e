"""What must hold of owners, and of the users that `device_policy` makes."""

from typing import Any

from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import FLAG_DISABLED, FLAG_EPHEMERAL, unlocked_users
from systemserver.tracing.events import Event


def _facts(audit: Event) -> dict[str, Any] | None:
    service = audit["services"].get("device_policy")
    return None if service is None else dict(service["facts"])


def _provisioned(audit: Event) -> list[dict[str, Any]]:
    """By the word of `user`, so that one which `device_policy` has lost track of is here too."""
    return [user for user in audit["users"] if user["creator"] == "device_policy"]


class ProvisioningIsWhole(Rule):
    name = "provisioning-is-whole"
    sentence = (
        "On a settled device no provisioning is under way, and each user that one has made is "
        "enabled and has an owner, unless that was cleared since."
    )

    def on_audit(self, audit: Event) -> None:
        if (facts := _facts(audit)) is None:
            return
        if facts["provisioning"]:
            self.fail("a provisioning is neither finished nor undone", audit)
        owned = {owner["user"] for owner in facts["owners"]}
        for user in _provisioned(audit):
            if user["id"] not in owned and user["id"] not in facts["released"]:
                self.fail(f"provisioned user {user['id']} has no owner", audit)
            # An ephemeral user is disabled again when it leaves the front.
            if user["flags"] & FLAG_DISABLED and not user["flags"] & FLAG_EPHEMERAL:
                self.fail(f"provisioned user {user['id']} is disabled", audit)


class OwnersAreInPlace(Rule):
    name = "owners-are-in-place"
    sentence = (
        "On a settled device each owner's app is installed and enabled in its user, and `user` "
        "has been told of every owner's coming and going."
    )

    def on_audit(self, audit: Event) -> None:
        if (facts := _facts(audit)) is None:
            return
        for owner in facts["owners"]:
            if owner["user"] not in audit["packages"].get(owner["package"], ()):
                self.fail(f"user {owner['user']} lacks its owner {owner['package']}", audit)
        for user_id in facts["out_of_step"]:
            self.fail(f"user {user_id}'s restrictions do not match its owner", audit)


class ProvisionedProfilesRun(Rule):
    """For a scenario in which nobody stops a profile, so it is not among `RULES`."""

    name = "provisioned-profiles-run"
    sentence = "On a settled device each provisioned work profile is running and unlocked."

    def on_audit(self, audit: Event) -> None:
        unlocked = unlocked_users(audit)
        for user in _provisioned(audit):
            if user["id"] not in unlocked:
                self.fail(f"provisioned profile {user['id']} is not running unlocked", audit)


RULES: tuple[type[Rule], ...] = (ProvisioningIsWhole, OwnersAreInPlace)
