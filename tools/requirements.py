"""What the search gains from the size of a violation, and from earlier trials.

Usage: python tools/requirements.py [--tuning] [--seeds N]

It tunes a PID controller on the plants that were held out, or with --tuning on those that the
methods were developed on. docs/tuning.md has the figures.
"""

import argparse
import itertools
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import njit
from scipy.optimize import differential_evolution

from few_trials.loop import _advance, _at_rest
from few_trials.pid import Task
from few_trials.plants import HELD_OUT, TUNING, Plant
from midge_host import Optimizer

_STEPS = 800
_LIMIT = 5.0  # percent of overshoot
_BUDGET = 60
_COST_NOISE, _OVERSHOOT_NOISE = 0.05, 0.5
_UNIT = [(0.0, 1.0)] * 3
_REPORTS: dict[str, Callable[[float, float], Any]] = {
    "its size": lambda cost, excess: {"cost": cost, "violation": excess},
    "yes or no": lambda cost, excess: {"cost": cost, "violation": float(excess > 0.0)},
    "a failed trial": lambda cost, excess: None if excess > 0.0 else cost,
}


@njit(cache=True)  # type: ignore[untyped-decorator]
def _step_response(plant: Plant, kp: float, ki: float, kd: float) -> tuple[float, float]:
    """The mean squared error of a step and a load, and the percent of overshoot."""
    state, pipe, unit = _at_rest(plant)
    dt, limit = plant.duration / _STEPS, plant.drive * unit
    output = filtered = integral = peak = total = 0.0
    for k in range(_STEPS):
        error, slope = 1.0 - output, (output - filtered) / (3.0 * dt)
        filtered += slope * dt
        wanted = kp * error + integral - kd * slope
        drive = min(max(wanted, -limit), limit)
        if drive == wanted or error * wanted < 0.0:
            integral += ki * error * dt
        output = _advance(plant, state, pipe, k, drive - 0.5 * unit * (2 * k >= _STEPS))
        if abs(output) > plant.trip:
            return math.inf, math.inf
        peak = max(peak, output - 1.0)
        total += error * error
    return total / _STEPS, 100.0 * peak


def _measure(task: Task, x: Any) -> tuple[float, float]:
    cost, overshoot = _step_response(task.plant, *(task.lows * 10.0 ** (3.0 * np.asarray(x))))
    return cost, overshoot - _LIMIT


@cache
def _task(plant: Plant, seed: int) -> tuple[Task, float]:
    """With the least cost that meets the limit."""
    task = Task.draw(plant, seed)

    def penalised(x: Any) -> float:
        cost, excess = _measure(task, x)
        return cost if excess <= 0.0 else 1e3 + min(excess, 1e6)

    return task, differential_evolution(penalised, _UNIT, seed=0, tol=1e-4, polish=False).fun


def constrained(plant: Plant, seed: int, report: str, noisy: bool) -> float:
    """The answer's true cost above the best; INF with no answer, and NaN if it is infeasible."""
    task, best = _task(plant, seed)
    noise = np.random.default_rng(seed)
    opt = Optimizer(_UNIT, budget=_BUDGET, x0=task.start, seed=seed, noisy=noisy)
    while not opt.done:
        cost, excess = _measure(task, opt.ask())
        cost *= 1.0 + noisy * _COST_NOISE * noise.standard_normal()
        opt.tell(
            _REPORTS[report](cost, excess + noisy * _OVERSHOOT_NOISE * noise.standard_normal())
        )
    if opt.best_x is None:
        return math.inf
    cost, excess = _measure(task, opt.best_x)
    return cost / best - 1.0 if excess <= 0.0 else math.nan


def widened(plant: Plant, seed: int) -> list[float]:
    """After 40 noisy trials in ranges that are too narrow, 20 in the full ones: in three ways."""
    task = Task.draw(plant, seed)
    cost = task.noisy_cost()

    def run(bounds: Any, budget: int, x0: Any, earlier: list[Any]) -> tuple[Any, list[Any]]:
        opt = Optimizer(bounds, budget=budget, x0=x0, seed=seed, noisy=True)
        for trial in earlier:
            opt.add(*trial)
        trials = []
        while not opt.done:
            trials.append((opt.ask(), cost(opt.ask())))
            opt.tell(trials[-1][1])
        return x0 if opt.best_x is None else opt.best_x, trials

    best, trials = run([(0.0, 0.55)] * 3, 40, task.start, [])
    ways = (task.start, []), (best, []), (task.start, trials)
    return [task.true_cost(run(_UNIT, 20, *way)[0]) / task.best_cost - 1.0 for way in ways]


def _row(label: str, excesses: Any) -> str:
    ranked = np.where(np.isnan(excesses), math.inf, excesses)
    middle, tail = np.quantile(ranked, [0.5, 0.75], method="higher")
    wrong, none = np.isnan(excesses).mean(), np.isinf(excesses).mean()
    return f"{label:42}{middle:8.1%}{tail:8.1%}{wrong:12.0%}{none:11.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    plants = (TUNING if given.tuning else HELD_OUT).values()
    cases = list(itertools.product(plants, range(given.seeds)))
    solvable = [case for case in cases if _task(*case)[1] < 1e3]
    print(f"{'Cost above the best':42}  median     75%  infeasible  no answer")
    for noisy, report in itertools.product((False, True), _REPORTS):
        label = f"{'noisy' if noisy else 'exact'}, a violation as {report}"
        print(_row(label, [constrained(*case, report, noisy) for case in solvable]), flush=True)
    ways = "from the start", "from the best so far", "with add"
    for way, excesses in zip(ways, np.transpose([widened(*case) for case in cases]), strict=True):
        print(_row(f"wider ranges, {way}", excesses))


if __name__ == "__main__":
    main()
