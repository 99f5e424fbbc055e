"""Who is calling: uids, what they may do, and the tokens that prove them."""

import base64
import binascii
import functools
from dataclasses import dataclass

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from systemserver_binder.errors import SecurityError
from systemserver_protos.binder_pb2 import Claims

ROOT_UID = 0
SYSTEM_UID = 1000
SHELL_UID = 2000
FIRST_APPLICATION_UID = 10_000
LAUNCHER_UID = FIRST_APPLICATION_UID
UIDS_PER_USER = 100_000
PERMISSION_PREFIX = "android.permission."

_SIGNATURE_BYTES = 64
_NAMES = {ROOT_UID: "root", SYSTEM_UID: "system", SHELL_UID: "shell"}
# These are no Android permissions, so no manifest can ask for them.
_RANKS = {"SYSTEM": "the system uid", "MEMBER": "a process of the device"}
_PERMISSIONS_BY_APP_ID = {
    SHELL_UID: {
        "ACCESS_HIDDEN_PROFILES",
        "ACCESS_KEYGUARD_SECURE_STORAGE",
        "BROADCAST_STICKY",
        "CAR_POWER",
        "CHANGE_COMPONENT_ENABLED_STATE",
        "CLEAR_APP_USER_DATA",
        "CREATE_USERS",
        "DELETE_PACKAGES",
        "DEVICE_POWER",
        "DUMP",
        "GRANT_RUNTIME_PERMISSIONS",
        "INSTALL_PACKAGES",
        "FORCE_STOP_PACKAGES",
        "INTERACT_ACROSS_USERS",
        "INTERACT_ACROSS_USERS_FULL",
        "MANAGE_PROFILE_AND_DEVICE_OWNERS",
        "MODIFY_QUIET_MODE",
        "MOUNT_FORMAT_FILESYSTEMS",
        "READ_LOGS",
        "REBOOT",
        "RECEIVE_BOOT_COMPLETED",
        "REVOKE_RUNTIME_PERMISSIONS",
        "SUSPEND_APPS",
        "WRITE_SECURE_SETTINGS",
        "WRITE_SETTINGS",
    },
    LAUNCHER_UID: {"ACCESS_HIDDEN_PROFILES", "MODIFY_QUIET_MODE"},
}


@dataclass(frozen=True)
class Identity:
    uid: int
    # The service or app that the supervisor vouches for. Empty for a client.
    process: str = ""
    # What an app held when its process started, by full names. Runtime permissions are not here.
    permissions: tuple[str, ...] = ()

    @property
    def user_id(self) -> int:
        return self.uid // UIDS_PER_USER

    @property
    def app_id(self) -> int:
        return self.uid % UIDS_PER_USER

    @property
    def name(self) -> str:
        """As `ls` and `ps` show it: "system", or "u10_a123"."""
        if self.app_id >= FIRST_APPLICATION_UID:
            return f"u{self.user_id}_a{self.app_id - FIRST_APPLICATION_UID}"
        name = _NAMES.get(self.app_id, str(self.app_id))
        return f"u{self.user_id}_{name}" if self.user_id else name

    @property
    def is_system(self) -> bool:
        return self.app_id in (ROOT_UID, SYSTEM_UID)

    def holds(self, permission: str) -> bool:
        if permission == "NONE" or self.is_system:
            return True
        if permission in _RANKS:
            return permission == "MEMBER" and bool(self.process)
        is_fixed = permission in _PERMISSIONS_BY_APP_ID.get(self.app_id, ())
        return is_fixed or full_permission_name(permission) in self.permissions

    def require(self, permission: str, action: str) -> None:
        if self.holds(permission):
            return
        needs = _RANKS.get(permission) or full_permission_name(permission)
        raise SecurityError(f"Permission Denial: {action} from uid={self.uid} requires {needs}")


SHELL = Identity(SHELL_UID)
SYSTEM = Identity(SYSTEM_UID)


def full_permission_name(permission: str) -> str:
    return permission if "." in permission else PERMISSION_PREFIX + permission


def app_process_name(package: str, user_id: int) -> str:
    return f"{package}@{user_id}"


def is_app_process(name: str) -> bool:
    return "@" in name


class TokenSigner:
    """Held by the supervisor alone. Other processes get the public key, and so cannot forge."""

    def __init__(self, secret: bytes) -> None:
        self._key = Ed25519PrivateKey.from_private_bytes(secret)
        self.public_key = self._key.public_key().public_bytes_raw()

    def sign(self, identity: Identity) -> str:
        claims = Claims(
            uid=identity.uid, process=identity.process, permissions=identity.permissions
        ).SerializeToString()
        return base64.urlsafe_b64encode(self._key.sign(claims) + claims).decode()


@functools.lru_cache(maxsize=1024)
def verify_token(public_key: bytes, token: str) -> Identity:
    """The identity that a token proves. No token at all means the shell."""
    if not token:
        return SHELL
    try:
        raw = base64.urlsafe_b64decode(token.encode())
        signature, payload = raw[:_SIGNATURE_BYTES], raw[_SIGNATURE_BYTES:]
        Ed25519PublicKey.from_public_bytes(public_key).verify(signature, payload)
    except (binascii.Error, InvalidSignature):
        raise SecurityError("the token was not signed by this device's supervisor") from None
    claims = Claims.FromString(payload)
    return Identity(claims.uid, claims.process, tuple(claims.permissions))
