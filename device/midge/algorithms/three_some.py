"""Three stages around one solution. The smallest that does well; best on separable costs.

Iacca, Neri, Mininno, Ong and Lim (2012), "Ockham's Razor in memetic computing: three stage
optimal memetic exploration".

    Long     most genes uniform       until a trial is accepted, then Middle
    Middle   a few genes within 0.1   batches of 4n until one brings no gain, then Short
    Short    axis search              150 sweeps, then Middle if it gained and Long if not
"""

from ..core.rng import uniform
from ..stages import axis
from ..stages.moves import challenge, draw_block, wrap

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps

LONG, MIDDLE, SHORT = range(3)


def setup(s: "State", make: "Maker") -> "Steps":
    axis.setup(s, make)
    make.option("sweeps", 150, 1, 1000000)
    begin(s, LONG)
    return propose, accept


def begin(s: "State", stage: int) -> None:
    s.stage = stage
    s.tried = 0
    s.stage_cost = s.elite_cost
    s.reach = s.radius
    axis.begin(s)


def propose(s: "State") -> None:
    if s.stage == SHORT:
        axis.propose(s)
        return
    draw_block(s, 0.95 if s.stage == LONG else 0.05)
    for gene in range(s.first, s.first + s.length):
        i = gene % s.n
        if s.stage == LONG:
            s.trial[i] = uniform(s)
        else:
            s.trial[i] = wrap(s.elite[i] + 0.2 * (uniform(s) - 0.5))


def accept(s: "State", cost: float) -> None:
    if ends_stage(s, cost):
        begin(s, next_stage(s))


def ends_stage(s: "State", cost: float) -> bool:
    """Take the cost, and say whether the stage, or Middle's batch, is over."""
    if s.stage == SHORT:
        axis.accept(s, cost)
        return s.swept == s.sweeps
    s.tried += 1
    kept = challenge(s, cost)
    if s.stage == LONG:
        return kept and s.evaluations > 1  # the starting point is no find
    return s.tried == 4 * s.n


def next_stage(s: "State") -> int:
    if s.stage == LONG or s.elite_cost < s.stage_cost:
        return MIDDLE
    return SHORT if s.stage == MIDDLE else LONG
