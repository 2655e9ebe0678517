"""The named measures of a run's trials, and its requirements on them."""

import math
from collections.abc import Collection, Iterable, Mapping
from statistics import fmean
from typing import Self

from pydantic import BaseModel, ConfigDict, FiniteFloat, model_validator

from midge.runs.measures import violation_of

Measures = dict[str, FiniteFloat]

MOST_MEASURES = 16
LONGEST_NAME = 60


class Limits(BaseModel):
    """One line of [require]."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True)

    min: FiniteFloat | None = None
    max: FiniteFloat | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("it sets no limit. Give min, max or both, as in { max = 5 }")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g}). Swap them")
        return self

    def __str__(self) -> str:
        ends = (("at least", self.min), ("at most", self.max))
        return " and ".join(f"{words} {end:.12g}" for words, end in ends if end is not None)


def violation(require: Mapping[str, Limits], measures: Measures) -> float | None:
    """As a `Tuner` has it; None with no requirements. ValueError if a measure is missing."""
    limits = {name: each.model_dump(exclude_none=True) for name, each in require.items()}
    return violation_of(limits, measures) if limits else None


def unmet(require: Mapping[str, Limits], measures: Measures) -> str:
    """The requirements that these measures miss, in words."""
    return ", ".join(
        f"{name} is {measures[name]:.6g} and must be {limits}"
        for name, limits in require.items()
        if (violation({name: limits}, measures) or 0.0) > 0.0
    )


def worth_keeping(measures: Measures, known: Collection[str], taken: Iterable[str]) -> Measures:
    """Those that have a column, or can have one. `taken` names the other columns."""
    kept = {name: x for name, x in measures.items() if name in known and math.isfinite(x)}
    used = {name.casefold() for name in (*known, *taken)}
    room = MOST_MEASURES - len(known)
    for name, x in measures.items():
        fits = 0 < len(name) <= LONGEST_NAME and name.isprintable() and math.isfinite(x)
        if room > 0 and fits and name.casefold() not in used:
            kept[name] = x
            used.add(name.casefold())
            room -= 1
    return kept


def means(several: list[Measures]) -> Measures:
    names = dict.fromkeys(name for each in several for name in each)
    found = {name: [each[name] for each in several if name in each] for name in names}
    # Equal numbers keep their value exactly, and huge ones do not overflow.
    return {
        name: xs[0] if len(set(xs)) == 1 else fmean(x / len(xs) for x in xs) * len(xs)
        for name, xs in found.items()
    }
