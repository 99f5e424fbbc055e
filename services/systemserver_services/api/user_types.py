"""Every user type, as Android 15 has it before a vendor's changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import msgspec

from systemserver_services.api.config import Config
from systemserver_services.api.users import UserFlag, UserType

UNLIMITED = -1


class UserProperties(msgspec.Struct, frozen=True, rename="camel"):
    """Android's class of that name. In XML the names are in camel case."""

    # These three: 0 with the parent, 1 separately, 2 not at all.
    show_in_launcher: int = 0
    show_in_settings: int = 0
    show_in_sharing_surfaces: int = 1
    # 0 paused, 1 hidden, 2 as usual.
    show_in_quiet_mode: int = 0
    start_with_parent: bool = False
    credential_shareable_with_parent: bool = False
    # These two: 1 from the parent.
    inherit_device_policy: int = 0
    cross_profile_content_sharing_strategy: int = 0
    # 0 anyone, 10 the system, 20 the system, and only to add.
    cross_profile_intent_filter_access_control: int = 0
    # 1 no filtering.
    cross_profile_intent_resolution_strategy: int = 0
    update_cross_profile_intent_filters_on_ota: bool = msgspec.field(
        default=False, name="updateCrossProfileIntentFiltersOnOTA"
    )
    use_parents_contacts: bool = False
    media_shared_with_parent: bool = False
    delete_app_with_parent: bool = False
    auth_always_required_to_disable_quiet_mode: bool = False
    allow_stopping_user_with_delayed_locking: bool = False
    items_restricted_on_home_screen: bool = False
    # 1 hidden.
    profile_api_visibility: int = 0
    always_visible: bool = False


@dataclass(frozen=True)
class Badges:
    """Resource names. A profile's badge index picks from each list, or else its last item does."""

    # By their attributes in XML: icon-badge, badge-plain, badge-no-background, status-bar-icon.
    icons: Mapping[str, str] = field(default_factory=dict)
    labels: tuple[str, ...] = ()
    colors: tuple[str, ...] = ()
    colors_dark: tuple[str, ...] = ()


@dataclass(frozen=True)
class TypeDetails:
    name: str
    flags: UserFlag
    max_allowed: int = UNLIMITED
    max_allowed_per_parent: int = UNLIMITED
    default_restrictions: tuple[str, ...] = ()
    properties: UserProperties = field(default_factory=UserProperties)
    # Those that a new user has set to 1.
    secure_settings: tuple[str, ...] = ()
    badges: Badges = Badges()
    enabled: bool = True
    # A profile that stands alone has no parent.
    stands_alone: bool = False

    @property
    def base_type(self) -> UserFlag:
        return self.flags & (UserFlag.FULL | UserFlag.SYSTEM | UserFlag.PROFILE)

    @property
    def needs_parent(self) -> bool:
        return UserFlag.PROFILE in self.flags and not self.stands_alone


def _badges(stem: str, labels: tuple[str, ...], colors: tuple[str, ...]) -> Badges:
    drawable = f"@android:drawable/ic_{stem}"
    return Badges(
        {
            "icon-badge": f"{drawable}_icon_badge",
            "badge-plain": f"{drawable}_badge",
            "badge-no-background": f"{drawable}_badge_no_background",
        },
        tuple(f"@android:string/{label}" for label in labels),
        tuple(f"@android:color/{color}" for color in colors),
        tuple(f"@android:color/{color}_dark" for color in colors),
    )


_WORK_LABEL = "managed_profile_label_badge"
_WORK_LABELS = (_WORK_LABEL, f"{_WORK_LABEL}_2", f"{_WORK_LABEL}_3")
_COLORS = ("profile_badge_1", "profile_badge_2", "profile_badge_3")
_SYSTEM_FLAGS = UserFlag.SYSTEM | UserFlag.PRIMARY | UserFlag.ADMIN
_NO_TELEPHONY = ("no_outgoing_calls", "no_sms")
_SET_UP = ("user_setup_complete",)

_TYPES = (
    TypeDetails(UserType.SYSTEM, _SYSTEM_FLAGS | UserFlag.FULL | UserFlag.MAIN, max_allowed=1),
    TypeDetails(UserType.HEADLESS, _SYSTEM_FLAGS, max_allowed=1),
    TypeDetails(UserType.SECONDARY, UserFlag.FULL, default_restrictions=_NO_TELEPHONY),
    TypeDetails(
        UserType.GUEST,
        UserFlag.FULL | UserFlag.GUEST,
        max_allowed=1,
        default_restrictions=(
            *_NO_TELEPHONY,
            "no_config_wifi",
            "no_install_unknown_sources",
            "no_config_credentials",
        ),
    ),
    TypeDetails(UserType.DEMO, UserFlag.FULL | UserFlag.DEMO),
    TypeDetails(UserType.RESTRICTED, UserFlag.FULL | UserFlag.RESTRICTED),
    TypeDetails(
        UserType.MANAGED,
        UserFlag.PROFILE | UserFlag.MANAGED_PROFILE,
        max_allowed_per_parent=1,
        default_restrictions=("no_wallpaper",),
        properties=UserProperties(
            show_in_launcher=1,
            show_in_settings=1,
            start_with_parent=True,
            credential_shareable_with_parent=True,
        ),
        secure_settings=("managed_profile_contact_remote_search", "cross_profile_calendar_enabled"),
        badges=_badges("corp", _WORK_LABELS, _COLORS),
    ),
    TypeDetails(
        UserType.CLONE,
        UserFlag.PROFILE,
        max_allowed_per_parent=1,
        properties=UserProperties(
            show_in_sharing_surfaces=0,
            show_in_quiet_mode=2,
            start_with_parent=True,
            credential_shareable_with_parent=True,
            inherit_device_policy=1,
            cross_profile_content_sharing_strategy=1,
            cross_profile_intent_filter_access_control=10,
            cross_profile_intent_resolution_strategy=1,
            update_cross_profile_intent_filters_on_ota=True,
            use_parents_contacts=True,
            media_shared_with_parent=True,
            delete_app_with_parent=True,
        ),
        secure_settings=_SET_UP,
        badges=_badges("clone", ("clone_profile_label_badge",), _COLORS[:1]),
    ),
    TypeDetails(
        UserType.PRIVATE,
        UserFlag.PROFILE,
        max_allowed_per_parent=1,
        default_restrictions=("no_wallpaper", "no_bluetooth_sharing"),
        properties=UserProperties(
            show_in_launcher=1,
            show_in_settings=1,
            show_in_quiet_mode=1,
            start_with_parent=True,
            credential_shareable_with_parent=True,
            inherit_device_policy=1,
            cross_profile_content_sharing_strategy=1,
            cross_profile_intent_filter_access_control=10,
            update_cross_profile_intent_filters_on_ota=True,
            auth_always_required_to_disable_quiet_mode=True,
            allow_stopping_user_with_delayed_locking=True,
            items_restricted_on_home_screen=True,
            profile_api_visibility=1,
        ),
        badges=_badges("private_profile", ("private_profile_label_badge",), _COLORS[:1]),
    ),
    TypeDetails(
        UserType.COMMUNAL,
        UserFlag.PROFILE,
        max_allowed=1,
        default_restrictions=("no_wallpaper",),
        properties=UserProperties(show_in_launcher=1, show_in_settings=1, always_visible=True),
        secure_settings=_SET_UP,
        badges=_badges("test", _WORK_LABELS, _COLORS),
        enabled=False,
        stands_alone=True,
    ),
    TypeDetails(
        UserType.SUPERVISING,
        UserFlag.PROFILE,
        max_allowed=1,
        default_restrictions=("no_wallpaper", "no_install_apps"),
        properties=UserProperties(
            show_in_launcher=2, show_in_settings=2, show_in_quiet_mode=1, always_visible=True
        ),
        secure_settings=_SET_UP,
        stands_alone=True,
    ),
    TypeDetails(
        UserType.TEST,
        UserFlag.PROFILE,
        max_allowed_per_parent=2,
        default_restrictions=("no_wallpaper", "no_fun"),
        secure_settings=_SET_UP,
        badges=_badges("test", _WORK_LABELS, _COLORS),
    ),
)


def built_in_types(config: Config) -> dict[str, TypeDetails]:
    types = {details.name: details for details in _TYPES}
    for name in (UserType.SYSTEM, UserType.HEADLESS):
        types[name] = replace(types[name], default_restrictions=config.first_user_restrictions)
    if config.guest_ephemeral:
        guest = types[UserType.GUEST]
        types[guest.name] = replace(guest, flags=guest.flags | UserFlag.EPHEMERAL)
    types[UserType.COMMUNAL] = replace(types[UserType.COMMUNAL], enabled=config.communal_profile)
    return types
