"""Checks of the user's arguments, whose errors name the value and what is allowed."""

if False:
    from typing import Any


def number(value: "Any", what: str) -> float:
    try:
        result = float(value + 0)  # the addition turns text away
        if result - result == 0.0:
            return result
    except (TypeError, OverflowError):
        pass
    raise ValueError("%s must be a finite number, not %r" % (what, value))


def whole(value: "Any", what: str, low: int, high: int) -> int:
    # Not `% 1`: an ESP8266 makes up a float's last two bits, so 1999999 reads as 1999999.25.
    real = number(value, what)
    if real != float(int(real)) or not low <= int(value) <= high:
        raise ValueError("%s must be an integer from %d to %d, not %r" % (what, low, high, value))
    return int(value)


def flag(value: object, what: str) -> bool:
    if value not in (True, False):
        raise ValueError("%s must be True or False, not %r" % (what, value))
    return bool(value)


def is_sequence(value: object) -> bool:
    try:
        len(value)  # type: ignore[arg-type]
    except TypeError:
        return False
    return not isinstance(value, (str, bytes, dict, set))
