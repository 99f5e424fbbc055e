"""An intent filter as Python code writes and reads it."""

import re
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos import intent_pb2

_KIND_BY_NAME = {
    "literal": intent_pb2.PATTERN_KIND_LITERAL,
    "prefix": intent_pb2.PATTERN_KIND_PREFIX,
    "suffix": intent_pb2.PATTERN_KIND_SUFFIX,
    "glob": intent_pb2.PATTERN_KIND_SIMPLE_GLOB,
    "advanced": intent_pb2.PATTERN_KIND_ADVANCED_GLOB,
}
_NAME_BY_KIND = {kind: name for name, kind in _KIND_BY_NAME.items()}
_HOST_AND_PORT = re.compile(r"(.*):([0-9]{1,5})")

# ("prefix", "/docs"). The other kinds are "literal", "suffix", "glob" and "advanced".
Pattern = tuple[str, str]


@dataclass(frozen=True)
class IntentFilter:
    """Which intents match, as an `<intent-filter>` in a manifest says it."""

    actions: tuple[str, ...]
    _: KW_ONLY
    categories: tuple[str, ...] = ()
    mime_types: tuple[str, ...] = ()
    schemes: tuple[str, ...] = ()
    # "example.com", "*.example.com" or "example.com:8080".
    hosts: tuple[str, ...] = ()
    paths: tuple[Pattern, ...] = ()
    scheme_specific_parts: tuple[Pattern, ...] = ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, str):
                raise IllegalArgumentError(f"a filter's {name} are a tuple, not one string")


def unpack_filter(packed: intent_pb2.IntentFilter) -> IntentFilter:
    return IntentFilter(
        tuple(packed.actions),
        categories=tuple(packed.categories),
        mime_types=tuple(packed.mime_types),
        schemes=tuple(packed.schemes),
        hosts=tuple(
            f"{each.host}:{each.port}" if each.HasField("port") else each.host
            for each in packed.authorities
        ),
        paths=_read_patterns(packed.paths),
        scheme_specific_parts=_read_patterns(packed.scheme_specific_parts),
    )


def pack_filter(filter: IntentFilter) -> intent_pb2.IntentFilter:
    return intent_pb2.IntentFilter(
        actions=filter.actions,
        categories=filter.categories,
        mime_types=filter.mime_types,
        schemes=filter.schemes,
        authorities=map(_authority, filter.hosts),
        paths=map(_pattern, filter.paths),
        scheme_specific_parts=map(_pattern, filter.scheme_specific_parts),
    )


def _authority(host: str) -> intent_pb2.FilterAuthority:
    if parts := _HOST_AND_PORT.fullmatch(host):
        return intent_pb2.FilterAuthority(host=parts[1], port=int(parts[2]))
    return intent_pb2.FilterAuthority(host=host)


def _pattern(pattern: Pattern) -> intent_pb2.FilterPattern:
    if len(pattern) != 2 or pattern[0] not in _KIND_BY_NAME:
        kinds = ", ".join(_KIND_BY_NAME)
        raise IllegalArgumentError(f"a pattern is a kind ({kinds}) and a text, not {pattern!r}")
    return intent_pb2.FilterPattern(kind=_KIND_BY_NAME[pattern[0]], pattern=pattern[1])


def _read_patterns(patterns: Iterable[intent_pb2.FilterPattern]) -> tuple[Pattern, ...]:
    return tuple((_NAME_BY_KIND[each.kind], each.pattern) for each in patterns)
