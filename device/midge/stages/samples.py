"""A Gaussian process's memory: a fixed number of points, each with a mean cost and its weight.

When it is full the two most redundant points become one, so old trials still count.
"""

from ..core.gate import INF

if False:
    from ..core.maker import Maker
    from ..core.state import State, Vector

# Costs are ranked on a scale where the second lowest is 0 and the median about 1/2.
_LOWEST_VALUE = -0.3  # one lucky cost must not dwarf the rest
_SUSPECT_VALUE = -0.2  # a lone cost below this may be wild
_TRIM_ABOVE = 4  # samples; with fewer, the lowest cost sets the scale's 0
_ABOVE_MEDIAN = 3  # ranks; with few samples, the scale then spans them all
# Two costs are averaged if they differ by less than these many spreads. A repeat gets more room,
# since only noise can part its costs.
_REPEAT_TOLERANCE = 2.0
_NEIGHBOUR_TOLERANCE = 0.5
_HEAVIEST = 16.0  # measurements that a sample counts for at most, so that it can follow a drift
_BEST_SLACK = 0.01  # lets even the best samples merge, if they all but coincide


def setup(s: "State", make: "Maker", rows: int) -> None:
    s.count = 0
    s.table = make.vector(0.0, rows * s.n)
    s.costs = make.vector(0.0, rows)
    s.weights = make.vector(0.0, rows)
    s.values = make.vector(0.0, rows)  # the costs, on the scale of `rescale`
    s.gaps = make.vector(0.0, rows)


def load(s: "State", row: int, point: "Vector") -> None:
    for i in range(s.n):
        point[i] = s.table[row * s.n + i]


def measure(s: "State", point: "Vector", rows: int) -> None:
    """Set `s.gaps` to the squared distances from a point to the first rows."""
    n = s.n
    table = s.table
    gaps = s.gaps
    at = 0
    for row in range(rows):
        total = 0.0
        for i in range(n):
            part = table[at] - point[i]
            total += part * part
            at += 1
        gaps[row] = total


def add(s: "State", cost: float) -> float:
    """Add the trial, which this overwrites. Return the costs' spread."""
    last = s.count
    for i in range(s.n):
        s.table[last * s.n + i] = s.trial[i]
    s.costs[last] = cost
    s.weights[last] = 1.0
    s.count += 1
    spread = rescale(s)
    full = last == s.points
    keep, drop, repeat = _most_redundant(s, 1 if full else last)
    if full or repeat:
        _merge(s, keep, drop, repeat, spread)
        _blend(s, drop, last, 1.0, s.weights[last])
        s.count = last
        spread = rescale(s)
    return spread


def _most_redundant(s: "State", start: int) -> "tuple[int, int, bool]":
    """Return two rows that are close together and far from the best, and whether they coincide.

    The second is `start` or later.
    """
    values = s.values
    least = INF
    keep = drop = 0
    for row in range(start, s.count):
        load(s, row, s.trial)
        measure(s, s.trial, row)
        for other in range(row):
            slack = _BEST_SLACK + max(min(values[row], values[other]), 0.0)
            if s.gaps[other] < least * slack * slack:
                least = s.gaps[other] / (slack * slack)
                keep, drop = other, row
    return keep, drop, least == 0.0


def _merge(s: "State", keep: int, drop: int, repeat: bool, spread: float) -> None:
    """Average two points, unless one of them may be wild.

    Then a repeat leaves the higher cost, since a low one must be borne out. Of two neighbours the
    better stays, as it was, to be repeated if it leads.
    """
    weight = s.weights[keep] + s.weights[drop]
    share = s.weights[drop] / weight
    change = s.costs[drop] - s.costs[keep]
    lone_low = min(s.values[keep], s.values[drop]) < _SUSPECT_VALUE
    tolerance = _REPEAT_TOLERANCE if repeat and not lone_low else _NEIGHBOUR_TOLERANCE
    if not abs(change) <= tolerance * spread:
        share = 1.0 if (change > 0.0) == repeat else 0.0
        weight = 2.0 if repeat else s.weights[drop if share else keep]
    _blend(s, keep, drop, share, min(weight, _HEAVIEST))


def _blend(s: "State", row: int, other: int, share: float, weight: float) -> None:
    s.weights[row] = weight
    _mix(s.costs, row, other, share)
    for i in range(s.n):
        _mix(s.table, row * s.n + i, other * s.n + i, share)


def _mix(numbers: "Vector", at: int, other: int, share: float) -> None:
    if share == 1.0:  # exactly, and also from or to INF
        numbers[at] = numbers[other]
    elif share:
        numbers[at] += share * (numbers[other] - numbers[at])


def rescale(s: "State") -> float:
    """Squeeze the costs into `s.values`, and return their spread.

    The second lowest becomes 0, the median about 1/2, and a failure 1. So neither the costs'
    scale, nor their offset, nor one wild value has much of a say.
    """
    costs = s.costs
    passed = 0
    for row in range(s.count):
        passed += costs[row] < INF
    low = middle = INF
    for row in range(s.count):
        cost = costs[row]
        rank = 0
        for other in range(s.count):
            rank += costs[other] <= cost
        if rank > (passed > _TRIM_ABOVE):
            low = min(low, cost)
        if rank >= min(passed // 2 + _ABOVE_MEDIAN, passed):
            middle = min(middle, cost)
    spread = middle - low if middle > low else 0.0
    for row in range(s.count):
        rise = (costs[row] - low) / spread if spread else INF if costs[row] > low else 0.0
        if rise < 0.0:
            s.values[row] = max(rise, _LOWEST_VALUE)
        else:
            s.values[row] = 1.0 - 1.0 / (1.0 + rise) if rise < INF else 1.0
    return spread
