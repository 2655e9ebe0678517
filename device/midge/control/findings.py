"""What a run has found out so far."""

if False:
    from collections.abc import Callable
    from typing import Any

    from .facts import Gains, Loop
    from .record import Record


class Findings:
    def __init__(self, loop: "Loop", kernel: "Any" = None) -> None:
        self.loop = loop
        self.kernel = kernel  # without one, this interpreter's own is loaded for each `think`
        self.breathe: Callable[[], Any] = lambda: None  # called often while computing
        self.records: list[Record] = []  # of the exploration, and of the last trial
        self.model: Any = None
        self.rival: Any = None  # a model with more delay, which the records cannot rule out
        self.elapsed = self.explored = self.trials = self.overruns = 0
        self.cut_short = self.late = False  # of the last experiment
        self.caution = 1.0  # the share of the robustness that the search may use
        self.kept: Any = None  # the verdict, reason, gains and model if nothing better comes
        self.verdict: str | None = None
        self.reason = ""
        self.gains: Gains | None = None
        self.summary: Any = None
        self.margins: Any = None

    def fail(self, reason: str) -> None:
        self.verdict, self.reason, self.gains = "failed", reason, None
