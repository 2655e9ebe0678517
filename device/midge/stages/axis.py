"""Axis search: a deterministic descent along one variable at a time.

A sweep tries, for each variable, a step back by the radius and then, if that was worse, a step
forward by half of it. A sweep with no strict gain halves the radius.
"""

from .moves import challenge, wrap

if False:
    from ..core.maker import Maker
    from ..core.state import State


def setup(s: "State", make: "Maker") -> None:
    s.reach = make.option("radius", 0.4, 1e-6, 1.0)
    begin(s)


def begin(s: "State") -> None:
    """Start from the elite. The radius in force, `s.reach`, is the caller's to reset."""
    s.axis = s.swept = 0
    s.forward = False
    s.sweep_cost = s.elite_cost


def propose(s: "State") -> None:
    s.first = i = s.axis
    s.length = 1
    s.trial[i] = wrap(s.elite[i] + (0.5 * s.reach if s.forward else -s.reach))


def accept(s: "State", cost: float) -> None:
    s.forward = not (challenge(s, cost) or s.forward)
    if s.forward:
        return
    s.axis += 1
    if s.axis == s.n:
        s.axis = 0
        s.swept += 1
        if s.elite_cost == s.sweep_cost:
            s.reach *= 0.5
        s.sweep_cost = s.elite_cost
