"""Check the arguments, run one algorithm until the budget ends, and report."""

import contextlib
import importlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from midge.core.maker import Maker
from midge.core.state import State
from midge.setup.assembly import new_state

from ..arguments import as_bounds
from .catalog import MATRIX_LIMIT, Algorithm, find
from .problem import Array, BudgetSpent, NoisyProblem, Problem


@dataclass
class Outcome:
    algorithm: str
    best_x: Array | None
    best_cost: float
    evaluations: int
    extras: dict[str, Any]  # what only this algorithm reports


def minimize(
    fun: Callable[[Array], Any],
    bounds: Any,
    name: str,
    *,
    budget: int,
    x0: Any,
    seed: int | None,
    noisy: bool,
    options: dict[str, Any] | None,
) -> Outcome:
    """An algorithm's module has `search(problem, options)`, which runs until `BudgetSpent`.

    One that has more to report than its best point catches that, and returns a dict.
    """
    algorithm = find(name)
    state = new_state(as_bounds(bounds), budget, x0, seed, noisy)
    make = Maker(State(), options)  # Maker stores options as fields: not among the gate's own
    make.algorithm = algorithm.name
    chosen = _read_options(make, algorithm)
    make.state = state
    problem = NoisyProblem(fun, state, make) if state.noisy else Problem(fun, state)
    make.refuse_unknown()
    _check_size(state.n, algorithm, chosen)
    search = importlib.import_module(f".{algorithm.module}", __package__).search
    extras = {}
    with np.errstate(all="ignore"), contextlib.suppress(BudgetSpent):
        extras = search(problem, chosen)
    best_x = problem.in_user_units(state.answer) if state.answer_cost < math.inf else None
    return Outcome(algorithm.name, best_x, state.answer_cost, state.evaluations, extras)


def _read_options(make: Maker, algorithm: Algorithm) -> SimpleNamespace:
    chosen: dict[str, Any] = {}
    for name, (default, *limits) in algorithm.options.items():
        preset = algorithm.presets.get(chosen.get("preset", ""), {})  # the first option, if any
        value = make.option(name, preset.get(name, default), *limits)
        chosen[name] = default[value] if isinstance(default, tuple) else value
    return SimpleNamespace(**chosen)


def _check_size(n: int, algorithm: Algorithm, options: SimpleNamespace) -> None:
    init = getattr(options, "init", None)  # DE alone needs no matrix
    if n > MATRIX_LIMIT and init != "uniform":
        raise ValueError(
            f"{init or algorithm.name} keeps n-by-n matrices and takes at most {MATRIX_LIMIT}"
            f" free variables, not {n}: use micro-dea, or decfbls without cbpi"
        )
