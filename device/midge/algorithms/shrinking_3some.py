"""3SOME whose middle stage samples a shrinking box. For variables that interact.

Poikolainen, Iacca, Neri, Mininno and Weber (2012), "Shrinking three stage optimal memetic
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

_FIRST_VOLUME = 0.2
_LAST_VOLUME = 1e-6


def setup(s: "State", make: "Maker") -> "Steps":
    three_some.setup(s, make)
    s.volume = _FIRST_VOLUME
    return propose, accept


def propose(s: "State") -> None:
    if s.stage != MIDDLE:
        three_some.propose(s)
        return
    select_all(s)
    side = exp(log(s.volume) / s.n)
    for i in range(s.n):
        s.trial[i] = wrap(s.elite[i] + side * (uniform(s) - 0.5))


def accept(s: "State", cost: float) -> None:
    three_some.accept(s, cost)
    if s.stage == MIDDLE and s.tried == s.n:  # a batch is n trials here
        if s.elite_cost == s.stage_cost:
            s.volume *= 0.5
        if s.volume > _LAST_VOLUME:
            three_some.begin(s, MIDDLE)
        else:
            s.volume = _FIRST_VOLUME
            three_some.begin(s, SHORT)
