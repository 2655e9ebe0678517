"""Turn the bounds that the gate does not know into ones that it does. See extras/space.py."""

from ..core.checks import is_sequence, number, whole
from ..core.floats import REAL
from ..extras.inward import inward

if False:
    from collections.abc import Sequence
    from typing import Any

_MOST_VALUES = 4000000  # the gate's limit for an integer
_MOST_CHOICES = 1000


def split(bounds: "Any", x0: "Any") -> "tuple[list[Any] | None, Any, Any]":
    """Return the forms, if any variable needs one, and the gate's bounds and x0."""
    forms, inner = [], []
    for i in range(len(bounds)):
        try:
            form, bound = _variable(bounds[i])
        except ValueError as error:
            raise ValueError("bounds[%d] = %s: %s" % (i, repr(bounds[i])[:200], error))
        forms.append(form)
        inner.append(bound)
    if not any(forms):
        return None, bounds, x0
    start = None if x0 is None else inward(forms, x0, "x0")
    for i, form in enumerate(forms):
        if start and form and form[0] == "step" and form[3]:
            form[5] = [start[i], float(x0[i])]
    return forms, inner, start


def _variable(bound: "Any") -> "tuple[Any, Any]":
    size = len(bound) if is_sequence(bound) else 0
    kind = str(bound[min(size - 1, 2)]).lower().replace("_", "-") if size else ""
    if kind in ("choice", "choices"):
        if size != 2:
            raise ValueError('choices are given as ([1, 2, 4], "choice")')
        return _choice(bound[0])
    if kind == "step" and size != 4:
        raise ValueError('steps are given as (low, high, "step", size)')
    if kind != "step" and not (size == 3 and kind in ("log", "log-int")):
        return None, bound
    low, high = (number(bound[end], "each of the bounds") for end in (0, 1))
    if low > high:
        raise ValueError("low must not be above high")
    if kind == "step":
        return _steps(bound, low, high)
    if low <= 0.0 <= high:
        raise ValueError("a log scale needs both bounds above 0, or both below")
    sign = -1 if high < 0.0 else 1
    near, far = sorted((sign * low, sign * high))
    if kind == "log":
        return (None, bound) if sign > 0 else (["log", sign, low, high], (near, far, "log"))
    ends = [whole(end, "each of the bounds", -_MOST_VALUES, _MOST_VALUES) for end in (low, high)]
    margin = 0.5 if low < high else 0.0
    return ["log-int", sign] + ends, (near - margin, far + margin, "log")


def _choice(given: "Sequence[Any]") -> "tuple[Any, Any]":
    if not is_sequence(given) or not 1 <= len(given) <= _MOST_CHOICES:
        raise ValueError("the choices must be a list of 1 to %d numbers or words" % _MOST_CHOICES)
    choices: list[Any] = []
    for each in given:
        each = each.item() if hasattr(each, "item") else each  # NumPy's own numbers
        if not isinstance(each, (str, int)):
            each = number(each, "a choice that is not a word")
        if each in choices:
            raise ValueError("%r is among the choices twice" % (each,))
        choices.append(each)
    return ["choice", choices], (0, len(choices) - 1, "int")


def _steps(bound: "Sequence[Any]", low: float, high: float) -> "tuple[Any, Any]":
    step = number(bound[3], "the step")
    if step <= 0.0:
        raise ValueError("the step must be above 0")
    if low < high and step > (high - low) * 1.00001:
        raise ValueError("the step is larger than the range")
    if (high - low) / step > _MOST_VALUES:
        raise ValueError("the step leaves more than %d values: leave it out" % _MOST_VALUES)
    form: list[Any] = ["step", low, step, 1, round((high - low) / step), None, high]
    if isinstance(bound[0], int) and isinstance(bound[3], int):
        form[1:5] = [bound[0], bound[3], 0, int((bound[1] - bound[0]) // bound[3])]
        return form, (0, form[4], "int")
    for digits in range(16):
        scaled = [low * 10**digits, step * 10**digits]
        if all(abs(x) < 1e15 and abs(x - round(x)) <= abs(x) * _rounding() for x in scaled):
            form[1:4] = [round(scaled[0]), round(scaled[1]), 10**digits]
            break
    if low + form[4] * step - high > min(2.0 * _rounding() * max(-low, high), 0.25 * step):
        form[4] -= 1  # the range does not end on a step
    return form, (0, form[4], "int")


def _rounding() -> float:
    """What a few operations may be off by, as a share."""
    return 3e-7 if REAL == "f" else 5e-16
