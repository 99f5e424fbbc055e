"""Which services a device has, in boot order, and what each one's death brings about."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, IntEnum

from systemserver_binder.identity import SYSTEM_UID


class BootPhase(IntEnum):
    """SystemServer's phases, and one of ours at the end."""

    WAIT_FOR_DEFAULT_DISPLAY = 100
    WAIT_FOR_SENSOR_SERVICE = 200
    LOCK_SETTINGS_READY = 480
    SYSTEM_SERVICES_READY = 500
    DEVICE_SPECIFIC_SERVICES_READY = 520
    ACTIVITY_MANAGER_READY = 550
    THIRD_PARTY_APPS_CAN_START = 600
    BOOT_COMPLETED = 1000
    # `sys.boot_completed` is set, and users may unlock.
    BOOT_ANNOUNCED = 1001


class Restart(Enum):
    ALONE = "alone"
    FRAMEWORK = "framework"
    DEVICE = "device"


@dataclass(frozen=True)
class ServiceSpec:
    name: str
    # "module:Class"
    implementation: str
    # It starts just before this phase, and like Android's never hears of the earlier ones.
    first_phase: BootPhase
    # Its names in Android's `service list`, with their interfaces.
    android_names: Mapping[str, str]
    # What its death restarts under the `android` policy.
    android_restart: Restart = Restart.FRAMEWORK
    survives_framework_restart: bool = False
    gets_user_callbacks: bool = True
    uid: int = SYSTEM_UID


SERVICES = (
    ServiceSpec(
        "activity",
        "systemserver_services.activity:ActivityManagerService",
        BootPhase.WAIT_FOR_DEFAULT_DISPLAY,
        {"activity": "android.app.IActivityManager"},
        gets_user_callbacks=False,
    ),
    ServiceSpec(
        "package",
        "systemserver_services.package:PackageManagerService",
        BootPhase.WAIT_FOR_SENSOR_SERVICE,
        {"package": "android.content.pm.IPackageManager"},
    ),
    ServiceSpec(
        "user",
        "systemserver_services.user:UserManagerService",
        BootPhase.WAIT_FOR_SENSOR_SERVICE,
        {"user": "android.os.IUserManager"},
    ),
    ServiceSpec(
        "window",
        "systemserver_services.window:WindowManagerService",
        BootPhase.LOCK_SETTINGS_READY,
        {"window": "android.view.IWindowManager"},
    ),
    ServiceSpec(
        "storage",
        "systemserver_services.storage:StorageManagerService",
        BootPhase.LOCK_SETTINGS_READY,
        {
            "mount": "android.os.storage.IStorageManager",
            "lock_settings": "com.android.internal.widget.ILockSettings",
        },
        android_restart=Restart.DEVICE,
        survives_framework_restart=True,
    ),
    # On Android it is an app, which follows users as an observer and a receiver.
    ServiceSpec(
        "systemui",
        "systemserver_services.systemui:SystemUiService",
        BootPhase.BOOT_COMPLETED,
        {"statusbar": "com.android.internal.statusbar.IStatusBarService"},
        android_restart=Restart.ALONE,
        gets_user_callbacks=False,
    ),
)
