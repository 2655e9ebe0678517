"""Micro-DE whose best member gets extra moves along the axes. For very many variables.

Caraffini, Neri and Poikolainen (2013), "Micro-differential evolution with extra moves along the
axes".
"""

from ..core.rng import uniform
from ..stages import axis
from ..stages.whole_point import copy
from . import micro_de

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    micro_de.setup(s, make, 0.5)
    axis.setup(s, make)
    make.option("sweeps", 20, 1, 1000000)
    s.descending = False
    return propose, accept


def propose(s: "State") -> None:
    if s.descending:
        axis.propose(s)
    else:
        micro_de.propose(s)


def accept(s: "State", cost: float) -> None:
    if s.descending:
        axis.accept(s, cost)
        s.costs[0] = s.elite_cost
        s.descending = s.swept < s.sweeps
        return
    micro_de.accept(s, cost)
    generation_ended = s.member == 0 and s.evaluations > micro_de.MEMBERS
    if generation_ended and uniform(s) < 0.25:
        copy(s, s.elite, s.trial)
        axis.begin(s)  # the radius is never reset
        s.descending = True
