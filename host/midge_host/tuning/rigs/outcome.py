"""From what a trial returned to its outcome."""

from collections.abc import Callable
from typing import Any

from midge.runs.measures import Measured
from midge.runs.outcome import columns, split

from . import Outcome, Series


def outcome_of(returned: Any, say: Callable[[str], None]) -> Outcome:
    """A series that cannot be read is no reason to lose the cost."""
    cost, failure, raw = split(returned)
    series: Series = []
    measures = {}
    if isinstance(raw, Measured):
        raw, measures = raw.series, raw.measures
    if raw is not None:
        try:
            series = [(name, list(samples)) for name, samples in columns(raw)]
        except Exception as error:
            say(unreadable_series(str(error)))
    return Outcome(cost, failure, series, measures)


def unreadable_series(cause: str) -> str:
    advice = "Give a list of numbers or a dict of lists."
    if cause.startswith("MemoryError"):
        advice = "It is too large for the board's heap: return fewer samples or signals."
    return f"The trial's series is left out ({cause}). {advice}"
