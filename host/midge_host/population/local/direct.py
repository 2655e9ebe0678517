"""Searches that only compare costs, so that a failed trial is just a bad one."""

import math

import numpy as np

from midge.core.maker import Maker
from midge.core.state import State
from midge.stages import axis

from ..problem import Point, clip
from .descent import FINEST_STEP, Descent


def axis_search(descent: Descent, sweeps: float = math.inf) -> None:
    """The portable axis search, from its full radius."""
    s = State()
    s.n = len(descent.point)
    s.elite, s.trial, s.elite_cost = list(descent.point), list(descent.point), descent.cost
    axis.setup(s, Maker(s, None))
    while s.swept < sweeps:
        axis.propose(s)
        axis.accept(s, descent.evaluate(s.trial))


def rosenbrock(descent: Descent) -> None:
    """Rosenbrock (1960): step along n orthogonal directions, and turn them to follow the valley."""
    n = len(descent.point)
    directions = np.eye(n)
    steps = np.full(n, descent.step)
    while True:
        travelled = np.zeros(n)
        settled = np.zeros(n, bool)  # the direction has gained, and then failed
        while not settled.all():
            if np.abs(steps).max() < FINEST_STEP:
                return
            for i in range(n):
                if descent.gains(clip((descent.point + steps[i] * directions[i]).tolist())):
                    travelled[i] += steps[i]
                    steps[i] *= 3.0
                else:
                    settled[i] = travelled[i] != 0.0 or abs(steps[i]) < FINEST_STEP
                    steps[i] *= -0.5
        # Gram-Schmidt on the whole move, the move without its first part, and so on.
        moves = np.cumsum((travelled[:, None] * directions)[::-1], axis=0)[::-1]
        q, r = np.linalg.qr(moves.T)
        directions = (q * np.where(r.diagonal() < 0.0, -1.0, 1.0)).T
        steps = np.full(n, np.linalg.norm(moves[0]) / math.sqrt(n))


def hooke_jeeves(descent: Descent) -> None:
    """Hooke and Jeeves (1961): explore along the axes, and repeat a move for as long as it pays."""
    step = descent.step
    while step >= FINEST_STEP:
        base, base_cost = descent.point, descent.cost
        point, cost = _explore(descent, base, base_cost, step)
        while cost < base_cost and math.dist(point, base) > 0.5 * step:
            leap = clip(2.0 * new - old for new, old in zip(point, base, strict=True))
            base, base_cost = point, cost
            point, cost = _explore(descent, leap, descent.evaluate(leap), step)
        step *= 0.5


def _explore(descent: Descent, point: Point, cost: float, step: float) -> tuple[Point, float]:
    for i in range(len(point)):
        for value in clip((point[i] + step, point[i] - step)):
            trial = point.copy()
            trial[i] = value
            if value != point[i] and (trial_cost := descent.evaluate(trial)) < cost:
                point, cost = trial, trial_cost
                break
    return point, cost


def shrinking_box(descent: Descent) -> None:
    """Uniform trials in a box around the best point. It shrinks by 10% for every 50 failures."""
    uniform = descent.problem.uniform
    side = 2.0 * descent.step
    while side >= FINEST_STEP:
        failures = 0
        while failures < 50:
            failures += not descent.gains(clip(x + side * (uniform() - 0.5) for x in descent.point))
        side *= 0.9
