"""Search the gains on a model, among those that are robust on it and on its rivals.

For given integral and derivative times, one pass over the frequencies gives the range of kp that
keeps the sensitivity peak. So the search runs in a plain box, and tries nothing unstable.
"""

import sys
from array import array
from math import acos, cos, pi, sqrt

from .. import Optimizer
from .closed_loop import STEPS, per_step
from .frequency import cotangent_of_half, frequencies, margins, pid_response, plant_response

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .closed_loop import ClosedLoop
    from .facts import Gains, Loop
    from .model import Model

ALGORITHM = "stencil"  # by measurement: see docs/autotune.md
EVALUATIONS = 80
_SLACK = 0.9  # of the robustness, so that gains keep it when the model is fitted again
_RIVAL_SLACK = 1.5
_FREQUENCIES = 36


class Limit:
    """The loop gains at which the sensitivity peak on `model` is at most `allowed`."""

    def __init__(self, model: "Model", allowed: float, horizon: int) -> None:
        self._clear = 1.0 - allowed**-2
        self._wedge = acos(sqrt(self._clear))  # about −180°: the phases that can come too near −1
        self._table = array("f")
        for frequency in frequencies(model, horizon, _FREQUENCIES):
            size, phase = plant_response(model, frequency)
            self._table += array("f", (cotangent_of_half(frequency), size, phase + pi))

    def factors(self, terms: "Sequence[float]") -> "tuple[float, float]":
        """The least and the most by which all the `terms` may be multiplied."""
        table = self._table
        least, most = 0.0, 1e9
        fast = True
        for at in range(len(table) - 3, -1, -3):
            gain, lead = pid_response(terms, table[at])
            phase = table[at + 2] + lead if at < len(table) - 3 else 0.0
            if phase >= self._wedge:
                fast = False
                continue
            # Past −180° the phase is not relied on: the gain alone must keep the distance.
            along = cos(max(phase, 0.0))
            across = sqrt(max(along * along - self._clear, 0.0))
            if fast:
                most = min(most, (along - across) / (gain * table[at + 1]))
            else:
                least = max(least, (along + across) / (gain * table[at + 1]))
        return least, most


def cost(closed: "ClosedLoop", loop: "Loop", model: "Model", gains: "Gains") -> float:
    """The goal: a step to the setpoint, and at two thirds a load."""
    span = loop.most - loop.least
    # Of a long horizon only the transients are run, so that the steps stay fine.
    horizon = min(loop.horizon, max(STEPS, int(2.5 * time_needed(loop, model))))
    phases = (horizon * 2 // 3, horizon, horizon)
    below, above, moved, highest = closed.run(model, gains, phases, loop.load * span)
    too_high = max(highest - 0.25 - 0.75 * loop.highest, 0.0)  # the trial would be cut short
    unsettled = 0.0
    if model.holding_drive() + loop.load * span < loop.most:
        left = sum(closed.level(horizon * (1.0 - 0.01 * k)) - 1.0 for k in range(6)) / 6
        unsettled = max(abs(left) - 0.02, 0.0)  # the goal alone may leave a load's error standing
    error = (below + loop.overshoot * above + too_high + unsettled) * horizon / loop.horizon
    return error + loop.activity * moved / span


def peak(loop: "Loop", model: "Model", gains: "Gains") -> float:
    return margins(model, per_step(loop, gains, 1.0), loop.horizon)["ms"]


def arrives(closed: "ClosedLoop", loop: "Loop", model: "Model", gains: "Gains") -> bool:
    """Does the step end before the load comes?"""
    cost(closed, loop, model, gains)
    end = closed.periods * 2 // 3
    return max(abs(closed.level(end * (1.0 - 0.03 * k)) - 1.0) for k in range(5)) < 0.07


def time_needed(loop: "Loop", model: "Model") -> float:
    """About the shortest horizon in which the step and the load can both settle."""
    rise = 1.0 / (model.rate * max(loop.most - 0.7 * model.holding_drive(), 0.01))
    return 2.0 * min(rise, loop.periods) + 15.0 * _dead_time(model)


def _dead_time(model: "Model") -> float:
    return model.delay + 0.5 * max(model.lag, model.swing) + 0.5


def search(
    closed: "ClosedLoop",
    loop: "Loop",
    model: "Model",
    rivals: "Sequence[Model]",
    caution: float,
    breathe: "Callable[[], Any]",
) -> "Gains":
    allowed = (loop.robustness - 1.0) * _SLACK * caution
    limits = [Limit(model, 1.0 + allowed, loop.horizon)]
    limits += [Limit(rival, 1.0 + _RIVAL_SLACK * allowed, loop.horizon) for rival in rivals]
    dead = _dead_time(model) + loop.horizon / 1000
    integral_time = min(
        1.0 / (model.rate * (model.slope + model.soak) + 1e-9) + 0.5 * dead, 8.0 * dead
    )
    longest = 2.0 * loop.horizon  # past that, a load's error would stand for too long
    integral_time = min(integral_time, 0.5 * longest)
    bounds = [(0.01, 1.0, "log"), (0.1 * integral_time, min(40.0 * integral_time, longest), "log")]
    start = [0.7, integral_time]
    if loop.derivative:
        bounds.append((0.0, 1.6, "linear"))  # the root of the derivative time over the dead time
        start.append(0.5)

    def gains_at(x: "Sequence[float]") -> "tuple[Gains, float]":
        derivative_time = x[2] ** 2 * dead if loop.derivative and x[2] > 0.1 else 0.0
        kp = loop.unit / loop.step
        shape = (kp, kp / (x[1] * loop.period), kp * derivative_time * loop.period)
        terms = per_step(loop, shape, 1.0)
        least, most = 0.0, 400.0
        for limit in limits:
            low, high = limit.factors(terms)
            least, most = max(least, low), min(most, high)
        factor = min(max(x[0] * most, least), most)
        return tuple(factor * gain for gain in shape), max(least / most, 1.0)

    loaded = set(sys.modules)
    opt = Optimizer(bounds, ALGORITHM, budget=EVALUATIONS, x0=start, seed=loop.seed)
    if sys.implementation.name == "micropython":  # so that its code goes when `opt` does
        for name in set(sys.modules) - loaded:
            del sys.modules[name]
    while not opt.done:
        breathe()
        gains, excess = gains_at(opt.ask())
        opt.tell(cost(closed, loop, model, gains) * excess + (excess > 1.0))
    # Rounded, so that the gains which the user copies are the very ones that were tried.
    return tuple(float("%.4g" % gain) + 0.0 for gain in gains_at(opt.best_x or start)[0])
