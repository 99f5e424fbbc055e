"""Reading ABX, the binary XML that Android has written since 12."""

import base64
import struct
from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder

from systemserver_services.api.formats.text_files import TextError
from systemserver_services.api.formats.xml_reading import CHARACTERS_MAX, DEPTH_MAX, ELEMENTS_MAX

MAGIC = b"ABX\0"

START_DOCUMENT, END_DOCUMENT, START_TAG, END_TAG, TEXT, CDATA, ENTITY, WHITESPACE = range(8)
INSTRUCTION, COMMENT, DOCTYPE, ATTRIBUTE = 8, 9, 10, 15
NULL, STRING, INTERNED = 1, 2, 3
_NEW_IN_POOL = 0xFFFF
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": '"'}


def parse_abx(content: bytes, trailer: str | None = None) -> Element:
    """Values become the text that their twin in text XML has. Raises `TextError`.

    `trailer` is the tag of an element that may follow the root, and is passed over.
    """
    return _Reader(content, trailer).read()


class _Reader:
    def __init__(self, content: bytes, trailer: str | None) -> None:
        self._content = content
        self._trailer = trailer
        self._position = self._token_position = 0
        self._pool: list[str] = []
        self._builder = TreeBuilder()
        self._open: list[Element] = []
        self._root: Element | None = None
        self._takes_attributes = False
        self._characters = self._elements = 0
        self._value_readers: dict[int, Callable[[], str]] = {
            NULL: lambda: "",
            STRING: self._string,
            INTERNED: self._interned,
            4: lambda: self._take(self._number(">H")).hex(),
            5: lambda: base64.b64encode(self._take(self._number(">H"))).decode(),
            6: lambda: str(self._number(">i")),
            7: lambda: f"{self._number('>i'):x}",
            8: lambda: str(self._number(">q")),
            9: lambda: f"{self._number('>q'):x}",
            10: lambda: _shortest_float(self._take(4)),
            11: lambda: repr(struct.unpack(">d", self._take(8))[0]),
            12: lambda: "true",
            13: lambda: "false",
        }

    def read(self) -> Element:
        if self._take(len(MAGIC)) != MAGIC:
            raise self._fault("it is not ABX")
        while self._position < len(self._content):
            self._token_position = self._position
            kind, event = divmod(self._take(1)[0], 16)
            if event == END_DOCUMENT:
                break
            if kind not in self._value_readers:
                raise self._fault(f"{kind} is no type of value")
            self._take_event(event, kind)
        if self._open or self._root is None:
            raise self._fault("it ends before its root element does")
        return self._builder.close()

    def _take_event(self, event: int, kind: int) -> None:
        if event == ATTRIBUTE:
            if not self._takes_attributes:
                raise self._fault("an attribute follows no start tag")
            name = self._counted(self._interned())
            self._open[-1].set(name, self._counted(self._value_readers[kind]()))
            return
        self._takes_attributes = event == START_TAG
        value = self._counted(self._value_readers[kind]())
        if event == START_TAG and value == self._trailer and not self._open:
            self._position = len(self._content)
        elif event == START_TAG:
            self._start(value)
        elif event == END_TAG:
            if not self._open or self._open.pop().tag != value:
                raise self._fault(f"</{value[:50]}> closes nothing of that name")
            self._builder.end(value)
        elif event in (TEXT, CDATA, WHITESPACE, ENTITY):
            if self._open:
                self._builder.data(self._expanded(value) if event == ENTITY else value)
        elif event not in (START_DOCUMENT, INSTRUCTION, COMMENT, DOCTYPE):
            raise self._fault(f"{event} is no kind of token")

    def _start(self, tag: str) -> None:
        self._elements += 1
        if self._root is not None and not self._open:
            raise self._fault("it has a second root element")
        if len(self._open) >= DEPTH_MAX or self._elements > ELEMENTS_MAX:
            raise self._fault(f"it is over {DEPTH_MAX} elements deep, or has over {ELEMENTS_MAX}")
        self._open.append(self._builder.start(tag, {}))
        self._root = self._open[0]

    def _expanded(self, entity: str) -> str:
        number = entity.removeprefix("#")
        if entity != number and number.isascii() and number.isdecimal() and len(number) < 6:
            return chr(int(number))
        if entity not in _ENTITIES:
            raise self._fault(f"it uses the entity {entity[:50]!r}, and none is expanded")
        return _ENTITIES[entity]

    def _counted(self, text: str) -> str:
        """A pooled string costs the file two bytes each time, however long it is."""
        self._characters += len(text) + 1
        if self._characters > CHARACTERS_MAX:
            raise self._fault(f"it comes to more than {CHARACTERS_MAX} characters")
        return text

    def _interned(self) -> str:
        index = self._number(">H")
        if index == _NEW_IN_POOL:
            self._pool.append(self._string())
            return self._pool[-1]
        if index >= len(self._pool):
            raise self._fault(f"it refers to pooled string {index}, of {len(self._pool)}")
        return self._pool[index]

    def _string(self) -> str:
        """Java's modified UTF-8 has two bytes for NUL, and a pair of surrogates above U+FFFF."""
        raw = self._take(self._number(">H")).replace(b"\xc0\x80", b"\0")
        try:
            halves = raw.decode(errors="surrogatepass").encode("utf-16", errors="surrogatepass")
        except UnicodeDecodeError:
            raise self._fault("a string is not UTF-8") from None
        return halves.decode("utf-16", errors="replace")

    def _number(self, layout: str) -> int:
        number: int = struct.unpack(layout, self._take(struct.calcsize(layout)))[0]
        return number

    def _take(self, count: int) -> bytes:
        taken = self._content[self._position : self._position + count]
        if len(taken) < count:
            raise self._fault("it is cut short")
        self._position += count
        return taken

    def _fault(self, fault: str) -> TextError:
        return TextError(f"byte {self._token_position}: {fault}")


def _shortest_float(raw: bytes) -> str:
    """As a double, the float 0.3 would print as 0.30000001192092896."""
    (value,) = struct.unpack(">f", raw)
    for digits in range(1, 10):
        rounded = float(f"{value:.{digits}g}")
        if abs(rounded) <= 3.4028235e38 and struct.pack(">f", rounded) == raw:
            return repr(rounded)
    return repr(value)
