"""The end of a noisy run: fresh measurements of the winner and of the starting values.

The costs that made a winner flatter it, so none of them counts here.
"""

from collections import namedtuple

# One side's measurements. The squares are of the deviations from the mean, and the violation is
# a mean too.
Tally = namedtuple("Tally", ("passed", "failed", "mean", "squares", "violation"))
_EMPTY = Tally(0, 0, 0.0, 0.0, 0.0)


class FinalCheck:
    """It never changes: `plus` returns another, so an earlier one can be gone back to."""

    def __init__(self, unchanged: bool, winner: Tally = _EMPTY, start: Tally = _EMPTY) -> None:
        """`unchanged` says that the winner is the start."""
        self.unchanged = unchanged
        self.winner = winner
        self.start = start

    def trials(self) -> int:
        return _count(self.winner) + _count(self.start)

    def wants_start(self) -> bool:
        """Whose turn it is. The order winner, start, start, winner cancels a steady drift."""
        if self.unchanged or self._start_is_hopeless():
            return False
        lead = _count(self.winner) - _count(self.start)
        return lead > 0 if lead else _count(self.start) % 2 == 1

    def plus(self, of_start: bool, cost: "float | None", violation: float = 0.0) -> "FinalCheck":
        passed, failed, mean, squares, excess = self.start if of_start else self.winner
        if cost is None:
            failed += 1
        else:
            passed += 1
            step = cost - mean  # Welford's update
            mean += step / passed
            squares += step * (cost - mean)
            excess += (violation - excess) / passed
        tally = Tally(passed, failed, mean, squares, excess)
        if of_start:
            return FinalCheck(self.unchanged, self.winner, tally)
        return FinalCheck(self.unchanged, tally, self.start)

    def margin(self) -> "float | None":
        """Half the width of Welch's 95% confidence interval for the difference of the means.

        It is 0 if no cost varied, which says nothing of the noise and so carries no confidence.
        """
        n, m = self.winner.passed, self.start.passed
        if min(n, m) < 2:
            return None
        a = self.winner.squares / (n * (n - 1))
        b = self.start.squares / (m * (m - 1))
        if a + b <= 0.0:
            return 0.0
        share = a / (a + b)
        u = share * share / (n - 1) + (1.0 - share) ** 2 / (m - 1)  # 1 / degrees of freedom
        # Student's quantile as a series in u; the last term makes it hold down to one degree.
        t = 1.96 + u * (2.372 + u * (2.822 + u * (2.556 + u * (1.59 + u * 1.406))))
        return t * (a + b) ** 0.5

    def verdict(self) -> str:
        """One of: better, within noise, worse, unreliable, infeasible, unchanged, unchecked."""
        winner, start = self.winner, self.start
        if winner.violation > 0.0:
            return "infeasible"
        if self.unchanged:
            return "unchanged"
        if winner.failed > start.failed and winner.failed >= min(2, winner.passed):
            return "unreliable"
        if winner.passed >= 2 and (self._start_is_hopeless() or start.violation > 0.0):
            return "better"
        margin = self.margin()
        if margin is None:
            return "unchecked"
        saving = start.mean - winner.mean
        return "better" if saving > margin else "worse" if saving < -margin else "within noise"

    def keeps_start(self) -> bool:
        """Whether the starting values are the answer after all."""
        winner, start = self.winner, self.start
        if not start.passed or start.violation > 0.0:
            return False
        rejected = self.verdict() in ("unreliable", "infeasible")
        return not winner.passed or start.mean < winner.mean or rejected

    def cost(self) -> "float | None":
        """The answer's mean cost, if it has been measured."""
        tally = self.start if self.keeps_start() else self.winner
        return tally.mean if tally.passed else None

    def _start_is_hopeless(self) -> bool:
        return self.start.failed >= 2 and not self.start.passed


def _count(tally: Tally) -> int:
    return tally.passed + tally.failed
