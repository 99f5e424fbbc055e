"""Android's results for an install or an uninstall that fails."""

from systemserver_services.api import ServiceSpecificError

CODES = {
    "INSTALL_FAILED_INVALID_APK": -2,
    "INSTALL_FAILED_INVALID_URI": -3,
    "INSTALL_FAILED_INSUFFICIENT_STORAGE": -4,
    "INSTALL_FAILED_UPDATE_INCOMPATIBLE": -7,
    "INSTALL_FAILED_OLDER_SDK": -12,
    "INSTALL_FAILED_CONFLICTING_PROVIDER": -13,
    "INSTALL_PARSE_FAILED_MANIFEST_MALFORMED": -108,
    "INSTALL_FAILED_USER_RESTRICTED": -111,
    "INSTALL_FAILED_DUPLICATE_PERMISSION": -112,
    "DELETE_FAILED_INTERNAL_ERROR": -1,
    "DELETE_FAILED_DEVICE_POLICY_MANAGER": -2,
    "DELETE_FAILED_USER_RESTRICTED": -3,
}


def refusal(name: str, reason: str) -> ServiceSpecificError:
    return ServiceSpecificError(f"{name}: {reason}", CODES[name])
