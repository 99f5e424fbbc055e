"""The errors that cross a process boundary, and their form on the wire."""

from collections.abc import Iterator
from contextlib import contextmanager

from systemserver_protos import binder_pb2


class SystemServerError(Exception):
    """The base of every error that this project raises on purpose."""


class SecurityError(SystemServerError):
    """The caller's uid may not do this."""


class IllegalArgumentError(SystemServerError):
    """The request makes no sense, or names something that does not exist."""


class IllegalStateError(SystemServerError):
    """The request cannot be met in the present state."""


class UnsupportedOperationError(SystemServerError):
    """This device or this object does not offer the call."""


class ServiceSpecificError(SystemServerError):
    """A refusal that carries one of Android's result codes."""

    def __init__(self, message: str, code: int = 0) -> None:
        super().__init__(message)
        self.code = code


class DeadObjectError(SystemServerError):
    """The callee died or cannot be reached. The call may or may not have run."""


class TransactionTooLargeError(SystemServerError):
    """The request or its reply does not fit Binder's buffer."""


class DiskError(SystemServerError):
    """A file could not be read or written."""


class DiskFullError(DiskError):
    """There was no room for a write. The old content is intact."""


class OperationCancelledError(SystemServerError):
    """A later request overtook this one, as a start does a stop."""


class TimedOutError(SystemServerError):
    """A named timeout passed. What was awaited may still happen."""


class DeviceError(SystemServerError):
    """The device is not running, cannot boot, or has failed."""


class InjectedFaultError(SystemServerError):
    """What a `fail` rule raises, unless it names another error."""


class RemoteError(SystemServerError):
    """The handler has a bug. Its traceback is in the trace."""


_TYPE_BY_KIND: dict[binder_pb2.ErrorKind, type[SystemServerError]] = {
    binder_pb2.ERROR_KIND_SECURITY: SecurityError,
    binder_pb2.ERROR_KIND_ILLEGAL_ARGUMENT: IllegalArgumentError,
    binder_pb2.ERROR_KIND_ILLEGAL_STATE: IllegalStateError,
    binder_pb2.ERROR_KIND_UNSUPPORTED_OPERATION: UnsupportedOperationError,
    binder_pb2.ERROR_KIND_SERVICE_SPECIFIC: ServiceSpecificError,
    binder_pb2.ERROR_KIND_DEAD_OBJECT: DeadObjectError,
    binder_pb2.ERROR_KIND_TRANSACTION_TOO_LARGE: TransactionTooLargeError,
    binder_pb2.ERROR_KIND_DISK: DiskError,
    binder_pb2.ERROR_KIND_DISK_FULL: DiskFullError,
    binder_pb2.ERROR_KIND_OPERATION_CANCELLED: OperationCancelledError,
    binder_pb2.ERROR_KIND_TIMED_OUT: TimedOutError,
    binder_pb2.ERROR_KIND_DEVICE: DeviceError,
    binder_pb2.ERROR_KIND_INJECTED_FAULT: InjectedFaultError,
}
WIRE_ERRORS = {error_type.__name__: error_type for error_type in _TYPE_BY_KIND.values()}
_KIND_BY_TYPE = {error_type: kind for kind, error_type in _TYPE_BY_KIND.items()}

# At the plain door an error travels twice in gRPC's trailers, which are refused above 8 KB.
_MESSAGE_BYTES_MAX = 1500


def describe(error: BaseException) -> str:
    """Its nearest public type and its message, as the caller of a handler would see them."""
    public = (base for base in type(error).__mro__ if base in _KIND_BY_TYPE)
    return f"{next(public, type(error)).__name__}: {error}"


def to_wire(error: Exception) -> binder_pb2.Error:
    kinds = (_KIND_BY_TYPE[base] for base in type(error).__mro__ if base in _KIND_BY_TYPE)
    kind = next(kinds, binder_pb2.ERROR_KIND_UNSPECIFIED)
    message = str(error) if isinstance(error, SystemServerError) else describe(error)
    message = message.encode(errors="replace")[:_MESSAGE_BYTES_MAX].decode(errors="ignore")
    code = error.code if isinstance(error, ServiceSpecificError) else 0
    return binder_pb2.Error(kind=kind, message=message, code=code)


def from_wire(error: binder_pb2.Error) -> SystemServerError:
    if error.kind == binder_pb2.ERROR_KIND_SERVICE_SPECIFIC:
        return ServiceSpecificError(error.message, error.code)
    return _TYPE_BY_KIND.get(error.kind, RemoteError)(error.message)


def sole_error(error: BaseException) -> BaseException:
    """The one error inside nested groups, or the group itself if it holds several."""
    while isinstance(error, BaseExceptionGroup) and len(error.exceptions) == 1:
        error = error.exceptions[0]
    return error


@contextmanager
def ungrouped_errors() -> Iterator[None]:
    """Keeps our task groups from wrapping an error that the caller expects to catch by its type."""
    try:
        yield
    except BaseExceptionGroup as group:
        error = sole_error(group)
        raise error from error.__cause__
