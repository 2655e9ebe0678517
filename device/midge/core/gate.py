"""Where trials leave the unit box and costs come in. Every evaluation passes through here."""

from math import exp, log

if False:
    from .state import State, Vector

INF = float("inf")


def to_user(s: "State", point: "Vector", out: "Vector") -> None:
    """Write a point of the unit box into `out`, in the user's units and inside the bounds."""
    lows = s.low
    if s.plain:
        spans = s.span
        for i in range(s.size):
            out[i] = lows[i] + point[i] * spans[i]
        return
    free = 0
    for i in range(s.size):
        value = low = lows[i]
        high = s.high[i]
        whole = s.scale[i] == 2  # an index into bounds.SCALES, which is not kept in memory
        if low < high:
            share = point[free]
            if s.has_x0 and share == s.origin[free]:
                value = s.x0[i]  # exactly as given, which a round trip would not be
            elif whole:
                value += int(share * (high - low + 1.0))
            elif s.scale[i]:
                value = exp(log(low) + share * (log(high) - log(low)))
            else:
                value += share * (high - low)
            value = min(max(value, low), high)
            free += 1
        out[i] = int(value) if whole else value


def record(s: "State", cost: float) -> float:
    """Count an evaluation. Return its cost as algorithms see it: finite, or INF for a failure."""
    s.evaluations += 1
    s.pending = False
    if cost - cost != 0.0:  # NaN or infinite
        return INF
    if cost < s.answer_cost:
        s.answer_cost = cost
    return cost


def done(s: "State") -> bool:
    return 0 < s.budget <= s.evaluations
