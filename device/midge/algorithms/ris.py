"""Axis search, restarted from a partly re-drawn best point. For many local minima.

Caraffini, Neri, Passow and Iacca (2013), "Re-sampled inheritance search: high performance despite
the simplicity".
"""

from ..core.rng import uniform
from ..stages import axis
from ..stages.best_so_far import keeping_best
from ..stages.moves import draw_block
from ..stages.whole_point import copy

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    axis.setup(s, make)
    s.descending = False
    return propose, keeping_best(s, make, accept)


def propose(s: "State") -> None:
    if s.descending:
        axis.propose(s)
        return
    copy(s, s.best, s.trial)
    draw_block(s, 0.5)
    for gene in range(s.first, s.first + s.length):
        s.trial[gene % s.n] = uniform(s)


def accept(s: "State", cost: float) -> None:
    if s.descending:
        axis.accept(s, cost)
        s.descending = s.reach > 1e-7
    elif s.evaluations > 1:  # descend from the re-drawn point, even if it is worse
        copy(s, s.trial, s.elite)
        s.elite_cost = cost
        s.reach = s.radius
        axis.begin(s)
        s.descending = True
