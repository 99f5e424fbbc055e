"""Whether an intent passes a filter: Android's tests of action, categories and data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self
from urllib.parse import unquote

from systemserver_binder.errors import IllegalArgumentError
from systemserver_protos.intent_pb2 import FilterAuthority, FilterPattern, Intent, IntentFilter
from systemserver_services.api.path_patterns import check_pattern, pattern_matches

ACTION_MAIN = "android.intent.action.MAIN"
CATEGORY_DEFAULT = "android.intent.category.DEFAULT"
CATEGORY_LAUNCHER = "android.intent.category.LAUNCHER"

# A filter that names types and no scheme takes data from these.
_LOCAL_SCHEMES = ("", "content", "file")
# Any text is a URI to Android, which also keeps the scheme's case. `urlsplit` does neither.
_URI = re.compile(
    r"(?:(?P<scheme>[^:/?#]*):)?(?P<specific>(?://(?P<authority>[^/\\?#]*))?(?P<path>[^?#]*)[^#]*)"
)
_PORT = re.compile(r":([0-9]{0,9})\Z")


@dataclass(frozen=True)
class _Uri:
    scheme: str
    scheme_specific_part: str
    host: str | None
    port: int | None
    path: str

    @classmethod
    def parse(cls, text: str) -> Self:
        parts = _URI.match(text)
        assert parts is not None, "every part is optional"
        host = port = None
        if parts["authority"] is not None:
            host = parts["authority"].rpartition("@")[2]
            if found := _PORT.search(host):
                host, port = host[: found.start()], int(found[1]) if found[1] else None
            host = unquote(host)
        scheme = parts["scheme"] or ""
        return cls(scheme, unquote(parts["specific"]), host, port, unquote(parts["path"]))


def matches(filter: IntentFilter, intent: Intent) -> bool:
    """The intent's package and component play no part, and no category is implied."""
    return (
        _matches_action(filter, intent)
        and all(category in filter.categories for category in intent.categories)
        and _matches_data(filter, intent)
    )


def check_filter(filter: IntentFilter) -> None:
    """Refuses what Android's `IntentFilter` would."""
    for mime_type in filter.mime_types:
        base, _, subtype = mime_type.partition("/")
        if not base or not subtype:
            raise IllegalArgumentError(f"the MIME type {mime_type!r} is not TYPE/SUBTYPE")
    for pattern in (*filter.paths, *filter.scheme_specific_parts):
        check_pattern(pattern)


def _matches_action(filter: IntentFilter, intent: Intent) -> bool:
    if intent.action:
        return intent.action in filter.actions
    return bool(filter.actions) and bool(intent.data or intent.mime_type)


def _matches_data(filter: IntentFilter, intent: Intent) -> bool:
    if not filter.schemes and not filter.mime_types:
        return not intent.data and not intent.mime_type
    uri = _Uri.parse(intent.data)
    return _matches_uri(filter, uri) and _matches_type(filter.mime_types, intent.mime_type)


def _matches_uri(filter: IntentFilter, uri: _Uri) -> bool:
    # Hosts count only with a scheme, and paths only with a host.
    if not filter.schemes:
        return uri.scheme in _LOCAL_SCHEMES
    if uri.scheme not in filter.schemes:
        return False
    if _any_pattern(filter.scheme_specific_parts, uri.scheme_specific_part):
        return True
    if not filter.authorities:
        return not filter.scheme_specific_parts
    if not any(_matches_authority(authority, uri) for authority in filter.authorities):
        return False
    return not filter.paths or _any_pattern(filter.paths, uri.path)


def _matches_authority(authority: FilterAuthority, uri: _Uri) -> bool:
    if uri.host is None or (authority.HasField("port") and authority.port != uri.port):
        return False
    wanted, host = authority.host.lower(), uri.host.lower()
    return host.endswith(wanted[1:]) if wanted.startswith("*") else host == wanted


def _any_pattern(patterns: Iterable[FilterPattern], text: str) -> bool:
    return any(pattern_matches(pattern, text) for pattern in patterns)


def _matches_type(accepted: Sequence[str], mime_type: str) -> bool:
    if not accepted or not mime_type:
        return not accepted and not mime_type
    return any(_covers(each, mime_type) or _covers(mime_type, each) for each in accepted)


def _covers(wide: str, narrow: str) -> bool:
    return wide in (narrow, "*/*", f"{narrow.partition('/')[0]}/*")
