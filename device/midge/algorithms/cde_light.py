"""Compact DE with one sample per gene. The fastest compact algorithm, and among the best.

Iacca, Caraffini and Neri (2012), "Compact differential evolution light: high performance despite
limited memory requirement and modest computational overhead".
"""

from ..stages import compact
from ..stages.compact import sample
from ..stages.moves import draw_block

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    compact.setup(s, make, 300, 1.0)
    make.option("weight", 0.5, 0.0, 2.0)
    make.option("share", 0.25, 0.001, 1.0)
    return propose, compact.with_elitism(s, make, compact.settle)


def propose(s: "State") -> None:
    draw_block(s, s.share)
    widening = 1.0 + 2.0 * s.weight * s.weight  # r + F(s - t) has this many times the variance
    n = s.n
    for gene in range(s.first, s.first + s.length):
        i = gene if gene < n else gene - n  # quicker than % once compiled
        s.trial[i] = sample(s, s.mean[i], widening * s.var[i])
