"""The subcommands of `pm` that change one user's state of a package."""

from functools import partial

from systemserver.shell.invocation import Invocation
from systemserver.shell.service_commands import Subcommand
from systemserver.shell.values import java_boolean
from systemserver_binder.errors import IllegalArgumentError, SecurityError
from systemserver_services.api.app_intents import split_component
from systemserver_services.package.state import EnabledState

_STATES_BY_SUBCOMMAND = {
    "default-state": EnabledState.DEFAULT,
    "enable": EnabledState.ENABLED,
    "disable": EnabledState.DISABLED,
    "disable-user": EnabledState.DISABLED_USER,
    "disable-until-used": EnabledState.DISABLED_UNTIL_USED,
}


async def set_enabled(state: EnabledState, call: Invocation) -> int:
    user_id, target = await call.user_option(), call.args.optional()
    if target is None:
        await call.err.line("Error: no package or component specified")
        return 1
    await call.device.packages.set_enabled(target, state, user=user_id)
    what = f"Package {target}"
    if "/" in target:
        what = f"Component {{{'/'.join(split_component(target))}}}"
    await call.out.line(f"{what} new state: {state.name.lower().replace('_', '-')}")
    return 0


async def set_hidden(is_hidden: bool, call: Invocation) -> int:
    user_id, name = await call.user_option(), call.args.optional()
    if name is None:
        await call.err.line("Error: no package or component specified")
        return 1
    try:
        await call.device.packages.set_hidden(name, is_hidden, user=user_id)
    except SecurityError as denial:
        uid = call.device.uid
        raise SecurityError(
            f"Neither user {uid} nor current process has android.permission.MANAGE_USERS."
        ) from denial
    except IllegalArgumentError as refusal:
        await call.err.line(str(refusal))
        is_hidden = False
    await call.out.line(f"Package {name} new hidden state: {java_boolean(is_hidden)}")
    return 0


async def set_suspended(is_suspended: bool, call: Invocation) -> int:
    user_id, names = await call.user_option(), call.args.rest()
    if not names:
        await call.out.line("Error: package name not specified")
        return 1
    for name in names:
        await call.device.packages.set_suspended(name, is_suspended, user=user_id)
        await call.out.line(f"Package {name} new suspended state: {java_boolean(is_suspended)}")
    return 0


async def set_granted(is_granted: bool, call: Invocation) -> int:
    user_id, name, permission = await call.user_option(), call.args.optional(), call.args.optional()
    if name is None or permission is None:
        await call.err.line(f"Error: no {'package' if name is None else 'permission'} specified")
        return 1
    packages = call.device.packages
    if all(each.name != name for each in await packages.list(user=user_id)):
        await call.err.line("Error: package not found")
        await call.out.line("Failure [package not found]")
        return 1
    await (packages.grant if is_granted else packages.revoke)(name, permission, user=user_id)
    return 0


async def clear(call: Invocation) -> int:
    user_id, name = await call.user_option(), call.args.optional()
    if name is None:
        await call.err.line("Error: no package specified")
        return 1
    try:
        await call.device.packages.clear(name, user=user_id)
    except IllegalArgumentError:
        await call.err.line("Failed")
        return 1
    await call.out.line("Success")
    return 0


_ONE = "[--user USER] PACKAGE"
SUBCOMMANDS = {
    **{
        name: Subcommand(
            partial(set_enabled, state),
            f"{_ONE}[/CLASS]",
            f"Set a package's or a component's enabled state to {state:d}.",
        )
        for name, state in _STATES_BY_SUBCOMMAND.items()
    },
    "hide": Subcommand(partial(set_hidden, True), _ONE, "Make a package seem uninstalled."),
    "unhide": Subcommand(partial(set_hidden, False), _ONE, "Bring it back."),
    "suspend": Subcommand(partial(set_suspended, True), f"{_ONE}...", "Suspend packages."),
    "unsuspend": Subcommand(partial(set_suspended, False), f"{_ONE}...", "Lift that."),
    "grant": Subcommand(partial(set_granted, True), f"{_ONE} PERMISSION", "Grant a permission."),
    "revoke": Subcommand(partial(set_granted, False), f"{_ONE} PERMISSION", "Take it back."),
    "clear": Subcommand(clear, _ONE, "Stop an app, and erase its data."),
}
