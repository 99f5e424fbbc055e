"""What no single key shows: two apps or two services that cannot both be there."""

from systemserver.configuration.error import ConfigError
from systemserver_binder.errors import ServiceSpecificError
from systemserver_services.api.config import Config
from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.roster import CORE_SERVICES, OPTIONAL_SERVICES
from systemserver_services.package.catalog import check_coexistence, system_image
from systemserver_services.package.stock import STOCK_PACKAGES

# Fault rules, traces, sweeps and certificates give these other meanings.
_RESERVED_NAMES = ("supervisor", "zygote", "client", "app", "grpc", "power", "ca")


def check_apps(config: Config) -> None:
    directories = dict.fromkeys(STOCK_PACKAGES, "the stock image")
    for app in config.apps:
        if app.package in directories:
            places = f"{directories[app.package]} and {app.directory}"
            raise ConfigError(f"{places} both have the package {app.package}")
        directories[app.package] = app.directory
    try:
        check_coexistence(system_image(config).values())
    except (TextError, ServiceSpecificError) as error:
        raise ConfigError(f"bad value for config key 'apps': {error}") from None


def check_services(config: Config) -> None:
    ours = (*CORE_SERVICES, *OPTIONAL_SERVICES.values())
    taken = {*_RESERVED_NAMES, *(name for s in ours for name in (s.name, *s.android_names))}
    for entry in config.services:
        if entry.name in taken:
            raise ConfigError(f"the service name {entry.name!r} is taken; give its entry a `name`")
        taken.add(entry.name)
