"""Reading and writing Android's XML files."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.sax.saxutils import escape

from systemserver_binder.errors import DiskError, IllegalArgumentError

DECLARATION = "<?xml version='1.0' encoding='utf-8' standalone='yes' ?>"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# A parser would turn the raw characters into spaces or plain newlines.
_TEXT_ESCAPES = {"\r": "&#13;"}
_ATTRIBUTE_ESCAPES = {'"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}


class DamagedFileError(DiskError):
    """A stored file makes no sense. It is left as it is."""

    def __init__(self, path: str, fault: str) -> None:
        super().__init__(f"/{path} is damaged ({fault}); repair it or restore a copy")


def require_storable(what: str, text: str) -> None:
    if found := _NOT_IN_XML.search(text):
        raise IllegalArgumentError(f"{what} cannot hold the character U+{ord(found[0]):04X}")


def parse_xml(path: str, content: bytes, root_tag: str) -> Element:
    try:
        root = fromstring(content)
    except ParseError as error:
        raise DamagedFileError(path, str(error)) from error
    if root.tag != root_tag:
        raise DamagedFileError(path, f"its root is <{root.tag}>, not <{root_tag}>")
    return root


def int_attribute(path: str, element: Element, name: str, default: int | None = None) -> int:
    text = element.get(name)
    if text is None and default is not None:
        return default
    try:
        return int(text or "")
    except ValueError:
        fault = f"has no {name}" if text is None else f"has {name}={text!r}, which is no number"
        raise DamagedFileError(path, f"<{element.tag}> {fault}") from None


def serialize_xml(root: Element) -> bytes:
    """As Android's text serializer would write it."""
    return "\n".join([DECLARATION, *_lines(root, ""), ""]).encode()


def _lines(element: Element, indent: str) -> Iterator[str]:
    pairs = (f' {name}="{escape(value, _ATTRIBUTE_ESCAPES)}"' for name, value in element.items())
    start = f"{indent}<{element.tag}{''.join(pairs)}"
    if len(element):
        yield f"{start}>"
        for child in element:
            yield from _lines(child, f"{indent}    ")
        yield f"{indent}</{element.tag}>"
    elif element.text is not None:
        yield f"{start}>{escape(element.text, _TEXT_ESCAPES)}</{element.tag}>"
    else:
        yield f"{start} />"
