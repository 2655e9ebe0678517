"""Numbers as the protocol writes them."""

import struct
from binascii import unhexlify

from ..core.floats import REAL

if False:
    from typing import Any


def real(word: str) -> float:
    bits = unhexlify(word)
    if len(bits) != struct.calcsize(REAL):
        raise ValueError("a float has the wrong width")
    return struct.unpack(">" + REAL, bits)[0]


def reals(values: "Any") -> bytes:
    return struct.pack(">%d%s" % (len(values), REAL), *values)


def named_value(word: str) -> "tuple[str, Any]":
    name, kind, text = word.split(":")
    if kind == "t":
        return name, unhexlify(text).decode()
    return name, real(text) if kind == "f" else int(text) if kind == "i" else text
