"""The sample where a model is lowest, and the answer that a noisy run draws from it."""

from ..core.gate import INF
from .samples import load

if False:
    from ..core.state import State

_REPEAT_EVERY = 15  # trials, counted back from the last
_BEFORE_REPEATS = 4  # trials; until then no leader is worth one
_UNREPEATED_PENALTY = 10.0  # far above the values' range of about 1: a last resort


def elect(s: "State") -> int:
    """Return the leader's row. With noise, the best of the repeated points becomes the answer."""
    values = s.values
    best = answer = 0
    lowest = INF
    for row in range(s.count):
        if values[row] < values[best]:
            best = row
        score = values[row] + (0.0 if s.weights[row] > 1.0 else _UNREPEATED_PENALTY)
        if score < lowest and s.costs[row] < INF:
            lowest = score
            answer = row
    if s.noisy and lowest < INF:
        load(s, answer, s.answer)
        s.answer_cost = s.costs[answer]
    return best


def is_due(s: "State", row: int, left: int) -> bool:
    """Whether to measure the leader again, so that it can become the answer."""
    due: bool = left % _REPEAT_EVERY == 0 and s.evaluations > _BEFORE_REPEATS and s.costs[row] < INF
    return s.noisy and due
