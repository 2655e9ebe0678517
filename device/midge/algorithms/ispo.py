"""One particle that accelerates along each variable in turn. For a smooth, single valley.

Zhou, Ji and Shen (2008), "Simplified intelligence single particle optimization based neural
network for digit recognition".
"""

from ..core.rng import uniform
from ..stages.moves import challenge

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps

_STEPS_PER_VARIABLE = 30


def setup(s: "State", make: "Maker") -> "Steps":
    s.axis = s.tried = 0
    s.step = s.momentum = 0.0  # the paper's s and L
    return propose, accept


def propose(s: "State") -> None:
    s.first = i = s.axis
    s.length = 1
    s.tried += 1
    s.step = 0.1 * (uniform(s) - 0.5) / float(s.tried) ** 10 + 2.0 * s.momentum
    s.trial[i] = min(max(s.elite[i] + s.step, 0.0), 1.0)


def accept(s: "State", cost: float) -> None:
    if challenge(s, cost):
        s.momentum = s.step
    else:
        s.momentum *= 0.25
        if abs(s.momentum) < 1e-6:
            s.momentum = 0.0
    if s.tried == _STEPS_PER_VARIABLE:
        s.axis = (s.axis + 1) % s.n
        s.tried = 0
        s.momentum = 0.0
