"""The packages of the system image."""

from collections.abc import Iterable
from dataclasses import dataclass

from systemserver_binder.identity import LAUNCHER_UID, SHELL_UID, SYSTEM_UID


@dataclass(frozen=True)
class Package:
    name: str
    app_id: int
    path: str


STOCK_PACKAGES = (
    Package("android", SYSTEM_UID, "/system/framework/framework-res.apk"),
    Package("com.android.settings", SYSTEM_UID, "/system_ext/priv-app/Settings/Settings.apk"),
    Package("com.android.systemui", SYSTEM_UID, "/system_ext/priv-app/SystemUI/SystemUI.apk"),
    Package(
        "com.android.providers.settings",
        SYSTEM_UID,
        "/system/priv-app/SettingsProvider/SettingsProvider.apk",
    ),
    Package("com.android.shell", SHELL_UID, "/system/priv-app/Shell/Shell.apk"),
    Package(
        "com.android.launcher3",
        LAUNCHER_UID,
        "/system_ext/priv-app/Launcher3/Launcher3.apk",
    ),
)


def system_image(more_names: Iterable[str]) -> dict[str, Package]:
    """The stock packages and the configured ones, by name."""
    packages = {package.name: package for package in STOCK_PACKAGES}
    app_id = max(package.app_id for package in STOCK_PACKAGES)
    for name in more_names:
        if name not in packages:
            app_id += 1
            packages[name] = Package(name, app_id, f"/system/app/{name}/{name}.apk")
    return packages
