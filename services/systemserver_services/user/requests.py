"""Reading the parts of requests that several handlers share."""

from systemserver_protos import user_pb2
from systemserver_services.api import USER_SYSTEM, IllegalArgumentError, UserFlag, UserType
from systemserver_services.api.formats.xml_files import require_storable
from systemserver_services.api.intents import unpack_extras
from systemserver_services.user.record import NAME_LENGTH_MAX, SeedAccount
from systemserver_services.user.rules import NewUser

# Android's MAX_ACCOUNT_STRING_LENGTH and MAX_ACCOUNT_OPTIONS_LENGTH.
ACCOUNT_LENGTH_MAX = 500
ACCOUNT_OPTIONS_BYTES_MAX = 1000
CREATION_KEY_LENGTH_MAX = 100


def new_user_of(request: user_pb2.CreateUserRequest) -> NewUser:
    if request.flags & ~sum(UserFlag):
        raise IllegalArgumentError(f"{request.flags:#x} is not a set of user flags")
    if len(request.creation_key) > CREATION_KEY_LENGTH_MAX:
        raise IllegalArgumentError(f"a creation's key holds {CREATION_KEY_LENGTH_MAX} characters")
    require_storable("a creation's key", request.creation_key)
    type_name = request.type or UserType.SECONDARY
    default_parent_id = USER_SYSTEM if type_name == UserType.RESTRICTED else None
    return NewUser(
        type_name,
        UserFlag(request.flags),
        name_of(request),
        request.parent_id if request.HasField("parent_id") else default_parent_id,
        request.pre_create,
        seed_account_of(request.seed_account) if request.HasField("seed_account") else None,
        request.creation_key,
    )


def name_of(request: user_pb2.CreateUserRequest | user_pb2.UserName) -> str | None:
    name = request.name[:NAME_LENGTH_MAX]
    require_storable("a user's name", name)
    return name if request.HasField("name") else None


def seed_account_of(account: user_pb2.SeedAccount) -> SeedAccount:
    if max(len(account.name), len(account.type)) > ACCOUNT_LENGTH_MAX:
        raise IllegalArgumentError(
            f"an account's name and type hold {ACCOUNT_LENGTH_MAX} characters"
        )
    if sum(option.ByteSize() for option in account.options) > ACCOUNT_OPTIONS_BYTES_MAX:
        raise IllegalArgumentError(f"an account's options hold {ACCOUNT_OPTIONS_BYTES_MAX} bytes")
    options = unpack_extras(account.options)
    for text in (account.name, account.type, *options, *map(str, options.values())):
        require_storable("a seed account", text)
    return SeedAccount(account.name, account.type, options)
