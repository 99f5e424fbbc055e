from checker.breaking import replace
from checker.case import Case
from systemserver_services.systemui import shade


async def notify_two_users(device):
    ada = await device.users.create("Ada")
    for user_id in (0, ada.id):
        await device.notifications.post("Hello", user=user_id)


CASES = [
    Case(
        "shade-shows-the-current-users",
        "too much of the users [10]",
        notify_two_users,
        replace(shade, "is_shown", lambda *_: True),
    ),
    Case(
        "shade-shows-the-current-users",
        "lacks notifications of the users [0]",
        notify_two_users,
        replace(shade, "is_shown", lambda *_: False),
    ),
]
