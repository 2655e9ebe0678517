"""The units in which a `Model` is stated, and the same plant in other units."""

from dataclasses import dataclass
from math import copysign

from midge.control.model import Model


@dataclass(frozen=True)
class Frame:
    """reading = origin + step · level, and output = rest + unit · drive."""

    origin: float
    step: float
    rest: float
    unit: float
    period: float

    def level(self, reading: float) -> float:
        return (reading - self.origin) / self.step

    def drive(self, output: float) -> float:
        return (output - self.rest) / self.unit


def force(model: Model, drive: float) -> float:
    """What the fast stage settles at under a steady drive."""
    size = max(abs(drive) - model.dead_zone, 0.0)
    return copysign(max(size * (1.0 + model.curve * (size - 1.0)) - model.friction, 0.0), drive)


def loss(model: Model, level: float) -> float:
    """The force that holds a level."""
    e = level - 1.0
    return model.hold() + model.slope * (e + 0.5 * model.bend * e * e)


def shapes_drive(model: Model) -> bool:
    """Whether it matters where the drive is 0 and where it is 1."""
    return bool(model.dead_zone or model.curve or model.friction)


def restated(model: Model, old: Frame, new: Frame) -> Model:
    """If it `shapes_drive`, the frames must share their rest and the size of their unit."""
    moved = Model(model)
    e = old.level(new.origin + new.step) - 1.0
    levels, drives, periods = new.step / old.step, new.unit / old.unit, new.period / old.period
    steeper = max(1.0 + model.bend * e, 0.05)
    quicker = max(1.0 + model.taper * e, 0.125)
    moved.rate = model.rate * quicker * periods * drives / levels
    moved.slope = model.slope * steeper * levels / drives
    moved.soak = model.soak * levels / drives
    moved.bend = min(max(model.bend * levels / steeper, -2.0), 1.0)
    moved.taper = model.taper * levels / quicker
    hold = (loss(model, e + 1.0) - old.drive(new.rest)) / drives
    moved.offset = hold - moved.slope * (1.0 - 0.5 * moved.bend)
    for name in ("lag", "swing", "delay", "soak_time"):
        setattr(moved, name, getattr(model, name) / periods)
    moved.lift = moved.preload = moved.soaked = 0.0
    return moved
