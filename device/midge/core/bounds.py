"""Check the user's bounds and starting point, and store them in the state."""

from array import array
from math import log

from .checks import is_sequence, number, whole
from .floats import REAL

if False:
    from collections.abc import Sequence
    from typing import Any

    from .state import State, Vector

SCALES = ("linear", "log", "int")


def vector(size: int, fill: float = 0.0) -> "Vector":
    numbers: Vector = array(REAL, range(size))  # copying a list would take twice the heap
    for i in range(size):
        numbers[i] = fill
    return numbers


def is_basic(bounds: "Any") -> bool:
    """Whether the gate takes each variable as it is. If not, see setup/scales.py."""
    try:
        if is_sequence(bounds) and len(bounds) <= 10000:
            for i in range(len(bounds)):
                _parse_bound(bounds[i])
    except ValueError:
        return False
    return True


def store_bounds(s: "State", bounds: "Sequence[Sequence[Any]]") -> None:
    if not is_sequence(bounds):
        raise ValueError("bounds must be a list of (low, high), not %r" % (bounds,))
    s.size = whole(len(bounds), "the number of variables", 1, 10000)
    s.low = vector(s.size)
    s.high = vector(s.size)
    s.scale = array("B", bytes(s.size))
    free = 0
    for i in range(s.size):
        try:
            s.low[i], s.high[i], s.scale[i] = _parse_bound(bounds[i])
        except ValueError as error:
            raise ValueError("bounds[%d] = %r: %s" % (i, bounds[i], error))
        free += s.low[i] < s.high[i]
    s.n = max(1, int(free))  # with all variables fixed, the algorithm moves an unused one
    s.plain = free == s.size and not any(s.scale)


def store_start(s: "State", x0: "Sequence[float] | None") -> None:
    s.has_x0 = x0 is not None
    s.x0 = vector(s.size if s.has_x0 else 0)
    s.origin = vector(s.n if s.has_x0 else 0)
    s.span = s.x0[:0]
    if x0 is None:
        if s.plain:
            _simplify(s)
        return
    if not is_sequence(x0) or len(x0) != s.size:
        raise ValueError("x0 must be a list of %d numbers, not %r" % (s.size, x0))
    s.plain = False
    free = 0
    for i in range(s.size):
        low, high, scale = s.low[i], s.high[i], SCALES[s.scale[i]]
        what = "x0[%d] of the start" % i
        if scale == "int":
            whole(x0[i], what, int(low), int(high))
        s.x0[i] = value = number(x0[i], what)
        if not low <= value <= high:
            raise ValueError("%s must be from %r to %r, not %r" % (what, low, high, x0[i]))
        if low < high:
            if scale == "int":  # the middle of the stretch that rounds to it
                low, high = low - 0.5, high + 0.5
            elif scale == "log":
                low, high, value = log(low), log(high), log(value)
            s.origin[free] = (value - low) / (high - low) if low < high else 0.5
            free += 1


def _simplify(s: "State") -> None:
    """Trade `high` for a `span` that rounding cannot carry past it, so trials need no clamp."""
    s.span, s.high = s.high, s.span
    s.scale = array("B")
    for i in range(s.size):
        low, high = s.low[i], s.span[i]
        span = high - low
        cut = 1e-17
        while low + span > high:
            cut *= 2.0
            span -= span * cut
        s.span[i] = span


def _parse_bound(bound: "Sequence[Any]") -> "tuple[float, float, int]":
    if not is_sequence(bound) or not 2 <= len(bound) <= 3:
        raise ValueError("a variable must be (low, high) or (low, high, scale)")
    scale = str(bound[2]).lower() if len(bound) == 3 else "linear"
    low, high = (number(bound[end], "each of the bounds") for end in (0, 1))
    if scale not in SCALES:
        raise ValueError('the scale must be "linear", "log" or "int", or "log-int" or "step"')
    if low > high:
        raise ValueError("low must not be above high")
    if scale == "log" and low <= 0.0:
        raise ValueError("a log scale needs bounds above 0")
    if scale == "int":  # float32 holds these, and the halves between them
        for end in (low, high):
            whole(end, "each of the bounds", -4000000, 4000000)
    number(high - low, "the span high - low")
    return low, high, SCALES.index(scale)
