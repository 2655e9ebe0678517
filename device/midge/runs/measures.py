"""The named measures that a trial may return, and the requirements on them."""

from ..core.checks import number
from ..core.cost import as_cost, unwrapped

if False:
    from typing import Any

    Limits = dict[str, dict[str, float]]  # for each measure its "min", its "max", or both

_UNLESS_TOLD = {"violation": {"max": 0.0}}


class Measured:
    """What a trial's dict holds beside the cost. Whatever is no finite number is left out."""

    def __init__(self, returned: "dict[Any, Any]", series: "Any") -> None:
        self.series = returned.get("series", series)
        self.measures: "dict[str, float]" = {}
        for name, given in returned.items():
            if isinstance(name, str) and name not in ("cost", "series"):
                try:
                    self.measures[name] = number(unwrapped(given), name)
                except ValueError:
                    if name in _UNLESS_TOLD and given is not None:  # it must not pass for feasible
                        self.measures[name] = float("nan")


def check_limits(require: "Any") -> None:
    example = ', as in {"overshoot": {"max": 5}}, not %r'
    if not isinstance(require, dict):
        raise ValueError("require must be a dict" + example % (require,))
    for name, limits in require.items():
        if not (isinstance(limits, dict) and limits and set(limits) <= {"min", "max"}):
            raise ValueError("require needs a min or a max for each measure" + example % (limits,))
        ends = [number(limits[end], "the %s of %s" % (end, name)) for end in sorted(limits)]
        if ends[0] < ends[-1]:
            raise ValueError("the min of %s is above its max" % name)


def violation_of(require: "Limits | None", measures: "dict[str, float]") -> "float | None":
    """The worst excess, as a share of its limit. ValueError names a measure that is missing."""
    if not require and "violation" in measures:
        require = _UNLESS_TOLD
    excesses = []
    for name, limits in (require or {}).items():
        found = measures.get(name)
        if found is None or found != found:
            raise ValueError("returned no finite number for %s, which is required" % name)
        low, high = limits.get("min"), limits.get("max")
        width = 0.0 if low is None or high is None else high - low
        for way, limit in (-1.0, low), (1.0, high):
            if limit is not None:
                excesses.append(min(way * (found - limit) / (width or abs(limit) or 1.0), 1e30))
    return max(max(excesses), -1e30) if excesses else None


def judged(require: "Limits | None", outcome: "tuple[Any, str, Any]") -> "tuple[Any, str, Any]":
    """From the cost, the failure and the rest that a guard returns, to a violation for the rest."""
    cost, failure, rest = outcome
    if cost is None:
        return None, failure, None
    try:
        return cost, "", violation_of(require, getattr(rest, "measures", {}))
    except ValueError as error:
        return None, str(error), None


def known_violation(violation: "Any") -> "float | None":
    """What `tell` is given, or None if the trial has failed to measure it."""
    if violation is None:
        raise ValueError("require is for run(): tell() needs the violation")
    found = as_cost(violation, "violation")
    return found if found - found == 0.0 else None
