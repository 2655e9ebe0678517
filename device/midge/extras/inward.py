"""From the user's values back to the gate's, and on to the unit box."""

from math import log

from ..core.checks import is_sequence, number, whole
from .space import value_of

if False:
    from collections.abc import Sequence
    from typing import Any

    from ..core.state import State

_OFF_STEP = 1e-3  # of a step, which rounding may account for
_FLOAT32_SLACK = 2e-7


def inward(forms: "list[Any]", x: "Sequence[Any]", name: str) -> "list[Any]":
    """Raise ValueError for a value that its form cannot take."""
    if not is_sequence(x) or len(x) != len(forms):
        raise ValueError("%s must be a list of %d values, not %r" % (name, len(forms), x))
    return [
        inner_value(form, x[i], "%s[%d]" % (name, i)) if form else x[i]
        for i, form in enumerate(forms)
    ]


def inner_value(form: "list[Any]", given: "Any", what: str) -> "Any":
    kind = form[0]
    if kind == "choice":
        return _index(form[1], given, what)
    if kind == "step":
        _, low, step, divisor, last = form[:5]
        low, step = low / (divisor or 1), step / (divisor or 1)
        steps = round(min(max((number(given, what) - low) / step, 0), last))
        slack = _OFF_STEP * step + _FLOAT32_SLACK * abs(given)
        if abs(value_of(form, steps) - given) > min(slack, 0.25 * step):
            ends = (value_of(form, 0), value_of(form, last))
            raise ValueError(
                "%s must be from %r to %r in steps of %g, not %r" % ((what,) + ends + (step, given))
            )
        return steps
    _, sign, low, high = form
    if kind == "log-int":
        return sign * whole(given, what, low, high)
    return sign * _within(given, what, low, high)


def to_unit(s: "State", inner: "list[Any]") -> "list[float]":
    """The inverse of the gate's `to_user`. It leaves `inner` in the types that the gate gives."""
    point = []
    for i in range(s.size):
        what = "x[%d]" % i
        low, scale = s.low[i], 0 if s.plain else s.scale[i]
        high = low + s.span[i] if s.plain else s.high[i]
        if scale == 2:
            inner[i] = whole(inner[i], what, int(low), int(high))
        else:
            inner[i] = _within(inner[i], what, low, high)
        x = inner[i]
        if low < high:
            if scale == 2:
                low, high = low - 0.5, high + 0.5
            elif scale:
                low, high, x = log(low), log(high), log(x)
            share = (x - low) / (high - low) if low < high else 0.5
            point.append(min(max(share, 0.0), 1.0))
    return point or [0.5]  # with all variables fixed, the algorithm moves an unused one


def _within(given: "Any", what: str, low: float, high: float) -> float:
    """A value on a bound may have come from floats of another width."""
    x = number(given, what)
    slack = _FLOAT32_SLACK * abs(x)
    if not low - slack <= x <= high + slack:
        raise ValueError("%s must be from %r to %r, not %r" % (what, low, high, given))
    return min(max(x, low), high)


def _index(choices: "list[Any]", given: "Any", what: str) -> int:
    if given in choices:
        return choices.index(given)
    for i, choice in enumerate(choices):
        is_near = isinstance(choice, float) and isinstance(given, float)
        if is_near and abs(choice - given) <= _FLOAT32_SLACK * abs(choice):
            return i
    raise ValueError("%s must be one of %s, not %r" % (what, repr(choices)[:200], given))
