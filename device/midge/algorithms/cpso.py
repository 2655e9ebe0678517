"""Compact particle swarm optimization. It keeps exploring, and does not converge closely.

Neri, Mininno and Iacca (2013), "Compact particle swarm optimization".

A round evaluates the particle's position x and then a sample p, its stand-in for a personal best.
Whichever is not the trial waits in `s.other`. The elite is the global best g.
"""

from ..core.rng import uniform
from ..stages import compact
from ..stages.compact import learn, sample
from ..stages.moves import wrap
from ..stages.whole_point import copy, select_all

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    compact.setup(s, make, 50, 8.0)
    s.other = make.vector()
    s.velocity = make.vector()
    s.position_cost = 0.0
    reset(s)
    return propose, accept


def reset(s: "State") -> None:
    """Put the particle at the trial, with a small velocity."""
    s.turn = 0  # 0 between rounds, 1 while x is the trial, 2 while p is
    copy(s, s.trial, s.other)
    for i in range(s.n):
        s.velocity[i] = 0.1 * (sample(s, s.mean[i], s.var[i]) - 0.5)


def propose(s: "State") -> None:
    s.turn += 1
    trial = s.trial
    other = s.other
    for i in range(s.n):
        waiting = other[i]
        if s.turn == 1:
            other[i] = personal = sample(s, s.mean[i], s.var[i])
            velocity = -0.2 * s.velocity[i] - 0.07 * uniform(s) * (personal - waiting)
            s.velocity[i] = velocity = velocity + 3.74 * uniform(s) * (s.elite[i] - waiting)
            trial[i] = wrap(waiting + velocity)
        else:
            other[i] = trial[i]
            trial[i] = waiting


def accept(s: "State", cost: float) -> None:
    if cost < s.elite_cost:
        s.elite_cost = cost
        copy(s, s.trial, s.elite)
    if s.turn == 1:
        s.position_cost = cost
    elif s.turn == 2:
        s.turn = 0
        select_all(s)
        if s.position_cost < cost:
            learn(s, s.other, s.trial)
        else:
            learn(s, s.trial, s.other)
