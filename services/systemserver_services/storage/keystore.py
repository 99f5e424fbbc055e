"""Android's keystore: one file of wrapped keys for each uid."""

from google.protobuf.empty_pb2 import Empty
from msgspec import Struct

from systemserver_protos.keystore_pb2 import KeyAlias, KeyAliases, KeyOperation, KeyOutput, NewKey
from systemserver_protos.keystore_rpc import KeystoreServicer
from systemserver_services.api import (
    Context,
    DamagedFileError,
    Identity,
    IllegalArgumentError,
    IllegalStateError,
    ServiceSpecificError,
    current_caller,
)
from systemserver_services.api.formats.json_files import Versioned, read_json, write_json
from systemserver_services.api.managers.app_storage import KeyRefusal
from systemserver_services.storage import layout
from systemserver_services.storage.app_data import AppRecords
from systemserver_services.storage.cipher import KEY_BYTES, derive, seal, unseal
from systemserver_services.storage.keys import Keyring

ALIAS_CHARACTERS_MAX = 256
KEYS_PER_UID_MAX = 1000
_CONTENT_LABEL = "keystore"


class WrappedKey(Struct, frozen=True):
    # By the user's CE key, and not by its DE key.
    ce_bound: bool
    wrapped: bytes


class Namespace(Versioned, frozen=True):
    keys: dict[str, WrappedKey]


class Keystore(KeystoreServicer):
    """Holds nothing in memory, so a key is gone with its file, and unusable with its wrapper."""

    def __init__(self, ctx: Context, keys: Keyring, apps: AppRecords) -> None:
        self._ctx = ctx
        self._keys = keys
        self._apps = apps

    def generate_key(self, request: NewKey) -> None:
        caller, alias, random = current_caller().identity, request.alias, self._ctx.random
        if not 0 < len(alias) <= ALIAS_CHARACTERS_MAX:
            raise IllegalArgumentError(f"an alias is 1 to {ALIAS_CHARACTERS_MAX} characters")
        keys = self._load(caller)
        if alias not in keys and len(keys) >= KEYS_PER_UID_MAX:
            raise IllegalStateError(f"uid {caller.uid} has {KEYS_PER_UID_MAX} keys already")
        wrapper = self._wrapper(caller, request.ce_bound)
        wrapped = seal(wrapper, random.randbytes(KEY_BYTES), f"{caller.uid}:{alias}", random)
        self._store(caller, keys | {alias: WrappedKey(request.ce_bound, wrapped)})

    def encrypt(self, request: KeyOperation) -> KeyOutput:
        key = self._unwrap(request.alias)
        return KeyOutput(content=seal(key, request.content, _CONTENT_LABEL, self._ctx.random))

    def decrypt(self, request: KeyOperation) -> KeyOutput:
        content = unseal(self._unwrap(request.alias), request.content, _CONTENT_LABEL)
        if content is None:
            message = f"the key {request.alias!r} did not encrypt this, or it was changed since"
            raise ServiceSpecificError(message, KeyRefusal.VALUE_CORRUPTED)
        return KeyOutput(content=content)

    def list_aliases(self, request: Empty) -> KeyAliases:
        return KeyAliases(aliases=sorted(self._load(current_caller().identity)))

    def delete_key(self, request: KeyAlias) -> None:
        caller = current_caller().identity
        keys = self._load(caller)
        if keys.pop(request.alias, None):
            self._store(caller, keys)

    def _unwrap(self, alias: str) -> bytes:
        caller = current_caller().identity
        found = self._load(caller).get(alias)
        if found is None:
            message = f"uid {caller.uid} has no key {alias[:ALIAS_CHARACTERS_MAX]!r}"
            raise ServiceSpecificError(message, KeyRefusal.KEY_NOT_FOUND)
        key = unseal(self._wrapper(caller, found.ce_bound), found.wrapped, f"{caller.uid}:{alias}")
        if key is None:
            raise DamagedFileError(_path(caller), f"the user's key does not unwrap {alias!r}")
        return key

    def _wrapper(self, caller: Identity, ce_bound: bool) -> bytes:
        user_key = (self._keys.ce_keys if ce_bound else self._keys.de_keys).get(caller.user_id)
        if user_key is None:
            message = f"the key is CE-bound, and user {caller.user_id} is locked"
            raise ServiceSpecificError(message, KeyRefusal.LOCKED)
        return derive(user_key, "keystore")

    def _load(self, caller: Identity) -> dict[str, WrappedKey]:
        self._keys.require(caller.user_id)
        self._apps.finish_erasing(caller.user_id)
        namespace = read_json(self._ctx.disk, _path(caller), Namespace)
        return namespace.keys if namespace else {}

    def _store(self, caller: Identity, keys: dict[str, WrappedKey]) -> None:
        write_json(self._ctx.disk, _path(caller), Namespace(keys))


def _path(caller: Identity) -> str:
    return layout.keystore_path(caller.user_id, caller.app_id)
