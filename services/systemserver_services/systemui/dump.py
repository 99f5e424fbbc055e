"""`dumpsys statusbar`."""

from systemserver_protos.systemui_pb2 import (
    ProfileEntry,
    Screen,
)
from systemserver_services.api.users import CredentialType


def dump(screen: Screen) -> str:
    work = screen.work if screen.HasField("work") else None
    private_space = screen.private_space if screen.HasField("private_space") else None
    prompt = screen.prompt.user_id if screen.HasField("prompt") else "none"
    locked = "locked, hidden" if screen.private_space_hidden else "locked"
    lines = [
        "SYSTEM UI (dumpsys statusbar)",
        f"  Current user: {screen.current_user_id}",
        f"  Dialog: {screen.dialog or 'none'}",
        f"  Screen on: {str(screen.screen_on).lower()}",
        f"  Keyguard showing: {str(screen.keyguard_showing).lower()}",
        f"  Keyguard credential: {CredentialType(screen.keyguard_credential).name}",
        f"  Work profile: {_describe_entry(work, 'on', 'paused')}",
        f"  Work badge: {str(work is not None and not work.quiet).lower()}",
        f"  Private space: {_describe_entry(private_space, 'unlocked', locked)}",
        f"  Credential prompt: {prompt}",
        f"  Actions: {', '.join(screen.actions) or 'none'}",
        "  Switcher:",
    ]
    for row in screen.users:
        current = " (current)" if row.current else ""
        selectable = "" if row.selectable else " (not selectable)"
        lines.append(f"    {row.user_id}: {row.name}{current}{selectable}")
    if screen.shade:
        lines.append("  Shade:")
    for each in screen.shade:
        posted = each.notification
        badge = f" ({each.badge})" if each.badge else ""
        lines.append(f"    {posted.user_id}: {posted.package}: {posted.title}{badge}")
    return "".join(f"{line}\n" for line in lines)


def _describe_entry(entry: ProfileEntry | None, available: str, quiet: str) -> str:
    return "none" if entry is None else f"{entry.user_id} ({quiet if entry.quiet else available})"
