"""Decoding a text file as people save it."""

import codecs
import re

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")


class TextError(ValueError):
    """A file's content is wrong. The message begins with the line, where that is known."""


def decode_text(content: bytes) -> str:
    """Goes by the byte-order mark, or an XML declaration, and else takes the text for UTF-8."""
    encoding = _encoding_of(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        # The offset counts in what the codec saw, which may lack the mark.
        seen = error.object
        line = seen[: error.start].decode(encoding, errors="replace").count("\n") + 1
        fault = f"byte {seen[error.start]:#04x} is not {encoding.removesuffix('-sig')}"
        raise TextError(f"line {line}: {fault}; save the file as UTF-8") from None
    except (LookupError, UnicodeError):
        raise TextError(f"line 1: unknown encoding {encoding!r}; save the file as UTF-8") from None


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # These files begin with an ASCII character, which in UTF-16 has a zero beside it.
    if content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    declared = _DECLARED.match(content)
    encoding = declared[1].decode().lower() if declared else "utf-8"
    # The declaration could be read as ASCII, so an editor has changed the file's encoding.
    return "utf-8" if encoding.startswith(("utf-16", "utf16", "utf-32")) else encoding
