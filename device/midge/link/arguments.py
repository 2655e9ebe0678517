"""The arguments of an optimizer, from the data of a `new` request. See docs/protocol.md."""

import struct

from ..core.bounds import SCALES
from ..core.floats import REAL
from ..setup.unloading import unload
from .words import named_value

if False:
    from typing import Any

_VARIABLE = ">B" + 3 * REAL  # scale, low, high, start


def read_arguments(data: bytearray) -> "dict[str, Any]":
    try:
        arguments = _read(data)
    finally:
        unload()
    return arguments


def _read(data: bytearray) -> "dict[str, Any]":
    if data[:2] == b'{"':
        from ..core.exact import from_json

        return from_json(data)
    end = 0
    while data[end] != 10:  # a bytearray has no `index` on older firmware
        end += 1
    words = bytes(data[:end]).decode().split()
    bounds: list[Any] = []
    x0 = []
    for at in range(end + 1, len(data), struct.calcsize(_VARIABLE)):
        scale, low, high, start = struct.unpack_from(_VARIABLE, data, at)
        bound = (low, high, SCALES[scale])
        bounds.append(bounds[-1] if bounds and bounds[-1] == bound else bound)  # to save memory
        if start == start:  # NaN stands for none
            x0.append(start)
    return {
        "bounds": bounds,
        "algorithm": words[0],
        "budget": int(words[1]) or None,
        "x0": x0 or None,
        "seed": None if words[2] == "-" else int(words[2]),
        "noisy": words[3] == "1",
        "options": dict(named_value(word) for word in words[4:]),
    }
