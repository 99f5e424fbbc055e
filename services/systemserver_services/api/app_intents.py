"""An intent as Python code writes and reads it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos import intent_pb2
from systemserver_services.api.intents import ExtraValue, pack_extras, unpack_extras


@dataclass(frozen=True)
class Intent:
    action: str = ""
    # A URI.
    data: str = field(default="", kw_only=True)
    mime_type: str = field(default="", kw_only=True)
    categories: tuple[str, ...] = field(default=(), kw_only=True)
    extras: Mapping[str, ExtraValue] = field(default_factory=dict, kw_only=True)
    # Only this package's components may have it.
    package: str = field(default="", kw_only=True)
    # "com.example/.Main": only this one, whatever its filters.
    component: str = field(default="", kw_only=True)
    flags: int = field(default=0, kw_only=True)

    @classmethod
    def from_proto(cls, intent: intent_pb2.Intent) -> Self:
        return cls(
            intent.action,
            data=intent.data,
            mime_type=intent.mime_type,
            categories=tuple(intent.categories),
            extras=unpack_extras(intent.extras),
            package=intent.package,
            component=short_name(intent.package, intent.component) if intent.component else "",
            flags=intent.flags,
        )

    def to_proto(self) -> intent_pb2.Intent:
        if isinstance(self.categories, str):
            raise IllegalArgumentError("an intent's categories are a tuple of names, not one name")
        package, name = split_component(self.component) if self.component else (self.package, "")
        return intent_pb2.Intent(
            action=self.action,
            data=self.data,
            mime_type=self.mime_type,
            categories=self.categories,
            extras=pack_extras(self.extras),
            package=package,
            component=name,
            flags=self.flags,
        )


def split_component(text: str) -> tuple[str, str]:
    """The package and the class's full name in "com.example/.Main"."""
    package, _, name = text.partition("/")
    if not package or not name:
        raise IllegalArgumentError(f"Bad component name: {text}")
    return package, package + name if name.startswith(".") else name


def short_name(package: str, name: str) -> str:
    is_inside = name.startswith(f"{package}.")
    return f"{package}/{name.removeprefix(package) if is_inside else name}"


def describe_intent(intent: intent_pb2.Intent) -> str:
    """Android's `Intent.toString`."""
    fields = {
        "act": intent.action,
        "cat": f"[{','.join(intent.categories)}]" if intent.categories else "",
        "dat": intent.data,
        "typ": intent.mime_type,
        "flg": f"{intent.flags:#x}" if intent.flags else "",
        "pkg": "" if intent.component else intent.package,
        "cmp": short_name(intent.package, intent.component) if intent.component else "",
    }
    words = [f"{key}={value}" for key, value in fields.items() if value]
    if intent.extras:
        words.append("(has extras)")
    return f"Intent {{ {' '.join(words)} }}"
