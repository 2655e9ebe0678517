"""Compact bacterial foraging: short straight walks from the model's mean. For rugged costs.

Iacca, Neri and Mininno (2012), "Compact bacterial foraging optimization".
"""

from math import sqrt

from ..core.rng import uniform
from ..stages import compact
from ..stages.moves import wrap
from ..stages.whole_point import select_all

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps

_FIRST_STEP = 0.05  # the paper's C = 0.1 on [-1, 1]
_LONGEST_WALK = 5  # a tumble and four swims
_FROM_SAMPLE = 1


def setup(s: "State", make: "Maker") -> "Steps":
    compact.setup(s, make, 300, 1.0)
    make.option("start", ("mean", "sample"))
    s.heading = make.vector()
    reset(s)
    return propose, compact.with_elitism(s, make, accept)


def reset(s: "State") -> None:
    s.step = _FIRST_STEP
    s.walked = -1  # trials so far in this walk; -1 for a point that belongs to none
    s.walks = 0
    s.walk_cost = s.review_cost = s.elite_cost
    select_all(s)


def propose(s: "State") -> None:
    trial = s.trial
    if s.walked <= 0:
        s.walked = 0
        for i in range(s.n):
            mean = s.mean[i]
            trial[i] = compact.sample(s, mean, s.var[i]) if s.start == _FROM_SAMPLE else mean
        return
    if s.walked == 1:
        _tumble(s)
    for i in range(s.n):
        trial[i] = wrap(trial[i] + s.heading[i])


def accept(s: "State", cost: float) -> None:
    compact.contest(s, cost)
    if s.walked < 0:
        return
    if s.walked == 0 or (cost < s.walk_cost and s.walked < _LONGEST_WALK):
        s.walk_cost = cost
        s.walked += 1
        return
    s.walked = 0
    s.walks += 1
    if s.walks % s.population == 0:
        _disperse(s)
    if s.walks == 10 * s.population:
        s.walks = 0
        s.step = 0.5 * s.step if s.elite_cost < s.review_cost else _FIRST_STEP
        s.review_cost = s.elite_cost


def _tumble(s: "State") -> None:
    heading = s.heading
    square = 1e-30  # never divide by zero
    for i in range(s.n):
        heading[i] = part = uniform(s) - 0.5
        square += part * part
    factor = s.step / sqrt(square)
    for i in range(s.n):
        heading[i] *= factor


def _disperse(s: "State") -> None:
    """End a cycle: reproduction pulls the model towards the elite, then dispersal shakes it."""
    compact.learn(s, s.elite, s.mean)
    for i in range(s.n):
        s.mean[i] = min(max(s.mean[i] + 0.1 * (uniform(s) - 0.5), 0.0), 1.0)
        s.var[i] += 0.025 * uniform(s)
