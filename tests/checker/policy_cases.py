from checker.breaking import replace
from checker.case import Case
from systemserver.scenarios.builtin import provision
from systemserver.scenarios.sample_admin import ADMIN_PACKAGE
from systemserver_services.device_policy.owners import Owners
from systemserver_services.device_policy.provisioning import Provisioning


async def nothing(*_):
    return None


async def provision_and_uninstall(device):
    await provision(device)
    await device.shell(f"pm uninstall --user 10 {ADMIN_PACKAGE}")


CASES = [
    Case(
        "provisioning-is-whole",
        "provisioned user 10 is disabled",
        provision,
        replace(Provisioning, "_finish", nothing),
    ),
    Case(
        "owners-are-in-place",
        f"user 10 lacks its owner {ADMIN_PACKAGE}",
        provision_and_uninstall,
        replace(Owners, "users_owned_by", lambda *_: []),
    ),
]
