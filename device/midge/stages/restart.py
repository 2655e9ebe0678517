"""Restarts for a compact algorithm, from a random point (re-) or one that inherits from the best
(ri-). For many local minima.

Iacca and Caraffini (2019), "Compact optimization algorithms with re-sampled inheritance".
"""

from .best_so_far import keeping_best
from .moves import copy_block, draw_block
from .whole_point import propose_uniform

if False:
    from ..core.maker import Maker
    from ..core.state import Propose, State, Steps


def with_restarts(
    s: "State", make: "Maker", inner: "Steps", reset: "Propose | None" = None
) -> "Steps":
    """`inner` has the compact algorithm's steps; its `reset`, if any, ends each restart."""
    inner_propose, inner_accept = inner
    reset_inner = reset or _do_nothing
    quarter = max(1, s.budget // 4) if s.budget else 1250 * s.n
    s.left = make.option("phase", quarter, 1, 1000000000)
    s.inherits = make.restart == "inherits"

    def propose(s: "State") -> None:
        if s.left:
            inner_propose(s)
            return
        propose_uniform(s)
        if s.inherits:
            draw_block(s, 0.05)
            copy_block(s, s.best, s.trial)

    def accept(s: "State", cost: float) -> None:
        if s.left:
            s.left -= 1
            inner_accept(s, cost)
            return
        s.left = s.phase
        s.elite_cost = cost
        s.wins = 0
        for i in range(s.n):
            s.mean[i] = s.elite[i] = s.trial[i]
            s.var[i] = 0.25 * s.variance
        reset_inner(s)

    s.wins = 0
    return propose, keeping_best(s, make, accept)


def _do_nothing(s: "State") -> None:
    pass
