"""The moves that most algorithms share.

Between steps the trial equals the elite. A step changes one cyclic block of genes and settles
only that block, so its cost does not grow with the genes that it leaves alone.
"""

from math import log

from ..core.rng import uniform

if False:
    from ..core.state import State, Vector


def wrap(x: float) -> float:
    """A coordinate that leaves [0, 1] re-enters from the other end."""
    return x if 0.0 <= x <= 1.0 else x % 1.0


def draw_block(s: "State", share: float) -> None:
    """Pick the genes of an exponential crossover with rate Cr = 2**(-1 / (n * share)).

    Its length is geometric, so one draw stands for the papers' draw per gene.
    """
    n = s.n
    s.first = int(uniform(s) * n)
    length = 1 + int(log(1.0 - uniform(s)) * n * share * -1.4426950408889634)  # 1 / log(0.5)
    s.length = length if length < n else n


def copy_block(s: "State", source: "Vector", target: "Vector") -> None:
    start = s.first
    end = start + s.length
    while end > 0:  # one straight run, or two if it wraps: a compiler can vectorize those
        for i in range(start, end if end < s.n else s.n):
            target[i] = source[i]
        start = 0
        end -= s.n


def challenge(s: "State", cost: float) -> bool:
    """Keep the trial as the elite if it is no worse, so that plateaus are crossed; else undo it."""
    if cost <= s.elite_cost:
        s.elite_cost = cost
        copy_block(s, s.trial, s.elite)
        return True
    copy_block(s, s.elite, s.trial)
    return False
