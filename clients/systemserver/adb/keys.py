"""The RSA keys that adbd trusts, and checking a signature against them."""

import base64
import os
import struct
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.asymmetric.utils import Prehashed
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.serialization import load_pem_private_key

from systemserver.configuration import ADB_KEY_PREFIX
from systemserver_services.api.formats.text_files import decode_text

TOKEN_BYTES = 20
KEY_FILE_BYTES_MAX = 1024 * 1024
# The modulus's length in words, n0inv, the modulus, R squared, and the exponent.
_PUBLIC_KEY = struct.Struct("<II256s256sI")


def trusted_keys(configured: Iterable[str], warn: Callable[[str], None]) -> list[rsa.RSAPublicKey]:
    """Read anew for each connection, because adb makes its key only when it is first run."""
    keys = []
    own = [str(path) for path in _own_key_files() if path.is_file()]
    for source in dict.fromkeys([*own, *configured]):
        try:
            keys += _parse(source.encode() if source.startswith(ADB_KEY_PREFIX) else _read(source))
        except (OSError, ValueError, TypeError, struct.error, UnsupportedAlgorithm) as error:
            warn(f"Cannot use the adb key {source[:200]}: {error}")
    return keys


def is_signed(token: bytes, signature: bytes, keys: Iterable[rsa.RSAPublicKey]) -> bool:
    """The token stands as a SHA-1 digest that has been made already."""
    for key in keys:
        try:
            key.verify(signature, token, padding.PKCS1v15(), Prehashed(SHA1()))
        except InvalidSignature:
            continue
        return True
    return False


def _own_key_files() -> Iterator[Path]:
    homes = [os.environ.get("ANDROID_USER_HOME"), os.path.expanduser("~/.android")]
    if sdk_home := os.environ.get("ANDROID_SDK_HOME"):
        homes.append(f"{sdk_home}/.android")
    for home in filter(None, homes):
        yield from (Path(home, "adbkey"), Path(home, "adbkey.pub"))
    for entry in filter(None, os.environ.get("ADB_VENDOR_KEYS", "").split(os.pathsep)):
        yield from sorted(Path(entry).glob("*.adb_key")) if os.path.isdir(entry) else [Path(entry)]


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read(KEY_FILE_BYTES_MAX)


def _parse(content: bytes) -> list[rsa.RSAPublicKey]:
    """A private key as PEM, or public ones in adb's own form, a line each."""
    text = decode_text(content)
    if "PRIVATE KEY-----" in text:
        key = load_pem_private_key(text.encode(), None, unsafe_skip_rsa_key_validation=True)
        if not isinstance(key, rsa.RSAPrivateKey):
            raise ValueError("it is not an RSA key")
        return [key.public_key()]
    lines = (line.split() for line in text.splitlines())
    return [_public_key(words[0]) for words in lines if words and not words[0].startswith("#")]


def _public_key(encoded: str) -> rsa.RSAPublicKey:
    _words, _n0inv, modulus, _r_squared, exponent = _PUBLIC_KEY.unpack(base64.b64decode(encoded))
    return rsa.RSAPublicNumbers(exponent, int.from_bytes(modulus, "little")).public_key()
