"""Generates messages, typed proxies and servicers from `.proto` files.

python -m systemserver_protos.generate [--check]
"""

import argparse
import keyword
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.descriptor import (
    Descriptor,
    FieldDescriptor,
    FileDescriptor,
    MethodDescriptor,
    ServiceDescriptor,
)

SOURCE_ROOT = Path(__file__).parent.parent
GENERATED_PATTERNS = ("*_pb2.py", "*_pb2.pyi", "*_rpc.py")
EMPTY = "google.protobuf.Empty"
# These do not pass through the binder's dispatcher, so each says what checks its callers instead.
PLAIN_GRPC_SERVICES = {
    "systemserver.v1.Binder": "it only carries calls, and each of those is checked",
    "systemserver.v1.Cluster": "its callers have no token yet, and are known by their certificates",
    "systemserver.v1.ForeignObserver": "a device only calls it; the server is the user's own",
    "systemserver.v1.ForeignReceiver": "a device only calls it; the server is the user's own",
}
PERMISSION_OPTION = "systemserver.v1.permission"
SCALAR_TYPES = {
    FieldDescriptor.TYPE_BOOL: "bool",
    FieldDescriptor.TYPE_BYTES: "bytes",
    FieldDescriptor.TYPE_DOUBLE: "float",
    FieldDescriptor.TYPE_FLOAT: "float",
    FieldDescriptor.TYPE_STRING: "str",
}


class ProtoError(Exception):
    """A `.proto` is wrong, or asks for what a binder does not have."""


def module_of(file: FileDescriptor) -> str:
    return file.name.removesuffix(".proto").replace("/", ".") + "_pb2"


def snake_case(name: str) -> str:
    # Not imported from `rpc`, which needs the very files that this module writes.
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in name).lstrip("_")


def _permission_of(method: MethodDescriptor) -> str:
    """Read through the file's own pool, since `options_pb2` may be yet to be written."""
    pool = method.containing_service.file.pool
    try:
        option: Any = pool.FindExtensionByName(PERMISSION_OPTION)
    except KeyError:
        return ""
    options = message_factory.GetMessageClass(option.containing_type)
    return str(options.FromString(method.GetOptions().SerializeToString()).Extensions[option])


def _methods_of(service: ServiceDescriptor) -> list[MethodDescriptor]:
    if service.full_name in PLAIN_GRPC_SERVICES:
        return []
    for method in service.methods:
        names = [snake_case(method.name), *method.input_type.fields_by_name]
        if method.client_streaming or method.server_streaming:
            raise ProtoError(f"{method.full_name} streams, and a binder call cannot")
        for name in names:
            if keyword.iskeyword(name) or name == "self":
                raise ProtoError(f"{method.full_name} uses the name {name!r}, which Python keeps")
        if not _permission_of(method):
            raise ProtoError(
                f"{method.full_name} does not say who may call it; give it "
                f'`option ({PERMISSION_OPTION}) = "SYSTEM";`, or a permission, or "NONE"'
            )
    return list(service.methods)


class RpcModule:
    """The text of one `*_rpc.py`."""

    def __init__(self, file: FileDescriptor) -> None:
        self._file = file
        self._imports = {module_of(file)}

    def render(self) -> str:
        body = [line for s in self._file.services_by_name.values() for line in self._service(s)]
        header = [
            f"# Generated from {self._file.name}. DO NOT EDIT.",
            "from abc import ABC, abstractmethod",
            "from collections.abc import Awaitable, Iterable",
            "from typing import ClassVar",
            "",
            *(f"import {module}" for module in sorted(self._imports)),
            "from systemserver_protos.rpc import AnyMethod, Method, Proxy, Servicer",
        ]
        return "\n".join([*header, *body]) + "\n"

    def _service(self, service: ServiceDescriptor) -> Iterator[str]:
        methods = _methods_of(service)
        if not methods:
            return
        lookup = f"{module_of(self._file)}.DESCRIPTOR.services_by_name[{service.name!r}]"
        yield f"\n_{service.name} = {lookup}.methods_by_name"
        for method in methods:
            types = f"{self._message(method.input_type)}, {self._message(method.output_type)}"
            yield f"{self._constant(method)} = Method(_{service.name}[{method.name!r}], {types})"
        yield f"\n\nclass {service.name}Proxy(Proxy):"
        yield "\n\n".join(self._proxy_method(method) for method in methods)
        yield f"\n\nclass {service.name}Servicer(Servicer, ABC):"
        constants = ", ".join(map(self._constant, methods))
        yield f"    INTERFACE_METHODS: ClassVar[tuple[AnyMethod, ...]] = ({constants},)\n"
        yield "\n\n".join(self._handler(method) for method in methods)

    def _proxy_method(self, method: MethodDescriptor) -> str:
        fields = method.input_type.fields
        keywords = [f"{field.name}: {self._field(field)} | None = None" for field in fields]
        parameters = ", ".join(["self", "*", *keywords] if keywords else ["self"])
        values = ", ".join(f"{field.name!r}: {field.name}" for field in fields)
        result = self._result(method)
        verb = "await" if result == "None" else "return await"
        return (
            f"    async def {snake_case(method.name)}({parameters}) -> {result}:\n"
            f"        {verb} self._remote.call({self._constant(method)}, {{{values}}})"
        )

    def _handler(self, method: MethodDescriptor) -> str:
        request, result = self._message(method.input_type), self._result(method)
        return (
            "    @abstractmethod\n"
            f"    def {snake_case(method.name)}(self, request: {request})"
            f" -> {result} | Awaitable[{result}]: ..."
        )

    def _result(self, method: MethodDescriptor) -> str:
        response = method.output_type
        return "None" if response.full_name == EMPTY else self._message(response)

    def _field(self, field: FieldDescriptor) -> str:
        if field.message_type is not None and field.message_type.GetOptions().map_entry:
            key, value = map(self._field, field.message_type.fields)
            return f"dict[{key}, {value}]"
        if field.message_type is not None:
            element = self._message(field.message_type)
        else:
            element = SCALAR_TYPES.get(field.type, "int")
        return f"Iterable[{element}]" if field.is_repeated else element

    def _message(self, message: Descriptor) -> str:
        self._imports.add(module_of(message.file))
        name = message.full_name.removeprefix(f"{message.file.package}.")
        return f"{module_of(message.file)}.{name}"

    @staticmethod
    def _constant(method: MethodDescriptor) -> str:
        return f"_{method.containing_service.name}_{method.name}"


def generate(protos: list[Path], root: Path) -> dict[Path, str]:
    """Returns the generated files, by path under `root`."""
    for proto in protos:
        parts = proto.relative_to(root).with_suffix("").parts if proto.is_relative_to(root) else ()
        if not parts or not all(part.isidentifier() for part in parts):
            raise ProtoError(f"{proto} must be under {root}, with a name that Python can import")
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        image = out / "image.binpb"
        protoc = [sys.executable, "-m", "grpc_tools.protoc", "--include_imports"]
        includes = [f"-I{root}", f"-I{SOURCE_ROOT}"]
        outputs = [f"--python_out={out}", f"--pyi_out={out}", f"--descriptor_set_out={image}"]
        command = [*protoc, *includes, *outputs, *map(str, protos)]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode:
            raise ProtoError(result.stderr.strip())
        files = {root / path.relative_to(out): path.read_text() for path in out.rglob("*.py*")}
        pool = descriptor_pool.DescriptorPool()
        for file in descriptor_pb2.FileDescriptorSet.FromString(image.read_bytes()).file:
            pool.Add(file)
    for proto in protos:
        descriptor = pool.FindFileByName(proto.relative_to(root).as_posix())
        if any(map(_methods_of, descriptor.services_by_name.values())):
            files[proto.with_name(f"{proto.stem}_rpc.py")] = RpcModule(descriptor).render()
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if a generated file is stale")
    check = parser.parse_args().check
    package = Path(__file__).parent
    wanted = generate(sorted(package.glob("*.proto")), SOURCE_ROOT)
    present = {path: path.read_text() for glob in GENERATED_PATTERNS for path in package.glob(glob)}
    stale = sorted(path for path in wanted | present if wanted.get(path) != present.get(path))
    if check and stale:
        sys.exit(f"stale generated code: {', '.join(p.name for p in stale)}; run `make protos`")
    for path in stale:
        if path in wanted:
            path.write_text(wanted[path])
        else:
            path.unlink()


if __name__ == "__main__":
    main()
