"""What must hold of `settings`."""

from systemserver.checker.rule import Rule
from systemserver.tracing.events import Event


class SettingsAreNotInherited(Rule):
    name = "settings-are-not-inherited"
    sentence = "On a settled device no user has a settings file that was written for another."

    def on_audit(self, audit: Event) -> None:
        if "settings" not in audit["services"]:
            return
        serials = {user["id"]: user["serial"] for user in audit["users"]}
        for table in audit["services"]["settings"]["facts"]["tables"]:
            user_id, serial = table["user"], table["serial"]
            if user_id in serials and serial not in (None, serials[user_id]):
                what = f"the {table['namespace']} settings of serial number {serial}"
                self.fail(f"user {user_id} has {what}", audit)


RULES: tuple[type[Rule], ...] = (SettingsAreNotInherited,)
