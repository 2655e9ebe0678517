"""JSON in which floats stay exact, as on a board they otherwise would not.

A float goes as the 16 hexadecimal digits of its double, so text is marked by a leading quote.
"""

import json
import struct
import sys
from binascii import hexlify, unhexlify

if False:
    from typing import Any


def to_json(data: "Any") -> bytes:
    # MicroPython would read an escaped emoji as two halves, and escapes none itself.
    how: Any = {} if sys.implementation.name == "micropython" else {"ensure_ascii": False}
    return json.dumps(encoded(data), **how).encode()


def from_json(line: "Any") -> "Any":
    return decoded(json.loads(bytes(line).decode()))


def encoded(data: "Any") -> "Any":
    if isinstance(data, dict):
        return {name: encoded(item) for name, item in data.items()}
    if isinstance(data, (list, tuple)):
        return [encoded(item) for item in data]
    if isinstance(data, float):
        return hexlify(struct.pack(">d", data)).decode()
    return "'" + data if isinstance(data, str) else data


def decoded(data: "Any") -> "Any":
    if isinstance(data, dict):
        return {name: decoded(item) for name, item in data.items()}
    if isinstance(data, list):
        return [decoded(item) for item in data]
    if not isinstance(data, str):
        return data
    if data.startswith("'"):
        return data[1:]
    if len(data) != 16:
        raise ValueError("%r is neither a float nor text" % data[:40])
    return struct.unpack(">d", unhexlify(data))[0]
