"""What the search gains from the size of a violation, and from earlier trials.

Usage: python tools/requirements.py [--tuning] [--seeds N] [--axes N]

It tunes a PID controller for each axis, under one cost. The plants are those that were held out,
or with --tuning those that the methods were developed on. docs/tuning.md has the figures.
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
_TRIALS_PER_GAIN = 20
_COST_NOISE, _OVERSHOOT_NOISE = 0.05, 0.5
_UNIT = [(0.0, 1.0)] * 3

Rig = list[tuple[Plant, int]]  # for each axis, with the seed of its ranges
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


_plain_task = cache(Task.draw)


@cache
def _task(plant: Plant, seed: int) -> tuple[Task, float]:
    """With the least cost that meets the limit."""
    task = _plain_task(plant, seed)

    def penalised(x: Any) -> float:
        cost, excess = _measure(task, x)
        return cost if excess <= 0.0 else 1e3 + min(excess, 1e6)

    return task, differential_evolution(penalised, _UNIT, seed=0, tol=1e-4, polish=False).fun


def constrained(rig: Rig, report: str, noisy: bool) -> float:
    """The answer's true cost above the best; INF with no answer, and NaN if it is infeasible."""
    axes, seed = [_task(*axis) for axis in rig], rig[0][1]

    def truth(x: Any) -> tuple[float, float]:
        found = [_measure(task, x[3 * i : 3 * i + 3]) for i, (task, _) in enumerate(axes)]
        shares = [cost / best for (cost, _), (_, best) in zip(found, axes, strict=True)]
        return float(np.mean(shares)), max(excess for _, excess in found)

    noise = np.random.default_rng(seed)
    x0 = np.concatenate([task.start for task, _ in axes])
    budget = _TRIALS_PER_GAIN * len(x0)
    opt = Optimizer(_UNIT * len(rig), budget=budget, x0=x0, seed=seed, noisy=noisy)
    while not opt.done:
        cost, excess = truth(opt.ask())
        cost *= 1.0 + noisy * _COST_NOISE * noise.standard_normal()
        excess += noisy * _OVERSHOOT_NOISE * noise.standard_normal()
        opt.tell(_REPORTS[report](cost, excess))
    if opt.best_x is None:
        return math.inf
    cost, excess = truth(opt.best_x)
    return cost - 1.0 if excess <= 0.0 else math.nan


def widened(rig: Rig) -> list[float]:
    """14 noisy trials for each gain in too narrow ranges, then 7 in the full ones: three ways."""
    tasks, seed = [_plain_task(*axis) for axis in rig], rig[0][1]
    noise = np.random.default_rng(seed)
    start = np.concatenate([task.start for task in tasks])

    def truth(x: Any) -> float:
        shares = [t.true_cost(x[3 * i : 3 * i + 3]) / t.best_cost for i, t in enumerate(tasks)]
        return float(np.mean(shares))

    def run(high: float, each: int, x0: Any, earlier: list[Any]) -> tuple[Any, list[Any]]:
        n = len(x0)
        opt = Optimizer([(0, high)] * n, budget=each * n, x0=x0, seed=seed, noisy=True)
        for trial in earlier:
            opt.add(*trial)
        trials = []
        while not opt.done:
            x = opt.ask()
            trials.append((x, truth(x) * (1.0 + _COST_NOISE * noise.standard_normal())))
            opt.tell(trials[-1][1])
        return x0 if opt.best_x is None else opt.best_x, trials

    best, trials = run(0.55, 14, start, [])
    ways: Any = (start, []), (best, []), (start, trials)
    return [truth(run(1.0, 7, *way)[0]) - 1.0 for way in ways]


def rigs(plants: list[Plant], seeds: int, axes: int) -> list[Rig]:
    """Of plants and ranges that can meet the limit."""
    cases = [(plant, seed) for seed in range(seeds) for plant in plants]
    cases = [case for case in cases if _task(*case)[1] < 1e3]
    return [[cases[(i + k) % len(cases)] for k in range(axes)] for i in range(len(cases))]


def _row(label: str, excesses: Any) -> str:
    ranked = np.where(np.isnan(excesses), math.inf, excesses)
    middle, tail = np.quantile(ranked, [0.5, 0.75], method="higher")
    wrong, none = np.isnan(excesses).mean(), np.isinf(excesses).mean()
    return f"{label:42}{middle:8.1%}{tail:8.1%}{wrong:12.0%}{none:11.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--axes", type=int, default=1)
    given = parser.parse_args()
    cases = rigs(list((TUNING if given.tuning else HELD_OUT).values()), given.seeds, given.axes)
    print(f"{'Cost above the best':42}  median     75%  infeasible  no answer")
    for noisy, report in itertools.product((False, True), _REPORTS):
        label = f"{'noisy' if noisy else 'exact'}, a violation as {report}"
        print(_row(label, [constrained(rig, report, noisy) for rig in cases]), flush=True)
    ways = "from the start", "from the best so far", "with add"
    for way, excesses in zip(ways, np.transpose([*map(widened, cases)]), strict=True):
        print(_row(f"wider ranges, {way}", excesses))


if __name__ == "__main__":
    main()
