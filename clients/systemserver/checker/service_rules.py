"""What must hold of every service that is written against the service API."""

from systemserver.checker.rule import Rule
from systemserver.checker.vocabulary import ids_and_serials
from systemserver.tracing.events import Event


class ServicesFollowTheUsers(Rule):
    name = "services-follow-the-users"
    sentence = (
        "On a settled device each added service knows exactly the users that exist, and holds "
        "nothing for any other."
    )

    def on_audit(self, audit: Event) -> None:
        users = ids_and_serials([user for user in audit["users"] if not user["pre_created"]])
        ids, serials = {id_ for id_, _ in users}, {serial for _, serial in users}
        for name, held in audit["services"].items():
            known = ids_and_serials(held["users"])
            differences = {
                "has not heard of": {id_ for id_, _ in users - known},
                "has not heard of the removal of": {id_ for id_, _ in known - users},
                "holds state for the removed": set(held["facts"].get("user_ids", ())) - ids,
                "has files for the serial numbers": set(held["stored_serials"]) - serials,
            }
            for what, found in differences.items():
                if found:
                    self.fail(f"{name} {what} {sorted(found)}", audit)
