"""Preferred activities and cross-profile filters, as `package-restrictions.xml` has them."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from systemserver_protos import intent_pb2
from systemserver_protos.intent_pb2 import FilterAuthority, FilterPattern, IntentFilter
from systemserver_services.api import IllegalArgumentError
from systemserver_services.api.app_intents import short_name, split_component
from systemserver_services.api.formats.xml_files import (
    int_attribute,
    require_storable,
    text_attribute,
)
from systemserver_services.api.formats.xml_reading import fault_in
from systemserver_services.package.routes import CrossProfileFilter, PreferredActivity, Routes

Route = PreferredActivity | CrossProfileFilter

_PREFERRED = "preferred-activities"
_PERSISTENT = "persistent-preferred-activities"
_CROSS_PROFILE = "crossProfile-intent-filters"
_TAGS = (_PREFERRED, _PERSISTENT, _CROSS_PROFILE)
EMPTY_SECTIONS = tuple(Element(tag) for tag in _TAGS)

_PATTERN_KINDS = {
    "literal": intent_pb2.PATTERN_KIND_LITERAL,
    "prefix": intent_pb2.PATTERN_KIND_PREFIX,
    "suffix": intent_pb2.PATTERN_KIND_SUFFIX,
    "sglob": intent_pb2.PATTERN_KIND_SIMPLE_GLOB,
    "aglob": intent_pb2.PATTERN_KIND_ADVANCED_GLOB,
}
_PATTERN_NAMES = {kind: name for name, kind in _PATTERN_KINDS.items()}


def read_routes(sections: Sequence[Element]) -> Routes:
    found = [_route(each.tag, item) for each in sections if each.tag in _TAGS for item in each]
    return Routes(
        tuple(route for route in found if isinstance(route, PreferredActivity)),
        tuple(route for route in found if isinstance(route, CrossProfileFilter)),
    )


def with_routes(sections: Sequence[Element], routes: Routes) -> tuple[Element, ...]:
    """A route that stays keeps its element, with whatever else Android wrote there."""
    rebuilt = []
    for tag in _TAGS:
        old = [(_route(tag, item), item) for each in sections if each.tag == tag for item in each]
        section = Element(tag)
        section.extend([item for route, item in old if route is None])
        wanted: tuple[Route, ...] = (*routes.preferred, *routes.cross_profile)
        for route in (each for each in wanted if _section_of(each) == tag):
            kept = next((item for known, item in old if known == route), None)
            section.append(_item(route) if kept is None else kept)
        rebuilt.append(section)
    return (*rebuilt, *(each for each in sections if each.tag not in _TAGS))


def _section_of(route: Route) -> str:
    if isinstance(route, CrossProfileFilter):
        return _CROSS_PROFILE
    return _PERSISTENT if route.is_persistent else _PREFERRED


def _route(section: str, item: Element) -> Route | None:
    # With always="false" it is only the last choice, which decides nothing.
    if item.tag != "item" or item.get("always") == "false":
        return None
    intent_filter = _read_filter(next(item.iterfind("filter"), Element("filter")))
    if section == _CROSS_PROFILE:
        return CrossProfileFilter(
            int_attribute(item, "targetUserId"),
            intent_filter,
            int_attribute(item, "flags", 0),
            item.get("ownerPackage", ""),
            int_attribute(item, "accessControl", 0),
        )
    try:
        package, component = split_component(text_attribute(item, "name"))
    except IllegalArgumentError as error:
        raise fault_in(item, str(error)) from None
    return PreferredActivity(package, component, intent_filter, section == _PERSISTENT)


def _item(route: Route) -> Element:
    item = Element("item")
    if isinstance(route, CrossProfileFilter):
        item.set("targetUserId", f"{route.target_user_id:d}")
        item.set("flags", f"{route.flags:d}")
        item.set("ownerPackage", route.owner_package)
        item.set("accessControl", f"{route.access_level:d}")
    else:
        item.set("name", short_name(route.package, route.component))
        item.set("set-by-dpm" if route.is_persistent else "always", "true")
    item.append(_filter_element(route.filter))
    for element in item.iter():
        for text in element.attrib.values():
            require_storable("an intent filter", text)
    return item


def _read_filter(element: Element) -> IntentFilter:
    def names(*tags: str) -> list[str]:
        return [text_attribute(child, "name") for child in element if child.tag in tags]

    def patterns(tag: str) -> list[FilterPattern]:
        pairs = (pair for child in element.iterfind(tag) for pair in child.items())
        known = ((name, text) for name, text in pairs if name in _PATTERN_KINDS)
        return [FilterPattern(kind=_PATTERN_KINDS[name], pattern=text) for name, text in known]

    return IntentFilter(
        actions=names("action"),
        categories=names("cat"),
        mime_types=[name if "/" in name else f"{name}/*" for name in names("type", "staticType")],
        schemes=names("scheme"),
        authorities=[
            FilterAuthority(
                host=text_attribute(each, "host"),
                port=int_attribute(each, "port") if "port" in each.attrib else None,
            )
            for each in element.iterfind("auth")
        ],
        paths=patterns("path"),
        scheme_specific_parts=patterns("ssp"),
        priority=int_attribute(element, "priority", 0),
    )


def _filter_element(source: IntentFilter) -> Element:
    element = Element("filter", {"priority": str(source.priority)} if source.priority else {})
    for tag, names in (
        ("action", source.actions),
        ("cat", source.categories),
        ("staticType", source.mime_types),
        ("scheme", source.schemes),
    ):
        element.extend([Element(tag, name=name) for name in names])
    for authority in source.authorities:
        port = {"port": str(authority.port)} if authority.HasField("port") else {}
        SubElement(element, "auth", {"host": authority.host, **port})
    for tag, patterns in (("ssp", source.scheme_specific_parts), ("path", source.paths)):
        for each in patterns:
            SubElement(element, tag, {_PATTERN_NAMES.get(each.kind, "literal"): each.pattern})
    return element
