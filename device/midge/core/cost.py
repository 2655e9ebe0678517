"""A cost as users give it."""

if False:
    from typing import Any


def as_cost(cost: "Any", what: str = "cost") -> float:
    """A number as a float. An array that holds one number stands for it, and None for a failure."""
    if cost is None:
        return float("inf")
    try:
        return float(unwrapped(cost))
    except (TypeError, ValueError, OverflowError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind("a %s must be one number or None, not %s" % (what, repr(cost)[:60]))


def both_of(cost: "Any", violation: "Any") -> "tuple[Any, Any]":
    """A function can return the two in a dict. Any other key may be a misspelt violation."""
    if not (isinstance(cost, dict) and "cost" in cost):
        return cost, violation
    if len(cost) > 1 + ("violation" in cost):
        raise ValueError('a dict may hold "cost" and "violation", not %r' % list(cost))
    return cost["cost"], cost.get("violation", violation)


def unwrapped(cost: "Any") -> "Any":
    while getattr(cost, "shape", None) and len(cost) == 1:
        cost = cost[0]
    return cost
