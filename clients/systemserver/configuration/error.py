"""The error that the command line reports with exit status 2."""

from systemserver_binder.errors import SystemServerError


class ConfigError(SystemServerError):
    """A profile, a config file or a setting is wrong."""
