"""3SOME whose middle stage samples a shrinking box. For variables that interact.

Poikolainen, Iacca, Neri, Mininno and Weber (2012), "Shrinking three stage optimal memetic
exploration".

The paper's text and its tables disagree in many variables. `reading="tables"` reproduces the
tables: Middle moves only a block of genes, as in 3SOME, and Short is the one in its authors' code.
"""

from math import exp, log

from ..core.rng import uniform
from ..stages.moves import challenge, draw_block, wrap
from ..stages.whole_point import copy, select_all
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
    if make.option("reading", ("text", "tables")):
        s.gene = 0.0
        return _propose_as_tabled, _accept_as_tabled
    del s.reading  # so the snapshot is the one that every release reads
    return propose, accept


def propose(s: "State") -> None:
    if s.stage != MIDDLE:
        three_some.propose(s)
        return
    select_all(s)
    _sample_box(s)


def _sample_box(s: "State") -> None:
    side = exp(log(s.volume) / s.n)
    for gene in range(s.first, s.first + s.length):
        i = gene % s.n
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


def _propose_as_tabled(s: "State") -> None:
    if s.stage == MIDDLE:
        draw_block(s, 0.05)
        _sample_box(s)
    elif s.stage == SHORT:
        select_all(s)
        if not s.forward:
            s.gene = s.trial[s.axis]
        s.trial[s.axis] = wrap(s.gene + (0.5 * s.reach if s.forward else -s.reach))
    else:
        three_some.propose(s)


def _accept_as_tabled(s: "State", cost: float) -> None:
    """In Short, a move stays in the trial if it beats the sweep's start, even if not the elite."""
    if s.stage != SHORT:
        accept(s, cost)
        return
    if cost < s.elite_cost:
        challenge(s, cost)
    if cost >= s.sweep_cost:
        s.trial[s.axis] = s.gene
    s.forward = cost > s.sweep_cost and not s.forward
    if not s.forward:
        s.axis += 1
    if s.axis == s.n:
        copy(s, s.elite, s.trial)
        s.axis = 0
        s.swept += 1
        if s.elite_cost == s.sweep_cost:
            s.reach *= 0.5
        s.sweep_cost = s.elite_cost
        if s.swept == s.sweeps:
            three_some.begin(s, three_some.next_stage(s))
