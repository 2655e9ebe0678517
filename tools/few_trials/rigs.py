"""Part C: tune 4 to 12 log-scaled gains. `auto` was developed on TUNING, and never on HELD_OUT."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import minimize

from . import plants
from .loop import pid_cost, relay_gains
from .machines import Cart, Column, Servo, cart_cost, column_cost, servo_cost
from .methods import PEERS, Cost, Point, run_midge, run_peer

ON_A_BOARD = "auto, a board's points"
_DECADES = (2.0, 3.0)  # of each range, in turn from seed to seed


@dataclass(frozen=True)
class Part:
    """Gains that act on each other, their cost, and a cautious tuning to place the ranges by."""

    cost: Cost
    cautious: tuple[float, ...]


Rig = list[Part]  # under one cost, the sum of theirs, in which each one's best counts alike


def _axes(among: dict[str, plants.Plant], *names: str) -> Rig:
    def axis(plant: plants.Plant) -> Part:
        return Part(partial(_axis_cost, plant), tuple(0.5 * gain for gain in relay_gains(plant)))

    return [axis(among[name]) for name in names]


def _axis_cost(plant: plants.Plant, gains: Point) -> float:
    return float(pid_cost(plant, gains[0], gains[1], gains[2]))


def _machine(cost: Callable[..., float], machine: object, *cautious: float) -> Rig:
    return [Part(partial(cost, machine), cautious)]


def tuning() -> dict[str, Rig]:
    cart = Cart(1.0, 0.1, 0.5, 20.0, 0.02, 0.5, 8.0, 0.02)
    servo = Servo(0.004, 600.0, 0.4, 250.0, 0.5, 0.05)
    column = Column(
        (12.8, 18.9, 6.6, 19.4), (16.7, 21.0, 10.9, 14.4), (1.0, 3.0, 7.0, 3.0), 200.0, 1.0, 5.0
    )
    return {
        "cart and pole": _machine(cart_cost, cart, 50, 10, 5, 7),
        "servo": _machine(servo_cost, servo, 2, 400, 0.15, 3, 25, 0.3, 0.001),
        "column": _machine(column_cost, column, 0.4, 0.04, 0.08, 0.006),
        "2 axes": _axes(plants.TUNING, "heater", "servo"),
        "3 axes": _axes(plants.TUNING, "motor speed", "three lags", "tank level"),
        "4 axes": _axes(plants.TUNING, "oven", "spring", "flow valve", "buck converter"),
    }


def held_out() -> dict[str, Rig]:
    cart = Cart(0.5, 0.2, 0.3, 10.0, 0.01, 0.3, 5.0, 0.05)
    servo = Servo(0.008, 300.0, 0.6, 150.0, 0.8, 0.02)
    column = Column(
        (2.2, 1.3, 2.8, 4.3), (7.0, 7.0, 9.5, 9.2), (1.0, 0.3, 1.8, 0.35), 60.0, 4.0, 1.0
    )
    return {
        "cart and pole": _machine(cart_cost, cart, 25, 4, 4, 4),
        "servo": _machine(servo_cost, servo, 3, 300, 0.2, 2, 15),
        "column": _machine(column_cost, column, 1, 0.15, 0.2, 1.2, 0.2, 0.1),
        "2 axes": _axes(plants.HELD_OUT, "hot end", "gimbal"),
        "3 axes": _axes(plants.HELD_OUT, "long pipe", "flexible arm", "current loop"),
        "4 axes": _axes(plants.HELD_OUT, "gimbal", "crane", "hydro turbine", "hot end"),
    }


@dataclass(frozen=True)
class _Placed:
    """A part in a user's ranges, whose middles are within a third of a range of its tuning."""

    part: Part
    lows: Point
    decades: float
    start: Point

    @classmethod
    def draw(cls, part: Part, decades: float, rng: np.random.Generator) -> "_Placed":
        n = len(part.cautious)
        while True:
            lows = part.cautious * 10.0 ** (decades * rng.uniform(-5 / 6, -1 / 6, n))
            placed = cls(part, lows, decades, rng.uniform(0.05, 0.4, n))
            if placed.cost(placed.start) < math.inf:  # a user starts from timid gains that work
                return placed

    def cost(self, x: Point) -> float:
        return self.part.cost(self.lows * 10.0 ** (self.decades * x))

    def best_cost(self) -> float:
        """The least cost in the box: repeated descents from the best of many points."""
        n = len(self.start)
        cautious = np.log10(self.part.cautious / self.lows) / self.decades
        points = [self.start, cautious, *np.random.default_rng(0).random((100 * n, n))]
        settings = {"method": "Nelder-Mead", "bounds": [(0, 1)] * n, "options": {"xatol": 0.003}}
        ends = [minimize(self.cost, x, **settings).x for x in sorted(points, key=self.cost)[:3]]
        return float(minimize(self.cost, min(ends, key=self.cost), **settings).fun)


class Task:
    """A rig and a user's guess at its ranges, which differs with the seed."""

    def __init__(self, rig: Rig, seed: int) -> None:
        rng = np.random.default_rng(seed)
        self.seed = seed
        self.parts = [_Placed.draw(part, _DECADES[seed % 2], rng) for part in rig]
        self.start = np.concatenate([part.start for part in self.parts])
        self.bests = [part.best_cost() for part in self.parts]

    def true_cost(self, x: Point) -> float:
        """As a multiple of the best possible."""
        shares = zip(self.parts, x.reshape(len(self.parts), -1), self.bests, strict=True)
        return sum(part.cost(share) / best for part, share, best in shares) / len(self.parts)


def outcome(method: str, task: Task, trials_per_gain: int, noise: float) -> tuple[float, float]:
    """The answer's true cost above the best, and the share of trials that were rough on the rig.

    Those failed, or cost twice the start.
    """
    rng = np.random.default_rng([task.seed, 1])
    budget = trials_per_gain * len(task.start)
    seen: list[float] = []

    def cost(x: Point) -> float:
        seen.append(task.true_cost(x))
        return seen[-1] * (1.0 + noise * rng.standard_normal())

    if method in PEERS:
        answer = run_peer(method, cost, task.start, budget, task.seed)[-1]
    elif method == ON_A_BOARD:
        points = {"points": min(budget * 2 // 5, 40)}  # as in stages/allowance.py
        answer = run_midge("additive", cost, task.start, budget, task.seed, noise > 0.0, points)
    else:
        answer = run_midge(method, cost, task.start, budget, task.seed, noise > 0.0)
    return task.true_cost(answer) - 1.0, float(np.mean(np.array(seen) > 2.0 * seen[0]))
