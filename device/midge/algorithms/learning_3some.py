"""3SOME that picks each next stage by its rate of success. For costs of unknown kind.

Neri, Weber, Caraffini and Poikolainen (2012), "Meta-Lamarckian learning in three stage optimal
memetic exploration".
"""

from ..core.rng import uniform
from . import three_some
from .three_some import LONG, MIDDLE, SHORT

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    three_some.setup(s, make)
    s.long_trials = s.middle_trials = s.short_trials = 0
    s.long_gains = s.middle_gains = s.short_gains = 0
    return three_some.propose, accept


def accept(s: "State", cost: float) -> None:
    if s.evaluations > 1:
        _count(s, 1 if cost < s.elite_cost else 0)
    # The paper leaves Long without a limit, where it could stay for ever.
    if three_some.ends_stage(s, cost) or s.tried == 4 * s.n:
        three_some.begin(s, _draw_stage(s))


def _count(s: "State", gain: int) -> None:
    if s.stage == LONG:
        s.long_trials += 1
        s.long_gains += gain
    elif s.stage == MIDDLE:
        s.middle_trials += 1
        s.middle_gains += gain
    else:
        s.short_trials += 1
        s.short_gains += gain


def _draw_stage(s: "State") -> int:
    long_rate = middle_rate = short_rate = 1.0
    each_has_run = s.long_trials > 0 and s.middle_trials > 0 and s.short_trials > 0
    if each_has_run and s.long_gains + s.middle_gains + s.short_gains > 0:
        long_rate = s.long_gains / s.long_trials
        middle_rate = s.middle_gains / s.middle_trials
        short_rate = s.short_gains / s.short_trials
    spin = uniform(s) * (long_rate + middle_rate + short_rate)
    if spin < long_rate:
        return LONG
    return MIDDLE if spin < long_rate + middle_rate else SHORT
