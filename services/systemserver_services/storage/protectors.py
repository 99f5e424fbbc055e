"""The three ways in which a user's synthetic password is wrapped. No I/O.

A user has one synthetic password for good, and its CE key is wrapped by that. So a change of
credential replaces only the protector.
"""

from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt
from msgspec import Struct

from systemserver_binder.platform import RandomSource
from systemserver_services.api.users import CredentialType
from systemserver_services.storage.cipher import KEY_BYTES, derive, seal, unseal

SALT_BYTES = 16
_LABEL = "synthetic password"


class OwnProtector(Struct, frozen=True, tag="own"):
    """By the device's key, and by the user's credential if it has one."""

    credential_type: CredentialType
    salt: bytes
    wrapped: bytes


class UnifiedProtector(Struct, frozen=True, tag="unified"):
    """For the parent's synthetic password alone to open.

    It is made with the parent's public key, so the parent may be locked meanwhile, and a change of
    the parent's credential need not touch its profiles' files.
    """

    parent_id: int
    sender_key: bytes
    wrapped: bytes


Protector = OwnProtector | UnifiedProtector


def protect(
    password: bytes, root_key: bytes, kind: CredentialType, credential: str, random: RandomSource
) -> OwnProtector:
    salt = random.randbytes(SALT_BYTES)
    key = _own_key(root_key, kind, credential, salt)
    return OwnProtector(kind, salt, seal(key, password, _LABEL, random))


def unwrap(protector: OwnProtector, root_key: bytes, credential: str) -> bytes | None:
    key = _own_key(root_key, protector.credential_type, credential, protector.salt)
    return unseal(key, protector.wrapped, _LABEL)


def public_key_of(password: bytes) -> bytes:
    return _private_key_of(password).public_key().public_bytes_raw()


def protect_for_parent(
    password: bytes, parent_id: int, parent_public_key: bytes, random: RandomSource
) -> UnifiedProtector:
    sender = X25519PrivateKey.from_private_bytes(random.randbytes(KEY_BYTES))
    key = derive(sender.exchange(X25519PublicKey.from_public_bytes(parent_public_key)), "unified")
    sender_key = sender.public_key().public_bytes_raw()
    return UnifiedProtector(parent_id, sender_key, seal(key, password, _LABEL, random))


def unwrap_as_parent(protector: UnifiedProtector, parent_password: bytes) -> bytes | None:
    try:
        sender_key = X25519PublicKey.from_public_bytes(protector.sender_key)
        shared = _private_key_of(parent_password).exchange(sender_key)
    except ValueError:
        return None
    return unseal(derive(shared, "unified"), protector.wrapped, _LABEL)


def _own_key(root_key: bytes, kind: CredentialType, credential: str, salt: bytes) -> bytes:
    stretched = b""
    if kind is not CredentialType.NONE:
        stretched = Scrypt(salt, length=KEY_BYTES, n=2048, r=8, p=2).derive(credential.encode())
    return derive(root_key + salt + stretched, "protector")


def _private_key_of(password: bytes) -> X25519PrivateKey:
    return X25519PrivateKey.from_private_bytes(derive(password, "profiles"))
