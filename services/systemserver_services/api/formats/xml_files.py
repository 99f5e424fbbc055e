"""Reading and writing Android's XML files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from xml.etree.ElementTree import Element

from systemserver_binder.errors import DiskError, IllegalArgumentError
from systemserver_services.api.formats import abx
from systemserver_services.api.formats.text_files import TextError, decode_text
from systemserver_services.api.formats.xml_reading import fault_in, parse_text, require_root

DECLARATION = "<?xml version='1.0' encoding='utf-8' standalone='yes' ?>"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]")
# `xml.sax.saxutils` has this too, but imports urllib. A parser would turn a raw tab or line end
# into a space or a plain newline.
_ALWAYS_ESCAPED = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_TEXT_ESCAPES = str.maketrans(_ALWAYS_ESCAPED)
_ATTRIBUTE_ESCAPES = str.maketrans(_ALWAYS_ESCAPED | {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


class DamagedFileError(DiskError):
    """A stored file makes no sense. It is left as it is."""

    def __init__(self, path: str, fault: str) -> None:
        super().__init__(f"/{path} is damaged ({fault}); repair it or restore a copy")


class NewerFileError(DiskError):
    def __init__(self, path: str, version: int) -> None:
        super().__init__(f"/{path} has version {version}; upgrade systemserver to open it")


def require_storable(what: str, text: str) -> None:
    if found := _NOT_IN_XML.search(text):
        raise IllegalArgumentError(f"{what} cannot hold the character U+{ord(found[0]):04X}")


@contextmanager
def reading(path: str) -> Iterator[None]:
    """Names the file in any fault that the block finds in its content."""
    try:
        yield
    except TextError as error:
        raise DamagedFileError(path, str(error)) from error


def make_storable(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def parse_xml(content: bytes, root_tag: str, *, trailer: str | None = None) -> Element:
    """Text or ABX. `trailer` is the tag of an empty element that may follow the root."""
    if content.startswith(abx.MAGIC):
        return require_root(abx.parse_abx(content, trailer), root_tag)
    text = decode_text(content)
    if trailer is not None:
        text = re.sub(rf"<{re.escape(trailer)}\s*/>\s*\Z", "", text)
    return parse_text(text, root_tag)


def int_attribute(
    element: Element, name: str, default: int | None = None, *, bits: int = 32, base: int = 10
) -> int:
    text = element.get(name)
    if text is None and default is not None:
        return default
    # Android writes no "0x", but write-ups do, and people copy them.
    base = 16 if (text or "").strip().lower().startswith("0x") else base
    with suppress(ValueError):
        if -(2 ** (bits - 1)) <= (number := int(text or "", base)) < 2 ** (bits - 1):
            return number
    fault = f"has no {name}" if text is None else f"has {name}={text[:50]!r}, which is no number"
    raise fault_in(element, f"<{element.tag}> {fault}")


def bool_attribute(element: Element, name: str) -> bool:
    """False if it is absent."""
    text = element.get(name, "false").strip().lower()
    if text not in ("true", "false"):
        raise fault_in(element, f"<{element.tag}> has {name}={text[:50]!r}, not true or false")
    return text == "true"


def text_attribute(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise fault_in(element, f"<{element.tag}> has no {name}")
    return element.attrib[name]


def serialize_xml(root: Element) -> bytes:
    """As Android's text serializer would write it."""
    return "\n".join([DECLARATION, *_lines(root, ""), ""]).encode()


def _lines(element: Element, indent: str) -> Iterator[str]:
    pairs = (f' {name}="{value.translate(_ATTRIBUTE_ESCAPES)}"' for name, value in element.items())
    start = f"{indent}<{element.tag}{''.join(pairs)}"
    if len(element) and _has_words(element):
        # Indenting would change the text.
        inside = "".join("".join(_lines(child, "")) + _escaped(child.tail) for child in element)
        yield f"{start}>{_escaped(element.text)}{inside}</{element.tag}>"
    elif len(element):
        yield f"{start}>"
        for child in element:
            yield from _lines(child, f"{indent}    ")
        yield f"{indent}</{element.tag}>"
    elif element.text is not None:
        yield f"{start}>{_escaped(element.text)}</{element.tag}>"
    else:
        yield f"{start} />"


def _has_words(element: Element) -> bool:
    return any(text and text.strip() for text in (element.text, *(child.tail for child in element)))


def _escaped(text: str | None) -> str:
    return (text or "").translate(_TEXT_ESCAPES)
