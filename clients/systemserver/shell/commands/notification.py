"""`cmd notification`."""

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import ServiceCommands, Subcommand
from systemserver_binder.errors import IllegalArgumentError

# Android's command gives every notification this id.
NOTIFICATION_ID = 2020


async def post(call: Invocation) -> int:
    options = call.args.known_options(valued=["-t", "--title", "--user"])
    title = options.get("-t") or options.get("--title", "")
    user_id = await call.user(options["--user"]) if "--user" in options else None
    tag, text = call.args.required(), call.args.required()
    if call.args.optional() is not None:
        raise IllegalArgumentError("Too many arguments; quote a text of several words")
    notifications = call.device.notifications
    posted = await notifications.post(title, text, id=NOTIFICATION_ID, tag=tag, user=user_id)
    await call.out.lines(["posting:", f"  {posted.key}"])
    return 0


async def list_(call: Invocation) -> int:
    for user in await call.device.users.list():
        found = await call.device.notifications.list(user=user.id)
        await call.out.lines([notification.key for notification in found])
    return 0


COMMANDS = ServiceCommands(
    "notification",
    "Notification manager",
    {
        "post": Subcommand(post, "[-t TITLE] [--user USER] TAG TEXT", "Post a notification."),
        "list": Subcommand(list_, "", "Print the key of each notification, of every user."),
    },
)
