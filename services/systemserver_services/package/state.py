"""One user's state of one package."""

from enum import IntEnum

from msgspec import Struct

# Android's UNINSTALL_REASON_USER_TYPE: the allowlist left it out, so an upgrade may bring it.
LEFT_OUT_BY_TYPE = 1


class EnabledState(IntEnum):
    """Android's `COMPONENT_ENABLED_STATE_` values. The default is what the manifest says."""

    DEFAULT = 0
    ENABLED = 1
    DISABLED = 2
    DISABLED_USER = 3
    DISABLED_UNTIL_USED = 4


class PackageState(Struct, frozen=True, omit_defaults=True):
    installed: bool = True
    first_install_ms: int = 0
    uninstall_reason: int = 0
    stopped: bool = False
    never_launched: bool = False
    hidden: bool = False
    suspended: bool = False
    enabled: EnabledState = EnabledState.DEFAULT
    enabled_by: str | None = None
    enabled_components: tuple[str, ...] = ()
    disabled_components: tuple[str, ...] = ()
    # Runtime and development permissions.
    granted: tuple[str, ...] = ()
    # How often its data has had to go.
    wipes: int = 0
    # It was uninstalled with `-k`.
    keeps_data: bool = False
    # What a file from Android has beside these. The children are XML.
    other_attributes: tuple[tuple[str, str], ...] = ()
    other_children: tuple[str, ...] = ()

    @property
    def is_available(self) -> bool:
        return self.installed and not self.hidden

    @property
    def is_left_out(self) -> bool:
        return not self.installed and self.uninstall_reason == LEFT_OUT_BY_TYPE

    @property
    def has_data(self) -> bool:
        return self.installed or self.keeps_data

    def is_enabled(self, by_default: bool) -> bool:
        is_default = self.enabled is EnabledState.DEFAULT
        return by_default if is_default else self.enabled is EnabledState.ENABLED

    def is_component_enabled(self, name: str, by_default: bool) -> bool:
        if name in self.disabled_components:
            return False
        return by_default or name in self.enabled_components


ABSENT = PackageState(installed=False)


def preinstalled(is_allowed: bool, now_ms: int) -> PackageState:
    """A system package's first state in a user."""
    if is_allowed:
        return PackageState(first_install_ms=now_ms)
    return PackageState(installed=False, uninstall_reason=LEFT_OUT_BY_TYPE)
