"""One more slot, for the best point seen, where an algorithm's elite can get worse."""

from ..core.gate import INF
from .whole_point import copy

if False:
    from ..core.maker import Maker
    from ..core.state import Accept, State


def keeping_best(s: "State", make: "Maker", inner_accept: "Accept") -> "Accept":
    """Return an `accept` that also keeps `s.best` and `s.best_cost`."""
    if s.answer is not s.elite:
        return inner_accept  # it keeps one already
    s.best = s.answer = make.vector()
    s.best_cost = INF
    copy(s, s.trial, s.best)

    def accept(s: "State", cost: float) -> None:
        if cost < s.best_cost:
            s.best_cost = cost
            copy(s, s.trial, s.best)
        inner_accept(s, cost)

    return accept
