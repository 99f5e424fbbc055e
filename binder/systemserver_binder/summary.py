"""A message as the trace shows it: short, and without secrets."""

import functools
from collections.abc import Callable
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.message import Message

TEXT_CHARACTERS_MAX = 200
LIST_ITEMS_MAX = 32

_Converter = Callable[[Any], object]


def summarize(message: Message) -> dict[str, object]:
    """Leaves out `debug_redact` fields, and empty ones other than numbers."""
    summary: dict[str, object] = {}
    for name, has_presence, always_shown, convert in _plan(message.DESCRIPTOR):
        if has_presence and not message.HasField(name):
            continue
        value = getattr(message, name)
        if always_shown or value:
            summary[name] = convert(value) if convert else value
    return summary


@functools.cache
def _plan(descriptor: Descriptor) -> list[tuple[str, bool, bool, _Converter | None]]:
    return [
        (field.name, field.has_presence, _is_always_shown(field), _converter(field))
        for field in descriptor.fields
        if not field.GetOptions().debug_redact
    ]


def _is_always_shown(field: FieldDescriptor) -> bool:
    # Zero is a user id, so it cannot be taken for "nothing".
    is_number = field.cpp_type not in (field.CPPTYPE_STRING, field.CPPTYPE_BOOL)
    return field.has_presence or (is_number and not field.is_repeated)


def _converter(field: FieldDescriptor) -> _Converter | None:
    if field.message_type is not None and field.message_type.GetOptions().map_entry:
        return lambda entries: f"{len(entries)} entries"
    by_type: dict[int, _Converter] = {
        field.TYPE_MESSAGE: summarize,
        field.TYPE_STRING: _shorten,
        field.TYPE_BYTES: lambda content: f"{len(content)} bytes",
    }
    convert = by_type.get(field.type)
    if field.is_repeated:
        return functools.partial(_summarize_list, convert)
    return convert


def _summarize_list(convert: _Converter | None, items: Any) -> list[object]:
    shown = [convert(item) if convert else item for item in items[:LIST_ITEMS_MAX]]
    if len(items) > LIST_ITEMS_MAX:
        shown.append(f"and {len(items) - LIST_ITEMS_MAX} more")
    return shown


def _shorten(text: str) -> str:
    return text if len(text) <= TEXT_CHARACTERS_MAX else f"{text[:TEXT_CHARACTERS_MAX]}..."
