"""The `add` request. See docs/protocol.md."""

import struct

from ..core.floats import REAL
from .words import real

if False:
    from typing import Any


def add(opt: "Any", data: "Any", words: "list[str]") -> "str | None":
    """`data` holds the values, and `words` the cost and any violation. Return an error, if any."""
    s = opt._state
    if len(data) != s.size * struct.calcsize(REAL):
        return "error lost the values are gone"
    x = list(struct.unpack(">%d%s" % (s.size, REAL), data))
    if opt._extras and opt._extras.space:
        for i in range(s.size):
            if opt._extras.space.forms[i] and not s.low[i] <= x[i] <= s.high[i]:
                raise ValueError("x[%d] is out of its range" % i)
        x = opt._extras.space.outward([int(v) if k == 2 else v for v, k in zip(x, s.scale)])
    opt.add(x, *map(real, words))
    return None
