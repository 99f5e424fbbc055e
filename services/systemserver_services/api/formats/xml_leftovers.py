"""Keeping what a reader does not know of a file, so that its writer can put that back."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from systemserver_services.api.formats.xml_files import parse_xml, serialize_xml


@dataclass(frozen=True)
class Known:
    """What a reader makes use of in an element."""

    attributes: Collection[str] = ()
    children: Mapping[str, "Known"] = field(default_factory=dict)
    # The attribute that tells it from its siblings of the same tag.
    key: str | None = None


def leftovers(root: Element, known: Known) -> str:
    """All else, as XML. Empty if there is nothing."""
    rest = _unknown_part(root, known)
    return "" if rest is None else serialize_xml(rest).decode()


def put_back(root: Element, kept: str, known: Known) -> None:
    if kept:
        _merge(root, parse_xml(kept.encode(), root.tag), known)


def _unknown_part(element: Element, known: Known) -> Element | None:
    rest = Element(element.tag, {k: v for k, v in element.items() if k not in known.attributes})
    for child in element:
        inner = known.children.get(child.tag)
        if (part := child if inner is None else _unknown_part(child, inner)) is not None:
            rest.append(part)
    if not rest.attrib and not len(rest):
        return None
    if known.key is not None and known.key in element.attrib:
        rest.set(known.key, element.attrib[known.key])
    return rest


def _merge(element: Element, rest: Element, known: Known) -> None:
    for name, value in rest.items():
        element.attrib.setdefault(name, value)
    for child in rest:
        inner = known.children.get(child.tag)
        twins = [] if inner is None else element.findall(child.tag)
        if inner is not None and inner.key is not None:
            # If there is no twin, what it was said of has gone.
            for twin in (each for each in twins if each.get(inner.key) == child.get(inner.key)):
                _merge(twin, child, inner)
        elif inner is not None and twins:
            _merge(twins[0], child, inner)
        else:
            element.append(child)
