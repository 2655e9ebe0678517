"""Undo what a board's 32-bit floats do to the numbers that a user has stated."""

import struct
from collections.abc import Iterable

LARGEST = 3.4028234e38


def shortest(value: float) -> float:
    """The shortest decimal that stands for this float32: 0.1, not 0.10000000149."""
    import numpy as np

    return float(str(np.float32(value)))


def as_stated(value: float, low: float, high: float, others: Iterable[float | None]) -> float:
    """A value inside the bounds. A rounded bound, or one of `others`, comes back exactly."""
    for stated in (*others, low, high):
        if stated is not None and _stands_for(value, stated):
            return stated
    return min(max(value, low), high)


def _stands_for(value: float, stated: float) -> bool:
    if value == stated or max(abs(value), abs(stated)) > LARGEST:
        return value == stated
    [rounded] = struct.unpack("f", struct.pack("f", stated))
    return bool(
        value == rounded
        or (abs(value - rounded) <= 1e-7 * abs(rounded) and value == shortest(rounded))
    )
