"""When a search is good enough, or has had its time. An Optimizer and a run both go by this."""

import time

from ..core.checks import number, whole
from ..core.gate import INF

if False:
    from typing import Any

_PROGRESS = 1e-3  # as a share of all that the search has gained
_WITNESSES = 3  # trials that must have met a noisy target, since one may be luck


class Rules:
    """It holds no clock. Its costs are to be minimised: `sign` times the user's."""

    def __init__(self, noisy: bool, sign: float) -> None:
        self.noisy, self.sign = noisy, sign
        self.target: Any = None
        self.patience: Any = None
        self.time_limit: Any = None
        self.spent_ms = 0
        self.forget()

    def limit(self, goals: "dict[str, Any]") -> None:
        """Take those of `target`, `patience` and `time_limit` that `goals` has."""
        for name, given in goals.items():
            if given is not None:
                if name == "patience":
                    given = whole(given, name, 1, 1000000000)
                else:
                    given = number(given, name)
                if name == "time_limit" and given <= 0.0:
                    raise ValueError("time_limit must be above 0 seconds, not %r" % goals[name])
            setattr(self, name, given)

    def forget(self) -> None:
        """The costs so far no longer count."""
        self.lowest: "list[float]" = []  # of the feasible ones
        self.idle = 0  # trials since the last progress; a broken rig's failures are not among them
        self.first = self.mark = INF  # the answer's cost: at first, and at the last progress
        self.marked: Any = None  # and its values then

    def count(self, cost: "float | None", violation: "float | None", took_ms: int) -> None:
        self.spent_ms += took_ms
        if cost is not None:
            self.idle += 1
            if not violation or violation < 0.0:
                self.lowest = sorted(self.lowest + [cost])[:_WITNESSES]

    def note(self, x: "list[Any] | None", cost: float) -> None:
        """Take the answer as it now stands."""
        if x is None:
            return
        if self.first == INF:
            self.first = cost
        if x != self.marked and cost < self.mark - _PROGRESS * abs(self.first - cost):
            self.idle, self.mark, self.marked = 0, cost, x
        self.mark = max(self.mark, cost)  # luck wears off

    def reason(self, cost: float) -> "str | None":
        """The rule that ends the search, given the answer's cost, which is INF with no answer."""
        if self.target is not None:
            witnesses = sum(each <= self.sign * self.target for each in self.lowest)
            if cost <= self.sign * self.target and (witnesses == _WITNESSES or not self.noisy):
                return "target"
        if self.patience and cost < INF and self.idle >= self.patience:
            return "patience"
        return "time_limit" if self.time_limit and self.spent_ms >= 1000 * self.time_limit else None


class Stopwatch:
    """It adds short laps up, because a board's clock wraps."""

    def __init__(self) -> None:
        self._last: Any = None

    def start(self) -> None:
        if self._last is None:
            self.lap()

    def lap(self) -> int:
        """Milliseconds since the last lap."""
        clock: Any = time
        on_board = hasattr(clock, "ticks_ms")
        now = clock.ticks_ms() if on_board else int(1000 * clock.monotonic())
        last, self._last = now if self._last is None else self._last, now
        return max(clock.ticks_diff(now, last), 0) if on_board else now - last
