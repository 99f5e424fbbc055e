"""Asks every service of a settled device what it holds, for the checker to compare."""

from systemserver_services.api import USER_ALL, Peers, UserState


async def gather_facts(peers: Peers) -> dict[str, object]:
    users = (await peers.user.get_users(include_partial=True)).users
    states = await peers.activity.get_user_states()
    storage = await peers.storage.get_storage_state()
    packages = (await peers.package.get_installed_packages(user_id=USER_ALL)).packages
    window = await peers.window.get_window_state()
    screen = await peers.systemui.get_screen()
    return {
        "users": [
            {"id": user.id, "serial": user.serial, "flags": user.flags, "partial": user.partial}
            for user in users
        ],
        "current_user": states.current_user_id,
        "target_user": states.target_user_id,
        "started": [
            {"id": user.user_id, "serial": user.serial, "state": UserState(user.state).name}
            for user in states.users
        ],
        "keys": [{"id": key.user_id, "serial": key.serial} for key in storage.keys],
        "unlocked": list(storage.unlocked_user_ids),
        "directories": list(storage.directory_user_ids),
        "package_users": sorted({user_id for each in packages for user_id in each.user_ids}),
        "window": {
            "current_user": window.current_user_id,
            "switching": window.switching,
            "frozen": window.frozen,
            "keyguard": window.keyguard_showing,
        },
        "systemui": {
            "current_user": screen.current_user_id,
            "dialog": screen.HasField("dialog"),
            "keyguard": screen.keyguard_showing,
            "switcher": [row.user_id for row in screen.users],
        },
    }
