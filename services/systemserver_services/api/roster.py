"""Which services a device has, in boot order, and what each one's death brings about."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, IntEnum

from systemserver_binder.identity import SYSTEM_UID
from systemserver_services.api.config import Config, OptionalService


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
    # "module:Class" or "FILE.py:Class"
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

    @property
    def is_core(self) -> bool:
        """Any other is written against the public service API."""
        return self.name in CORE_NAMES


CORE_SERVICES = (
    ServiceSpec(
        "activity",
        "systemserver_services.activity:ActivityManagerService",
        BootPhase.WAIT_FOR_DEFAULT_DISPLAY,
        {"activity": "android.app.IActivityManager"},
        gets_user_callbacks=False,
    ),
    ServiceSpec(
        "package",
        "systemserver_services.package.service:PackageManagerService",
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
CORE_NAMES = tuple(spec.name for spec in CORE_SERVICES)

OPTIONAL_SERVICES: dict[OptionalService, ServiceSpec] = {
    "settings": ServiceSpec(
        "settings",
        "systemserver_services.settings:SettingsService",
        BootPhase.SYSTEM_SERVICES_READY,
        {"settings": ""},
        gets_user_callbacks=False,
    ),
    "device_policy": ServiceSpec(
        "device_policy",
        "systemserver_services.device_policy:DevicePolicyService",
        BootPhase.SYSTEM_SERVICES_READY,
        {"device_policy": "android.app.admin.IDevicePolicyManager"},
        gets_user_callbacks=False,
    ),
    "notification": ServiceSpec(
        "notification",
        "systemserver_services.notification:NotificationService",
        BootPhase.SYSTEM_SERVICES_READY,
        {"notification": "android.app.INotificationManager"},
    ),
    "jobscheduler": ServiceSpec(
        "jobscheduler",
        "systemserver_services.jobscheduler:JobSchedulerService",
        BootPhase.SYSTEM_SERVICES_READY,
        {"jobscheduler": "android.app.job.IJobScheduler"},
    ),
    # On Android it is an app.
    "car": ServiceSpec(
        "car",
        "systemserver_services.car:CarService",
        BootPhase.ACTIVITY_MANAGER_READY,
        {"car_service": "android.car.ICar"},
        android_restart=Restart.ALONE,
    ),
}


def services_of(config: Config) -> list[ServiceSpec]:
    """In boot order."""
    optional = [spec for name, spec in OPTIONAL_SERVICES.items() if config.has_service(name)]
    own = [
        ServiceSpec(
            entry.name,
            entry.implementation,
            BootPhase(entry.start_phase),
            {entry.name: entry.implementation.rpartition(":")[2]},
            gets_user_callbacks=entry.user_callbacks,
        )
        for entry in config.services
    ]
    return sorted([*CORE_SERVICES, *optional, *own], key=lambda spec: spec.first_phase)


def process_serving(config: Config, name: str) -> str | None:
    """`name` is a process's, or one of Android's names for a service."""
    specs = (spec for spec in services_of(config) if name in (spec.name, *spec.android_names))
    return next((spec.name for spec in specs), None)
