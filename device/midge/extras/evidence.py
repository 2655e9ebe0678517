"""The answer of a noisy run that has requirements.

The best values lie at the edge of what is feasible, where some pass by luck. So this keeps the
measurements of the better points, and prefers one that is feasible by more than the noise.
"""

from ..core.gate import INF

if False:
    from typing import Any

_X, _COUNT, _TOTAL, _LOWEST, _VIOLATION = range(5)  # of a point; the last is a mean
_POINTS = 16
_STANDARD_ERRORS = 2.0


class Evidence:
    def __init__(self) -> None:
        self.points: "list[list[Any]]" = []
        self.squares = 0.0  # of the violations' deviations at repeated points
        self.repeats = 0

    def note(self, x: "list[Any]", cost: float, violation: float) -> None:
        for point in self.points:
            if point[_X] == x:
                point[_COUNT] += 1
                point[_TOTAL] += max(cost, point[_LOWEST])
                point[_LOWEST] = min(cost, point[_LOWEST])
                step = violation - point[_VIOLATION]  # Welford's update
                point[_VIOLATION] += step / point[_COUNT]
                self.squares += step * (violation - point[_VIOLATION])
                self.repeats += 1
                return
        if len(self.points) == _POINTS:
            self._forget_one()
        self.points.append([x, 1, 0.0, cost, violation])

    def answer(self, favourite: "list[Any] | None") -> "tuple[list[Any] | None, float]":
        """`favourite` is the algorithm's answer, which counts first among the safe ones."""
        feasible = [point for point in self.points if point[_VIOLATION] <= 0.0]
        if not feasible:
            return None, INF
        best = min(feasible, key=lambda p: (self._doubt(p), p[_X] != favourite, _cost(p)))
        return best[_X], _cost(best)

    def _doubt(self, point: "list[Any]") -> float:
        """How far above 0 its true violation may be. An exact 0 says only that all was well."""
        variance = self.squares / (max(self.repeats, 1) * point[_COUNT])
        margin = _STANDARD_ERRORS * abs(variance) ** 0.5 if point[_VIOLATION] else 0.0
        return max(point[_VIOLATION] + margin, 0.0)

    def _forget_one(self) -> None:
        """Keep those that no other beats in both cost and violation, and the repeated ones."""

        def rivals(point: "list[Any]") -> float:
            cost, violation = _cost(point), point[_VIOLATION]
            beaten = sum(_cost(p) <= cost and p[_VIOLATION] <= violation for p in self.points)
            return (beaten + (violation > 0.0)) / (point[_COUNT] * point[_COUNT])

        kept = self.answer(None)[0]
        self.points.remove(max((p for p in self.points if p[_X] is not kept), key=rivals))


def _cost(point: "list[Any]") -> float:
    """The mean without the lowest, which is the one that made the point a favourite."""
    return point[_TOTAL] / (point[_COUNT] - 1) if point[_COUNT] > 1 else point[_LOWEST]
