"""A manifest's attributes and intent filters, read without the build that would complete them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from xml.etree.ElementTree import Element

from systemserver_protos import intent_pb2
from systemserver_protos.intent_pb2 import FilterAuthority, FilterPattern, IntentFilter
from systemserver_services.api.formats.xml_files import int_attribute, text_attribute
from systemserver_services.api.formats.xml_reading import fault_in

APPLICATION_ID = "${applicationId}"

_PREFIXES_BY_NAMESPACE = {
    "http://schemas.android.com/apk/res/android": "android",
    "http://schemas.android.com/tools": "tools",
}
_PATTERN_KINDS = {
    "": intent_pb2.PATTERN_KIND_LITERAL,
    "Prefix": intent_pb2.PATTERN_KIND_PREFIX,
    "Suffix": intent_pb2.PATTERN_KIND_SUFFIX,
    "Pattern": intent_pb2.PATTERN_KIND_SIMPLE_GLOB,
    "AdvancedPattern": intent_pb2.PATTERN_KIND_ADVANCED_GLOB,
}


def normalize(element: Element, package: str, outer: Mapping[str, str] | None = None) -> None:
    """Gives namespaces their usual prefixes, and does what the build does to a lone manifest."""
    prefixes = dict(outer or {})
    for name, value in element.items():
        if name.startswith("xmlns:"):
            usual = _PREFIXES_BY_NAMESPACE.get(value.strip(), "other")
            prefixes[name.removeprefix("xmlns:")] = usual
    attributes = {}
    for name, value in element.items():
        prefix, colon, rest = name.partition(":")
        usual = f"{prefixes.get(prefix, prefix)}:{rest}" if colon else name
        attributes[usual] = value.strip().replace(APPLICATION_ID, package)
    element.attrib = attributes
    for child in element:
        normalize(child, package, prefixes)
    element[:] = [each for each in element if each.get("tools:node") not in ("remove", "removeAll")]


def label(element: Element, default: str) -> str:
    return _literal(element, "label") or default


def boolean(element: Element, name: str, default: bool) -> bool:
    text = _literal(element, name)
    if text is None:
        return default
    if text.lower() not in ("true", "false"):
        raise fault_in(element, f"android:{name}={text[:50]!r} is neither true nor false")
    return text.lower() == "true"


def number(element: Element, name: str, default: int) -> int:
    is_given = _literal(element, name) is not None
    return int_attribute(element, f"android:{name}") if is_given else default


def intent_filter(element: Element) -> IntentFilter:
    def names(tag: str) -> Iterable[str]:
        return dict.fromkeys(text_attribute(each, "android:name") for each in element.findall(tag))

    def data_values(name: str) -> Iterable[str]:
        return dict.fromkeys(filter(None, (each.get(f"android:{name}") for each in data)))

    data = element.findall("data")
    for each in data:
        if not re.fullmatch(r"[^/]+/.+", mime_type := _literal(each, "mimeType") or "*/*"):
            raise fault_in(each, f"{mime_type[:50]!r} is not a MIME type, such as image/*")
    return IntentFilter(
        actions=names("action"),
        categories=names("category"),
        schemes=data_values("scheme"),
        mime_types=data_values("mimeType"),
        authorities=[_authority(each) for each in data if each.get("android:host")],
        paths=_patterns(data, "path"),
        scheme_specific_parts=_patterns(data, "ssp"),
        priority=number(element, "priority", 0),
    )


def _authority(data: Element) -> FilterAuthority:
    port = number(data, "port", -1)
    return FilterAuthority(host=data.attrib["android:host"], port=None if port < 0 else port)


def _patterns(data: Iterable[Element], stem: str) -> Iterator[FilterPattern]:
    for element in data:
        for suffix, kind in _PATTERN_KINDS.items():
            if (pattern := element.get(f"android:{stem}{suffix}")) is not None:
                # The resource compiler takes one level of backslashes away.
                yield FilterPattern(kind=kind, pattern=re.sub(r"\\(.)", r"\1", pattern))


def _literal(element: Element, name: str) -> str | None:
    """None also for a resource or a placeholder, whose value only the build knows."""
    text = element.get(f"android:{name}")
    return None if text is None or text.startswith(("@", "?")) or "${" in text else text
