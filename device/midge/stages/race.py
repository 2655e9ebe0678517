"""What `noisy=True` adds to an algorithm that trusts every cost: a race for the answer.

A trial that seems to beat the answer is measured again, until it falls behind, or is clearly
ahead, or has been measured as often. Only then is the algorithm told its cost. Every tenth trial
measures the answer itself, so that its luck wears off.
"""

from ..core.gate import INF
from .whole_point import copy

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps, Vector

# A tally of one point's costs. The mean leaves out the lowest and the highest: they may be wild.
_COUNT, _LOWEST, _HIGHEST, _MEAN = range(4)
_LONGEST_RACE = 16.0


def setup(s: "State", make: "Maker", steps: "Steps") -> "Steps":
    inner_propose, inner_accept = steps
    s.asked = make.vector()
    s.answer = make.vector()
    copy(s, s.trial, s.asked)
    s.holder = make.vector(0.0, 4)  # the answer's tally
    s.rival = make.vector(0.0, 4)  # the trial's; empty unless it is in a race
    s.holder_cost = INF
    s.rechecking = False

    def propose(s: "State") -> None:
        if s.rival[_COUNT]:
            return
        s.rechecking = s.holder_cost < INF and (s.holder[_COUNT] == 1.0 or s.evaluations % 10 == 0)
        if not s.rechecking:
            inner_propose(s)
        copy(s, s.answer if s.rechecking else s.trial, s.asked)

    def accept(s: "State", cost: float) -> None:
        if s.rechecking:
            _recheck(s, cost)
        else:
            cost = _add(s.rival, cost)
            if _ends_race(s, cost):
                s.rival[_COUNT] = 0.0
                inner_accept(s, cost)
        s.answer_cost = s.holder_cost

    return propose, accept


def _add(tally: "Vector", cost: float) -> float:
    """Count a cost in, and return the estimate. Of two costs, that is the higher."""
    tally[_COUNT] = count = tally[_COUNT] + 1.0
    if count == 1.0:
        tally[_LOWEST] = tally[_HIGHEST] = cost
    middle = min(max(cost, tally[_LOWEST]), tally[_HIGHEST])
    tally[_LOWEST] = min(cost, tally[_LOWEST])
    tally[_HIGHEST] = max(cost, tally[_HIGHEST])
    if count < 3.0:
        tally[_MEAN] = tally[_HIGHEST]
    elif count == 3.0:
        tally[_MEAN] = middle
    else:
        share = 1.0 / (count - 2.0)
        tally[_MEAN] = (1.0 - share) * tally[_MEAN] + share * middle
    return tally[_MEAN]  # type: ignore[no-any-return]


def _ends_race(s: "State", cost: float) -> bool:
    """Judge the trial by its estimated cost, and make it the answer if it has won."""
    holder = s.holder
    rival = s.rival
    if s.holder_cost == INF:
        if cost == INF:
            return True
    elif cost >= holder[_MEAN]:
        return True
    elif rival[_COUNT] == 1.0 or (
        rival[_COUNT] < min(holder[_COUNT], _LONGEST_RACE) and rival[_HIGHEST] >= holder[_LOWEST]
    ):
        return False
    copy(s, s.trial, s.answer)
    for i in range(4):
        holder[i] = rival[i]
    s.holder_cost = cost
    return True


def _recheck(s: "State", cost: float) -> None:
    cost = _add(s.holder, cost)
    if cost < INF:  # an answer that has begun to fail stands until any other trial succeeds twice
        s.holder_cost = cost
    for i in range(s.n):
        if s.elite[i] != s.answer[i]:
            return
    s.elite_cost = cost  # or a lucky elite would turn every better trial away
