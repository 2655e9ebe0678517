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


def as_goals(maximize: Any, target: Any, patience: Any, time_limit: Any) -> dict[str, Any]:
    """Those that are given, as `midge.Optimizer` takes them."""
    rules = {"target": target, "patience": patience, "time_limit": time_limit}
    goals = {name: rule for name, rule in rules.items() if rule is not None}
    return goals if maximize is False else {"maximize": maximize, **goals}


def as_point(x: list[Any]) -> Any:
    """An array of floats, or of objects if some choice is a word."""
    import numpy as np  # `Board` does without it

    return np.array(x, object if any(isinstance(each, str) for each in x) else float)
