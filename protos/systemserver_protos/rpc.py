"""What the generated `*_rpc` modules are made of: methods, proxies and servicers."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import Message

from systemserver_protos import options_pb2

RequestT = TypeVar("RequestT", bound=Message)
ResponseT = TypeVar("ResponseT", bound=Message)


def snake_case(name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


def method_option(descriptor: MethodDescriptor, option: str) -> object:
    return descriptor.GetOptions().Extensions[getattr(options_pb2, option)]


class Method(Generic[RequestT, ResponseT]):
    """One `rpc` line, as its descriptor declares it."""

    def __init__(
        self, descriptor: MethodDescriptor, request: type[RequestT], response: type[ResponseT]
    ) -> None:
        self.name: str = descriptor.name
        self.interface: str = descriptor.containing_service.name
        self.service: str = descriptor.containing_service.full_name
        self.path = f"/{self.service}/{self.name}"
        self.handler_name = snake_case(self.name)
        self.request = request
        self.response = response
        self.oneway = bool(method_option(descriptor, "oneway"))
        self.control = bool(method_option(descriptor, "control"))
        self.permission = str(method_option(descriptor, "permission"))


AnyMethod = Method[Any, Any]


class Remote(Protocol):
    """An object in another process."""

    async def call(
        self, method: Method[RequestT, ResponseT], fields: Mapping[str, object]
    ) -> ResponseT: ...


class Proxy:
    """The caller's side of an interface."""

    def __init__(self, remote: Remote) -> None:
        self._remote = remote


class Servicer:
    """The callee's side of an interface.

    A handler written with plain `def` cannot wait, so no other code runs in the middle of it.
    """

    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = ()
    # The methods of every interface that the class inherits, by path.
    METHODS: ClassVar[Mapping[str, AnyMethod]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        inherited = (vars(base).get("INTERFACE_METHODS", ()) for base in cls.__mro__)
        cls.METHODS = {method.path: method for methods in inherited for method in methods}
