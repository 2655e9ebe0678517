"""Compact differential evolution. cde-light does about as well in less time.

Mininno, Neri, Cupertino and Naso (2011), "Compact differential evolution".
"""

from ..core.rng import uniform
from ..stages import compact
from ..stages.compact import sample
from ..stages.moves import draw_block, wrap
from ..stages.whole_point import select_all

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps

_BINOMIAL = 1


def setup(s: "State", make: "Maker") -> "Steps":
    compact.setup(s, make, 300, 1.0)
    make.option("weight", 0.5, 0.0, 2.0)
    make.option("crossover", ("exponential", "binomial"))
    make.option("share", 0.25, 0.001, 1.0)
    make.option("rate", 0.3, 0.0, 1.0)
    return propose, compact.with_elitism(s, make, compact.settle)


def propose(s: "State") -> None:
    if s.crossover == _BINOMIAL:
        select_all(s)
        forced = int(uniform(s) * s.n)
        for i in range(s.n):
            if i == forced or uniform(s) < s.rate:
                _mutate(s, i)
    else:
        draw_block(s, s.share)
        for gene in range(s.first, s.first + s.length):
            _mutate(s, gene % s.n)


def _mutate(s: "State", i: int) -> None:
    mean = s.mean[i]
    variance = s.var[i]
    base = sample(s, mean, variance)
    difference = sample(s, mean, variance) - sample(s, mean, variance)
    s.trial[i] = wrap(base + s.weight * difference)
