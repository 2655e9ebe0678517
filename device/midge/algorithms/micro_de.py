"""Differential evolution with five members. For very many variables.

As in Caraffini, Neri and Poikolainen (2013), "Micro-differential evolution with extra moves along
the axes".

The members lie one after another in `s.elite`, the best first, so that one is the elite.
"""

from ..core.gate import INF
from ..core.rng import uniform
from ..stages.moves import draw_block, wrap
from ..stages.whole_point import propose_uniform

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps

MEMBERS = 5


def setup(s: "State", make: "Maker", share: float = 0.0) -> "Steps":
    make.option("weight", 0.7, 0.0, 2.0)
    # The published figures are those of a crossover rate of 0.5. With half the genes inherited,
    # as the paper's text has it, five members soon become one.
    make.option("share", share or 1.0 / s.n, 1e-5, 1.0)
    s.elite = s.answer = make.vector(size=MEMBERS * s.n)
    s.costs = make.vector(INF, MEMBERS)
    s.member = 0
    return propose, accept


def propose(s: "State") -> None:
    if s.evaluations < MEMBERS:
        propose_uniform(s)
        return
    n = s.n
    members = s.elite
    trial = s.trial
    target = s.member * n
    for i in range(n):
        trial[i] = members[target + i]
    base = _draw_member(s, MEMBERS, MEMBERS)
    plus = _draw_member(s, base, MEMBERS)
    minus = _draw_member(s, min(base, plus), max(base, plus))
    draw_block(s, s.share)
    for gene in range(s.first, s.first + s.length):
        i = gene % n
        difference = members[plus * n + i] - members[minus * n + i]
        trial[i] = wrap(members[base * n + i] + s.weight * difference)


def accept(s: "State", cost: float) -> None:
    place = s.member
    s.member = (place + 1) % MEMBERS
    if cost > s.costs[place]:
        return
    members = s.elite
    if cost < s.elite_cost:  # the old best, which has had its turn, takes this member's place
        for i in range(s.n):
            members[place * s.n + i] = members[i]
        s.costs[place] = s.elite_cost
        s.elite_cost = cost
        place = 0
    for i in range(s.n):
        members[place * s.n + i] = s.trial[i]
    s.costs[place] = cost


def _draw_member(s: "State", lower: int, upper: int) -> int:
    """Draw any member but `lower` and `upper`; MEMBERS stands for none."""
    member = int(uniform(s) * (MEMBERS - int(lower < MEMBERS) - int(upper < MEMBERS)))
    if member >= lower:
        member += 1
    return member + 1 if member >= upper else member
