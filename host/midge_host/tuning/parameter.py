"""One number to tune."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, FiniteFloat, model_validator

from .. import float32

Values = dict[str, int | float]

_NEAR_BOUND = 0.01  # as a share of the range
_LARGEST_INT = 4_000_000  # the optimizer's own limit, told here in the file's terms


def _lower(text: Any) -> Any:
    return text.strip().lower() if isinstance(text, str) else text


class Parameter(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True)

    low: FiniteFloat
    high: FiniteFloat
    scale: Annotated[Literal["linear", "log", "int"], BeforeValidator(_lower)] = "linear"
    start: FiniteFloat | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"low ({self.low:g}) is above high ({self.high:g}). Swap them")
        if self.scale == "log" and self.low <= 0:
            raise ValueError('a log scale needs low above 0. Raise it, or use scale = "linear"')
        if self.start is not None and not self.low <= self.start <= self.high:
            raise ValueError(
                f"start ({self.start:g}) is outside {self.low:g} to {self.high:g}."
                " Move it, or widen the range"
            )
        numbers = (self.low, self.high, self.start or 0)
        if self.scale == "int" and any(x % 1 or abs(x) > _LARGEST_INT for x in numbers):
            raise ValueError(
                f'scale = "int" needs whole numbers within ±{_LARGEST_INT}.'
                ' Correct them, or use scale = "linear"'
            )
        return self

    @property
    def first(self) -> float:
        """The starting value: `start`, or else the middle of the range."""
        if self.start is not None:
            return self.tidy(self.start)
        if self.scale == "log":
            return self.tidy(math.sqrt(self.low) * math.sqrt(self.high))
        return self.tidy(self.low / 2 + self.high / 2)

    def tidy(self, value: float) -> float:
        """The value as the user would state it. A snapshot may have come from a board."""
        value = float32.as_stated(value, self.low, self.high, [self.start])
        return int(value) if self.scale == "int" else float(value)

    def matches(self, one: float, other: float) -> bool:
        """Whether two values are the same trial, given that one may come from a board."""
        slack = 1e-5 * (self.high - self.low) if self.scale == "linear" else 0
        return math.isclose(one, other, rel_tol=0 if self.scale == "int" else 1e-5, abs_tol=slack)

    def bound_at(self, value: float) -> str | None:
        """Return "low" or "high" if the value lies on that bound, so a better one may be beyond."""
        warp = math.log if self.scale == "log" else float
        span = warp(self.high) - warp(self.low)
        if span <= (1 if self.scale == "int" else 0):  # fixed, or a switch
            return None
        share = (warp(value) - warp(self.low)) / span
        return "low" if share <= _NEAR_BOUND else "high" if share >= 1 - _NEAR_BOUND else None

    def show(self, value: float) -> str:
        """The value for people: six digits, and more if the range is too narrow for six."""
        if self.scale == "int":
            return str(int(value))
        span = self.high - self.low
        extra = int(math.log10(abs(value) / span)) if 0 < span < abs(value) else 0
        return repr(min(max(float(f"{value:.{6 + extra}g}"), self.low), self.high))


def show_values(parameters: Mapping[str, Parameter], values: Values, between: str = ", ") -> str:
    return between.join(f"{name} = {p.show(values[name])}" for name, p in parameters.items())


def cost_format(costs: Sequence[float]) -> str:
    """Four digits, and as many more as a common offset takes up."""
    largest = max(map(abs, costs), default=0.0)
    span = max(costs) - min(costs) if costs else 0.0
    if not 0.0 < span < math.inf:
        return ".12g" if largest >= 1e4 else ".4g"
    return f".{min(4 + max(int(math.log10(largest / span)), 0), 17)}g"


def show_duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def starting_values(parameters: Mapping[str, Parameter]) -> Values:
    return {name: parameter.first for name, parameter in parameters.items()}
