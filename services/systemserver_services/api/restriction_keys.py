"""Android's user restrictions, and which owner may set each."""

from collections.abc import Iterable
from enum import Enum, auto

from systemserver_binder.caller import current_caller
from systemserver_binder.errors import IllegalArgumentError, SecurityError
from systemserver_binder.hints import nearest
from systemserver_binder.identity import SHELL_UID
from systemserver_protos.restrictions_pb2 import RestrictionLayers
from systemserver_protos.restrictions_rpc import UserRestrictionsProxy


class Reach(Enum):
    NO_OWNER = auto()
    # The device owner alone, for all users.
    DEVICE_OWNER = auto()
    # The device owner for all users, or the main user's profile owner for that user.
    MAIN_USER = auto()
    # As MAIN_USER, but for all users from either.
    MAIN_USER_GLOBAL = auto()
    # The device owner for all users, or any profile owner for its own.
    BY_OWNER = auto()
    # Any owner, for all users.
    GLOBAL = auto()
    # As GLOBAL, but a profile owner only on a device that its organisation owns.
    ORGANIZATION_GLOBAL = auto()
    LOCAL = auto()


_KEYS_BY_REACH = {
    Reach.NO_OWNER: "no_record_audio no_wallpaper no_oem_unlock",
    Reach.DEVICE_OWNER: """
        no_user_switch no_change_wifi_state no_wifi_tethering no_wifi_direct no_add_wifi_config
        no_cellular_2g no_ultra_wideband_radio no_near_field_communication_radio
        no_change_near_field_communication_radio no_thread_network disallow_config_private_dns
        disallow_microphone_toggle disallow_camera_toggle
    """,
    Reach.MAIN_USER: """
        no_bluetooth no_usb_file_transfer no_config_tethering no_network_reset no_factory_reset
        no_add_user no_config_cell_broadcasts no_config_mobile_networks no_physical_media no_sms
        no_fun no_safe_boot no_create_windows no_data_roaming
    """,
    Reach.MAIN_USER_GLOBAL: "no_airplane_mode",
    Reach.BY_OWNER: """
        no_adjust_volume no_bluetooth_sharing no_config_date_time no_system_error_dialogs
        no_run_in_background no_unmute_microphone no_camera no_assist_content
        disallow_unmute_device disallow_config_default_apps
    """,
    Reach.GLOBAL: "ensure_verify_apps no_install_unknown_sources_globally",
    Reach.ORGANIZATION_GLOBAL: "no_sim_globally",
    Reach.LOCAL: """
        no_modify_accounts no_config_wifi no_grant_admin no_sharing_admin_configured_wifi
        no_config_locale no_install_apps no_uninstall_apps no_share_location no_config_brightness
        no_ambient_display no_config_screen_timeout no_install_unknown_sources no_config_bluetooth
        no_config_credentials no_remove_user no_remove_managed_profile no_debugging_features
        no_config_vpn no_config_location no_add_managed_profile no_add_clone_profile
        no_add_private_profile no_control_apps no_outgoing_calls no_cross_profile_copy_paste
        no_outgoing_beam no_set_wallpaper no_set_user_icon no_unified_password no_autofill
        no_content_capture no_content_suggestions no_sharing_into_profile no_printing
        allow_parent_profile_app_linking
    """,
}
RESTRICTIONS = {key: reach for reach, keys in _KEYS_BY_REACH.items() for key in keys.split()}
NEVER_SAVED = "no_record_audio"


def require_restrictions(keys: Iterable[str]) -> None:
    for key in keys:
        if key not in RESTRICTIONS:
            hint = nearest(key, RESTRICTIONS)
            raise IllegalArgumentError(f"unknown restriction {key[:100]!r}; {hint}")


def in_force(layers: RestrictionLayers) -> frozenset[str]:
    """A restriction that any layer has applies. No layer can lift another's."""
    return frozenset((*layers.base, *layers.global_policy, *layers.local_policy))


async def require_shell_access(restrictions: UserRestrictionsProxy, user_id: int) -> None:
    """For a handler: the shell may not act on a user that has no_debugging_features."""
    if current_caller().identity.app_id != SHELL_UID or user_id < 0:
        return
    try:
        layers = await restrictions.get_user_restrictions(user_id=user_id)
    except IllegalArgumentError:
        return
    if "no_debugging_features" in in_force(layers):
        raise SecurityError(f"Shell does not have permission to access user {user_id}")
