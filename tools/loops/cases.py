"""The benchmark's cases: our plants, and two simulators that others wrote."""

import contextlib
import io
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from . import plants
from .rig import Rig, SimulatedRig


@dataclass(frozen=True)
class Case:
    name: str
    rig: Callable[[int], Rig]  # from a seed; at rest
    setpoint: float
    output: tuple[float, float]
    period: float
    duration: float
    limits: tuple[float, float]


class TclabHeater:
    """The Temperature Control Lab's model. A third of its power is left for a stronger plant."""

    def __init__(self, seed: int) -> None:
        from tclab import TCLabModel

        random.seed(seed)  # its noise
        with contextlib.redirect_stdout(io.StringIO()):
            self._lab = TCLabModel(synced=False)
        self._lab.P1 = 255
        self._lab.maxstep = 1.0
        self._now = self._lab.tlast = 0.0
        self.level = float(self._lab.Ta)

    def read(self) -> float:
        return float(self._lab.T1)

    def write(self, output: float) -> None:
        self._lab.Q1(output / 1.5)
        self._now += 2.0
        self._lab.update(self._now)
        self.level = self._lab._T1


class GymMotor:
    """gym-electric-motor's permanently excited DC motor, in rad/s, behind a 60 V converter."""

    def __init__(self, seed: int) -> None:
        import gym_electric_motor as gem

        environment = gem.make("Cont-SC-PermExDc-v0", tau=5e-4, visualization=(), constraints=())
        environment.reset(seed=seed)
        self._system = environment.unwrapped.physical_system
        self._speed = self._system.state_names.index("omega")
        self._noise = random.Random(seed)
        self.level = 0.0

    def read(self) -> float:
        return self.level + self._noise.gauss(0.0, 0.3)

    def write(self, output: float) -> None:
        state = self._system.simulate(np.array([output / 60.0]))
        self.level = float(state[self._speed] * self._system.limits[self._speed])


def case_of(plant: plants.Plant) -> Case:
    facts = (plant.setpoint, plant.output, plant.period, plant.duration, plant.limits)
    return Case(plant.name, partial(SimulatedRig, plant), *facts)


DEVELOPMENT = tuple(map(case_of, plants.DEVELOPMENT))
HELD_OUT = (
    *map(case_of, plants.HELD_OUT),
    Case("tclab", TclabHeater, 45.0, (0.0, 100.0), 2.0, 600.0, (0.0, 70.0)),
    Case("gym-electric-motor", GymMotor, 120.0, (0.0, 40.0), 5e-4, 0.12, (-50.0, 200.0)),
)
