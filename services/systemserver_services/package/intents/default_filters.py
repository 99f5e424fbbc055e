"""The cross-profile filters that a profile has by its type."""

from dataclasses import dataclass

from systemserver_protos.intent_pb2 import IntentFilter
from systemserver_services.api import UserType
from systemserver_services.api.resolution import CrossProfileFlag


@dataclass(frozen=True)
class Default:
    filter: IntentFilter
    flags: int = 0
    # It lets personal data into the profile, so no_sharing_into_profile leaves it out.
    shares: bool = False


@dataclass(frozen=True)
class Defaults:
    to_parent: tuple[Default, ...]
    to_profile: tuple[Default, ...] = ()


def _filter(
    actions: str, categories: str = "DEFAULT", *, schemes: str = "", types: str = ""
) -> IntentFilter:
    """Each argument is a list of words. Those of `android.intent` go without their prefix."""
    return IntentFilter(
        actions=[
            name if "." in name else f"android.intent.action.{name}" for name in actions.split()
        ],
        categories=[f"android.intent.category.{name}" for name in categories.split()],
        schemes=schemes.split(),
        mime_types=types.split(),
    )


_LINK = "DEFAULT BROWSABLE"
_PHONE_SCHEMES = "tel sip voicemail"
_PHONE_TYPES = """
    vnd.android.cursor.item/phone vnd.android.cursor.item/phone_v2 vnd.android.cursor.item/person
    vnd.android.cursor.dir/calls vnd.android.cursor.item/calls
"""

_DIAL_NUMBER = _filter("DIAL VIEW", _LINK, schemes=_PHONE_SCHEMES)
_DIAL = (_DIAL_NUMBER, _filter("DIAL VIEW", _LINK, types=_PHONE_TYPES), _filter("DIAL", _LINK))
_MESSAGE = _filter("VIEW SENDTO", _LINK, schemes="sms smsto mms mmsto")
_CAPTURE = _filter("""
    android.media.action.IMAGE_CAPTURE android.media.action.IMAGE_CAPTURE_SECURE
    android.media.action.VIDEO_CAPTURE android.provider.MediaStore.RECORD_SOUND
    android.media.action.STILL_IMAGE_CAMERA android.media.action.STILL_IMAGE_CAMERA_SECURE
    android.media.action.VIDEO_CAMERA
""")
_PICK_IMAGES = (
    _filter("android.provider.action.PICK_IMAGES"),
    _filter("android.provider.action.PICK_IMAGES", types="image/* video/*"),
)

_ONLY_IN_PARENT = (
    _filter("CALL_EMERGENCY CALL_PRIVILEGED", _LINK, schemes=_PHONE_SCHEMES),
    _filter("CALL_EMERGENCY CALL_PRIVILEGED", _LINK, types=_PHONE_TYPES),
    _MESSAGE,
    _filter("MAIN", "DEFAULT HOME"),
    _filter("android.settings.DATA_ROAMING_SETTINGS android.settings.NETWORK_OPERATOR_SETTINGS"),
)
_ELSE_IN_PARENT = (
    *_DIAL,
    _filter("CALL_BUTTON"),
    _filter("android.speech.action.RECOGNIZE_SPEECH"),
)
_PICKERS = (
    _filter("GET_CONTENT", "DEFAULT OPENABLE", types="*/*"),
    _filter("OPEN_DOCUMENT", "DEFAULT OPENABLE", types="*/*"),
    _filter("PICK"),
    _filter("PICK", types="*/*"),
    *_PICK_IMAGES,
)
_USB = _filter("""
    android.hardware.usb.action.USB_DEVICE_ATTACHED
    android.hardware.usb.action.USB_ACCESSORY_ATTACHED
""")

_CLONE_BOTH_WAYS = (
    _filter("SEND SEND_MULTIPLE SENDTO", "", types="*/*"),
    _filter("VIEW", "", schemes="https http"),
    _filter(
        "PICK GET_CONTENT EDIT INSERT INSERT_OR_EDIT OPEN_DOCUMENT", "DEFAULT OPENABLE", types="*/*"
    ),
    _DIAL_NUMBER,
)
_CLONE_TO_PARENT = (
    *_CLONE_BOTH_WAYS,
    _CAPTURE,
    _filter("VIEW", "", types="*/*"),
    _MESSAGE,
    _filter("android.provider.action.USER_SELECT_IMAGES_FOR_APP"),
    *_PICK_IMAGES,
)

_SKIP = CrossProfileFlag.SKIP_CURRENT_PROFILE
_FALLBACK = CrossProfileFlag.ONLY_IF_NO_MATCH_FOUND
_CLONED = CrossProfileFlag.IS_PACKAGE_FOR_FILTER | CrossProfileFlag.ALLOW_CHAINED_RESOLUTION

DEFAULTS_BY_TYPE: dict[str, Defaults] = {
    UserType.MANAGED: Defaults(
        to_parent=(
            *(Default(each, _SKIP) for each in _ONLY_IN_PARENT),
            *(Default(each, _FALLBACK) for each in _ELSE_IN_PARENT),
            Default(_CAPTURE, _FALLBACK, shares=True),
            Default(_filter("SET_ALARM SHOW_ALARMS SET_TIMER")),
            *(Default(each, shares=True) for each in _PICKERS),
        ),
        to_profile=(
            Default(_filter("SEND SEND_MULTIPLE", types="*/*"), shares=True),
            Default(_USB),
        ),
    ),
    UserType.CLONE: Defaults(
        to_parent=tuple(Default(each, _CLONED) for each in _CLONE_TO_PARENT),
        to_profile=tuple(Default(each, _CLONED) for each in _CLONE_BOTH_WAYS),
    ),
    UserType.PRIVATE: Defaults(
        to_parent=tuple(Default(each, _FALLBACK) for each in (*_DIAL, _MESSAGE)),
    ),
}
