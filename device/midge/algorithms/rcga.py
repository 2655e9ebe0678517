"""Real-coded compact genetic algorithm. It moves all variables at once, so suits coupled ones.

Mininno, Cupertino and Naso (2008), "Real-valued compact genetic algorithms for embedded
microcontroller optimization".
"""

from ..core.rng import uniform
from ..stages import compact
from ..stages.compact import sample
from ..stages.whole_point import select_all

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    compact.setup(s, make, 300, 1.0)
    make.option("rate", 1.0, 0.0, 1.0)  # below 1, a binomial crossover with the elite
    return propose, compact.with_elitism(s, make, compact.settle)


def propose(s: "State") -> None:
    select_all(s)
    crossing = s.rate < 1.0
    forced = int(uniform(s) * s.n) if crossing else 0
    for i in range(s.n):
        if not crossing or i == forced or uniform(s) < s.rate:
            s.trial[i] = sample(s, s.mean[i], s.var[i])
