"""Bundles in XML: an app's restrictions, and a seed account's options."""

from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement

from systemserver_protos.restrictions_pb2 import Bundle, BundleArray, BundleEntry, StringArray
from systemserver_services.api import IllegalArgumentError
from systemserver_services.api.formats.xml_files import (
    int_attribute,
    parse_xml,
    require_storable,
    serialize_xml,
    text_attribute,
)
from systemserver_services.api.formats.xml_reading import fault_in
from systemserver_services.api.intents import ExtraValue

NESTING_MAX = 16
OPTION_TAGS = ("string", "boolean", "int", "long", "double")


def serialize_restrictions(bundle: Bundle) -> bytes:
    root = Element("restrictions")
    _add_entries(root, bundle, 1)
    return serialize_xml(root)


def parse_restrictions(content: bytes) -> Bundle:
    return read_bundle(parse_xml(content, "restrictions"))


def add_options(parent: Element, options: Mapping[str, ExtraValue]) -> None:
    """As a PersistableBundle."""
    for name, value in options.items():
        if isinstance(value, str):
            SubElement(parent, "string", name=name).text = value
        elif isinstance(value, bool):
            SubElement(parent, "boolean", name=name, value=str(value).lower())
        else:
            tag = "double" if isinstance(value, float) else "long"
            SubElement(parent, tag, name=name, value=str(value))


def read_options(elements: Iterable[Element]) -> dict[str, ExtraValue]:
    options: dict[str, ExtraValue] = {}
    for element in (each for each in elements if each.tag in OPTION_TAGS):
        name = text_attribute(element, "name")
        if element.tag == "string":
            options[name] = element.text or ""
        elif element.tag == "boolean":
            options[name] = element.get("value") == "true"
        elif element.tag in ("int", "long"):
            options[name] = int_attribute(element, "value", bits=64)
        elif element.tag == "double":
            options[name] = _number(element, text_attribute(element, "value"), float)
    return options


def _add_entries(parent: Element, bundle: Bundle, depth: int) -> None:
    if depth > NESTING_MAX:
        raise IllegalArgumentError(f"bundles can be nested {NESTING_MAX} deep at most")
    for entry in bundle.entries:
        element = SubElement(parent, "entry", key=_storable(entry.key))
        match entry.WhichOneof("value"):
            case "bool_value":
                element.set("type", "b")
                element.text = str(entry.bool_value).lower()
            case "int_value":
                element.set("type", "i")
                element.text = str(entry.int_value)
            case "strings":
                element.attrib |= {"type": "sa", "m": str(len(entry.strings.items))}
                for item in entry.strings.items:
                    SubElement(element, "value").text = _storable(item)
            case "bundle":
                element.set("type", "B")
                _add_entries(element, entry.bundle, depth + 1)
            case "bundles":
                element.set("type", "BA")
                for each in entry.bundles.items:
                    _add_entries(SubElement(element, "entry", type="B"), each, depth + 1)
            case _:
                element.set("type", "s")
                element.text = _storable(entry.string_value)


def read_bundle(parent: Element) -> Bundle:
    return Bundle(entries=map(_read_entry, parent.iterfind("entry")))


def _read_entry(element: Element) -> BundleEntry:
    key, text = text_attribute(element, "key"), element.text or ""
    match element.get("type"):
        case "b":
            return BundleEntry(key=key, bool_value=text.strip() == "true")
        case "i":
            number = int(_number(element, text, int))
            if not -(2**31) <= number < 2**31:
                raise fault_in(element, f"{number} does not fit an int")
            return BundleEntry(key=key, int_value=number)
        case "sa":
            items = [value.text or "" for value in element.iterfind("value")]
            return BundleEntry(key=key, strings=StringArray(items=items))
        case "B":
            return BundleEntry(key=key, bundle=read_bundle(element))
        case "BA":
            bundles = map(read_bundle, element.iterfind("entry"))
            return BundleEntry(key=key, bundles=BundleArray(items=bundles))
    return BundleEntry(key=key, string_value=text)


def _number(element: Element, text: str, kind: type[int] | type[float]) -> float:
    try:
        return kind(text)
    except ValueError:
        raise fault_in(
            element, f"<{element.tag}> holds {text[:50]!r}, which is no number"
        ) from None


def _storable(text: str) -> str:
    require_storable("an application restriction", text)
    return text
