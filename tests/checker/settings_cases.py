from dataclasses import replace

from checker.breaking import wrap
from checker.case import Case
from systemserver_services.settings import tables


async def put_a_setting(device):
    ada = await device.users.create("Ada")
    await device.settings.put("secure", "colour", "red", user=ada.id)


def stamp_for_another(real, user, entries):
    return real(replace(user, serial=user.serial - 1), entries)


CASES = [
    Case(
        "settings-are-not-inherited",
        "user 10 has the secure settings of serial number 9",
        put_a_setting,
        wrap(tables, "_serialize", stamp_for_another),
    ),
]
