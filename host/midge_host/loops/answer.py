"""A model with its gains, and what follows from the two."""

from dataclasses import dataclass
from typing import Any

from midge.control.closed_loop import ClosedLoop, per_step
from midge.control.description import describe
from midge.control.design import cost
from midge.control.facts import Loop
from midge.control.frequency import margins
from midge.control.model import Model

Gains = tuple[float, ...]

FINE_STEPS = 4000  # for figures; a board's search makes do with fewer


@dataclass(frozen=True)
class Answer:
    loop: Loop
    model: Model
    gains: Gains

    @property
    def plant(self) -> dict[str, Any]:
        """As `Autotuner.model`."""
        return describe(self.loop, self.model)

    def margins(self, gains: Gains | None = None) -> dict[str, float]:
        terms = per_step(self.loop, gains or self.gains, 1.0)
        return margins(self.model, terms, self.loop.horizon)

    def cost(self, gains: Gains | None = None) -> float:
        """The goal, on the model."""
        return cost(self.closed_loop(), self.loop, self.model, gains or self.gains)

    def closed_loop(self) -> ClosedLoop:
        from ..engine import loop_kernel

        return ClosedLoop(loop_kernel, self.loop, FINE_STEPS)

    def as_json(self) -> dict[str, Any]:
        kp, ki, kd = self.gains
        figures = {"period_s": self.loop.period, "model": self.plant, "margins": self.margins()}
        return {"kp": kp, "ki": ki, "kd": kd, **figures}


def model_of(numbers: dict[str, float]) -> Model:
    model = Model()
    vars(model).update(numbers)
    return model


def loop_of(facts: dict[str, Any]) -> Loop:
    """From JSON, where the gains have become lists."""
    return Loop({name: tuple(v) if isinstance(v, list) else v for name, v in facts.items()})
