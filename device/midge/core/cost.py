"""A cost as users give it."""

if False:
    from typing import Any


def as_cost(cost: "Any") -> float:
    """A number as a float. An array that holds one number stands for it, and None for a failure."""
    if cost is None:
        return float("inf")
    try:
        return float(unwrapped(cost))
    except (TypeError, ValueError, OverflowError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind("a cost must be one number or None, not %s" % repr(cost)[:60])


def unwrapped(cost: "Any") -> "Any":
    while getattr(cost, "shape", None) and len(cost) == 1:
        cost = cost[0]
    return cost
