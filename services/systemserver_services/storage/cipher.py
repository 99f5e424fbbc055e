"""AES-256-GCM, for keys and files alike."""

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from systemserver_binder.platform import RandomSource

KEY_BYTES = 32
NONCE_BYTES = 12
# The nonce, and the tag.
OVERHEAD_BYTES = NONCE_BYTES + 16


def derive(secret: bytes, purpose: str) -> bytes:
    return HKDF(SHA256(), KEY_BYTES, salt=None, info=purpose.encode()).derive(secret)


def seal(key: bytes, clear: bytes, label: str, random: RandomSource) -> bytes:
    """The label is authenticated, so what was sealed for one place does not open in another."""
    nonce = random.randbytes(NONCE_BYTES)
    return nonce + AESGCM(key).encrypt(nonce, clear, label.encode())


def unseal(key: bytes, sealed: bytes, label: str) -> bytes | None:
    """None if the key or the label is wrong, or the bytes were changed."""
    try:
        return AESGCM(key).decrypt(sealed[:NONCE_BYTES], sealed[NONCE_BYTES:], label.encode())
    except (InvalidTag, ValueError):
        return None
