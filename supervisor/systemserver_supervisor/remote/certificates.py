"""A cluster's own certificate authority. A certificate names a role, wherever that runs."""

import datetime
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from systemserver_binder.errors import IllegalArgumentError

AUTHORITY = "ca"
AUTHORITY_LIFE = datetime.timedelta(days=3650)
MEMBER_LIFE = datetime.timedelta(days=825)
# For hosts whose clocks are behind.
BACKDATING = datetime.timedelta(days=1)


class Keys(NamedTuple):
    """One role's, as PEM."""

    authority: bytes
    key: bytes
    certificate: bytes


class _Pair(NamedTuple):
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate


def host_name_of(name: str) -> str:
    """What TLS checks in place of the host's own name."""
    return f"{name.replace('_', '-')}.systemserver.internal"


def make_certificates(directory: Path, names: Iterable[str]) -> list[str]:
    """Makes those that are missing, and returns their names. It replaces none."""
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    missing = [name for name in (AUTHORITY, *names) if not (directory / f"{name}.pem").exists()]
    if AUTHORITY in missing and (orphan := next(directory.glob("*.pem"), None)):
        raise IllegalArgumentError(f"{orphan} has no ca.pem beside it; use an empty directory")
    for name in missing:
        authority = None if name == AUTHORITY else _read_pair(directory, AUTHORITY)
        _write_pair(directory, name, _issue(name, authority))
    return missing


def load_keys(directory: Path, name: str) -> Keys:
    """Checks them here, because gRPC would only say that it cannot connect."""
    authority, pair = _read_certificate(directory, AUTHORITY), _read_pair(directory, name)
    fault = ""
    try:
        pair.certificate.verify_directly_issued_by(authority)
    except (ValueError, InvalidSignature):
        fault = "was not issued by the ca.pem beside it"
    if pair.certificate.subject != _subject(name):
        fault = f"is not {name}'s"
    elif pair.certificate.public_key() != pair.key.public_key():
        fault = f"does not belong to {name}.key"
    elif pair.certificate.not_valid_after_utc < datetime.datetime.now(datetime.UTC):
        fault = "has expired"
    if fault:
        remedy = "delete it, and run `systemserver certs`"
        raise IllegalArgumentError(f"{directory / name}.pem {fault}; {remedy}")
    return Keys(_pem(authority), _key_pem(pair.key), _pem(pair.certificate))


def _issue(name: str, authority: _Pair | None) -> _Pair:
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    signer = authority.key if authority else key
    issuer_id = x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key())
    builder = (
        x509.CertificateBuilder()
        .subject_name(_subject(name))
        .issuer_name(_subject(AUTHORITY))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - BACKDATING)
        .not_valid_after(now + (MEMBER_LIFE if authority else AUTHORITY_LIFE))
        .add_extension(x509.BasicConstraints(ca=not authority, path_length=None), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(issuer_id, critical=False)
    )
    if authority:
        uses = [ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]
        host_names = x509.SubjectAlternativeName([x509.DNSName(host_name_of(name))])
        builder = builder.add_extension(x509.ExtendedKeyUsage(uses), critical=False)
        builder = builder.add_extension(host_names, critical=False)
    return _Pair(key, builder.sign(signer, hashes.SHA256()))


def _subject(name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def _write_pair(directory: Path, name: str, pair: _Pair) -> None:
    """The key first, so that a certificate is never without one."""
    key_path = directory / f"{name}.key"
    key_path.unlink(missing_ok=True)
    with open(key_path, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        file.write(_key_pem(pair.key))
    (directory / f"{name}.pem").write_bytes(_pem(pair.certificate))


def _read_pair(directory: Path, name: str) -> _Pair:
    path = directory / f"{name}.key"
    try:
        key = serialization.load_pem_private_key(_read(path), password=None)
    except (ValueError, TypeError):
        key = None
    if not isinstance(key, ec.EllipticCurvePrivateKey):
        raise IllegalArgumentError(f"{path} is not a key that `systemserver certs` made")
    return _Pair(key, _read_certificate(directory, name))


def _read_certificate(directory: Path, name: str) -> x509.Certificate:
    path = directory / f"{name}.pem"
    try:
        return x509.load_pem_x509_certificate(_read(path))
    except ValueError:
        raise IllegalArgumentError(f"{path} is not a certificate") from None


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        remedy = "`systemserver certs` makes it"
        raise IllegalArgumentError(f"cannot read {path}: {error.strerror}; {remedy}") from None


def _pem(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.PEM)


def _key_pem(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
