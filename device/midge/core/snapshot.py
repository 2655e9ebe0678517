"""A state as bytes. The layout is in docs/formats.md."""

import struct
from array import array

from .checksum import crc32

if False:
    from typing import Any

    from .state import State

MAGIC = b"MDGS"
VERSION = 1
WITH_EXTRAS = 2  # the version of extras/storage.py. Without extras, every release can read it.
BOOL, INT, FLOAT, FLOATS, BYTES = "?ifFB"


def pack(algorithm: str, s: "State", extras: "Any") -> bytes:
    real = "d" if len(bytes(s.low[:1])) == 8 else "f"
    data = bytearray(MAGIC + bytes((VERSION, ord(real))) + _text(algorithm))
    for name, _, value in fields(s):
        data += _text(name)
        if isinstance(value, array):
            kind = BYTES if name == "scale" else FLOATS
            data += kind.encode() + struct.pack("<I", len(value)) + bytes(value)
        elif isinstance(value, bool):
            data += BOOL.encode() + bytes((int(value),))
        elif isinstance(value, int):
            data += INT.encode() + struct.pack("<q", value)
        else:
            data += FLOAT.encode() + struct.pack("<" + real, value)
    data += struct.pack("<I", crc32(data))
    return extras.around(bytes(data)) if extras else bytes(data)


def fields(s: "State") -> "list[tuple[str, str, Any]]":
    """Stored name, name and value, in that order. A vector with several names comes only once."""
    pairs = renamed_fields()
    fields: list[tuple[str, str, Any]] = []
    for stored, name in sorted((_stored_name(name, pairs), name) for name in s.__dict__):
        value = getattr(s, name)
        if not (isinstance(value, array) and any(value is field[2] for field in fields)):
            fields.append((stored, name, value))
    return fields


def renamed_fields() -> str:
    """They keep their stored names, so releases can read each other's. The linker adds its own."""
    return " alpha=pulls sigma=doubt "


def field_name(stored: str, pairs: str) -> str:
    end = pairs.find("=" + stored + " ")
    return stored if end < 0 else pairs[pairs.rfind(" ", 0, end) + 1 : end]


def _stored_name(name: str, pairs: str) -> str:
    start = pairs.find(" " + name + "=") + 1
    return pairs[start + len(name) + 1 : pairs.find(" ", start)] if start else name


def _text(text: str) -> bytes:
    return bytes((len(text),)) + text.encode()
