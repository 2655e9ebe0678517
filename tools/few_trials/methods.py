"""Midge's algorithms and their peers, behind one signature. Each works in the unit box."""

import contextlib
import math
from collections.abc import Callable
from functools import partial

import cma
import nlopt
import numpy as np
import optuna
from numpy.typing import NDArray

import midge_host

Point = NDArray[np.float64]
Cost = Callable[[Point], float]
_FAILED = 1e30  # what a peer that needs a finite cost is told of a failed trial


class _Spent(Exception):
    """The budget is."""


def run_midge(
    algorithm: str,
    cost: Cost,
    start: Point,
    budget: int,
    seed: int,
    noisy: bool = False,
    options: dict[str, int] | None = None,
) -> Point:
    """Return the recommended point."""
    bounds = [(0.0, 1.0)] * len(start)
    result = midge_host.minimize(
        cost, bounds, algorithm, budget=budget, x0=start, seed=seed, noisy=noisy, options=options
    )
    return start if result.x is None else np.asarray(result.x)


def run_peer(name: str, cost: Cost, start: Point, budget: int, seed: int) -> list[Point]:
    """Return the point with the lowest cost after each trial. No peer plans by the budget.

    A peer that stops early starts again from a uniform point.
    """
    leaders: list[Point] = []
    lowest = math.inf

    def counted(x: Point) -> float:
        nonlocal lowest
        if len(leaders) == budget:
            raise _Spent
        value = min(cost(x), _FAILED)
        leaders.append(np.array(x) if value < lowest else leaders[-1])
        lowest = min(value, lowest)
        return value

    rng = np.random.default_rng(seed)
    with contextlib.suppress(_Spent):
        for restart in range(budget + 1):
            PEERS[name](counted, rng.random(len(start)) if restart else start, rng, restart)
    return leaders


def _nlopt(method: int, cost: Cost, start: Point, rng: np.random.Generator, restart: int) -> None:
    solver = nlopt.opt(method, len(start))
    solver.set_lower_bounds(0.0)
    solver.set_upper_bounds(1.0)
    solver.set_initial_step(0.2)
    solver.set_xtol_abs(1e-12)
    solver.set_ftol_abs(1e-12)
    raised: list[Exception] = []

    def objective(x: Point, _: Point) -> float:
        try:
            return cost(x)
        except Exception as error:  # NLopt's wrapper does not always pass one on
            raised.append(error)
            solver.force_stop()
            return _FAILED

    solver.set_min_objective(objective)
    with contextlib.suppress(nlopt.RoundoffLimited, nlopt.ForcedStop):
        solver.optimize(start)
    if raised:
        raise raised[0]


def _ipop_cma(cost: Cost, start: Point, rng: np.random.Generator, restart: int) -> None:
    population = (4 + int(3 * math.log(len(start)))) * 2**restart
    settings = {"bounds": [0, 1], "popsize": population, "seed": rng.integers(1, 2**31)}
    strategy = cma.CMAEvolutionStrategy(start, 0.2, {**settings, "verbose": -9})
    cost(start)
    while not strategy.stop():
        points = strategy.ask()
        strategy.tell(points, [cost(x) for x in points])


def _tpe(cost: Cost, start: Point, rng: np.random.Generator, restart: int) -> None:
    seed = int(rng.integers(2**31))
    _study(optuna.samplers.TPESampler(multivariate=True, seed=seed), cost, start)


def _gaussian_process(cost: Cost, start: Point, rng: np.random.Generator, restart: int) -> None:
    """It needs PyTorch. Raw costs would cripple it, so it gets their logarithm, with a ceiling."""
    ceiling = math.inf

    def tamed(x: Point) -> float:
        nonlocal ceiling
        value = math.log(cost(x))
        if ceiling == math.inf:
            ceiling = value + math.log(3.0)  # three times the start's
        return min(value, ceiling)

    _study(optuna.samplers.GPSampler(seed=int(rng.integers(2**31))), tamed, start)


def _study(sampler: optuna.samplers.BaseSampler, cost: Cost, start: Point) -> None:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler)
    names = [f"x{i}" for i in range(len(start))]
    study.enqueue_trial(dict(zip(names, start.tolist(), strict=True)))
    while True:
        trial = study.ask()
        study.tell(trial, cost(np.array([trial.suggest_float(name, 0, 1) for name in names])))


PEERS: dict[str, Callable[[Cost, Point, np.random.Generator, int], None]] = {
    "NLopt Nelder-Mead": partial(_nlopt, nlopt.LN_NELDERMEAD),
    "NLopt BOBYQA": partial(_nlopt, nlopt.LN_BOBYQA),
    "pycma IPOP": _ipop_cma,
    "Optuna TPE": _tpe,
    "Optuna GP": _gaussian_process,
}
