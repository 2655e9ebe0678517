"""3SOME with a rotationally invariant middle stage. For variables that interact.

Poikolainen, Caraffini, Neri and Weber (2012), "Handling non-separability in three stage memetic
exploration".
"""

from math import exp, log

from ..core.rng import uniform
from ..stages.moves import wrap
from ..stages.whole_point import select_all
from . import three_some
from .three_some import MIDDLE, SHORT

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    three_some.setup(s, make)
    s.side = exp(log(0.2) / s.n)  # of a box of volume 0.2
    return propose, accept


def propose(s: "State") -> None:
    if s.stage != MIDDLE:
        three_some.propose(s)
        return
    # e + K(p - e) + 0.75 K(q - r), with p, q and r uniform in the box around e
    select_all(s)
    stride = uniform(s) * s.side
    for i in range(s.n):
        pull = uniform(s) - 0.5
        difference = uniform(s) - uniform(s)
        s.trial[i] = wrap(s.elite[i] + stride * (pull + 0.75 * difference))


def accept(s: "State", cost: float) -> None:
    if three_some.ends_stage(s, cost):
        three_some.begin(s, SHORT if s.stage == MIDDLE else three_some.next_stage(s))
