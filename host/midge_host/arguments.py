"""Forms of input that only a host meets."""

from typing import Any

from midge.core.cost import as_cost as _checked


def as_bounds(bounds: Any) -> Any:
    """Accept `scipy.optimize.Bounds` too."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        return list(zip(bounds.lb, bounds.ub, strict=True))
    return bounds


def as_cost(cost: Any) -> float:
    return cost if type(cost) is float else _checked(cost)
