"""Parsing text XML safely, into elements that know their lines."""

import functools
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from systemserver_services.api.formats.text_files import TextError

DEPTH_MAX = 64
CHARACTERS_MAX = 8 * 1024 * 1024
ELEMENTS_MAX = 200_000


class _Located(Element):
    line = 0


def fault_in(element: Element, fault: str) -> TextError:
    return TextError(f"line {element.line}: {fault}" if isinstance(element, _Located) else fault)


@functools.lru_cache(maxsize=1024)
def is_xml_name(name: str) -> bool:
    try:
        return _Reader(0).read(f"<{name}/>").tag == name
    except TextError:
        return False


def parse_text(text: str, *root_tags: str) -> Element:
    """Raises `TextError`. Prefixes stay part of a name, so that a rewrite keeps them."""
    if len(text) > CHARACTERS_MAX:
        raise TextError(f"it has more than {CHARACTERS_MAX} characters")
    # A declaration must come first, but people leave a blank line above it.
    document = text.lstrip()
    reader = _Reader(lines_skipped=text[: len(text) - len(document)].count("\n"))
    return require_root(reader.read(document), *root_tags)


def require_root(root: Element, *root_tags: str) -> Element:
    """With no tags, any root will do."""
    if root_tags and root.tag not in root_tags:
        raise fault_in(root, f"its root is <{root.tag[:50]}>, not <{root_tags[0]}>")
    return root


class _Reader:
    def __init__(self, lines_skipped: int) -> None:
        self._lines_skipped = lines_skipped
        self._depth = self._elements = 0
        self._builder = TreeBuilder(element_factory=_Located)
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._builder.data
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity
        # In such a document, an unknown entity in an attribute would vanish in silence.
        self._parser.NotStandaloneHandler = self._refuse_outside_declarations
        # A default for an attribute would be copied into every element.
        self._parser.specified_attributes = True

    def read(self, document: str) -> Element:
        try:
            self._parser.Parse(document.encode(errors="surrogatepass"), True)
        except expat.ExpatError as error:
            line = error.lineno + self._lines_skipped
            raise TextError(f"line {line}: {expat.ErrorString(error.code)}") from None
        return self._builder.close()

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > DEPTH_MAX:
            raise TextError(f"line {self._line}: elements are nested more than {DEPTH_MAX} deep")
        self._elements += 1
        if self._elements > ELEMENTS_MAX:
            raise TextError(f"line {self._line}: it has more than {ELEMENTS_MAX} elements")
        element = self._builder.start(tag, attributes)
        assert isinstance(element, _Located)
        element.line = self._line

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._builder.end(tag)

    def _refuse_outside_declarations(self) -> int:
        raise TextError(f"line {self._line}: its DOCTYPE may bring entities, and none is expanded")

    def _refuse_entity(self, name: str, *_declaration: object) -> None:
        raise TextError(f"line {self._line}: it has the entity {name!r}, and none is expanded")
