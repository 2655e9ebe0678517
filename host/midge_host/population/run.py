"""Check the arguments, run one algorithm until the budget ends, and report."""

import contextlib
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from midge.core.bounds import is_basic
from midge.core.maker import Maker
from midge.core.state import State
from midge.extras.layer import Extras
from midge.setup.assembly import new_state
from midge.setup.goals import extend
from midge.setup.scales import split

from ..arguments import as_bounds, as_point
from .catalog import MATRIX_LIMIT, Algorithm, find
from .problem import NO_STEPS, Array, BudgetSpent, NoisyProblem, Problem


@dataclass
class Outcome:
    algorithm: str
    best_x: Array | None
    best_cost: float
    evaluations: int
    stopped: str | None
    constrained: bool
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
    goals: dict[str, Any] | None = None,
) -> Outcome:
    """An algorithm's module has `search(problem, options)`, which runs until `BudgetSpent`.

    One that has more to report than its best point catches that, and returns a dict.
    """
    algorithm = find(name)
    forms, bounds = None, as_bounds(bounds)
    if not is_basic(bounds):
        forms, bounds, x0 = split(bounds, x0)
    state = new_state(bounds, budget, x0, seed, noisy)
    make = Maker(State(), options)  # Maker stores options as fields: not among the gate's own
    make.algorithm = algorithm.name
    chosen = _read_options(make, algorithm)
    make.state = state
    problem = NoisyProblem(fun, state, make) if state.noisy else Problem(fun, state)
    make.refuse_unknown()
    problem.layer = extend(state, NO_STEPS, forms, goals or {}, False)
    problem.takes_violations = algorithm.name != "rmawa"
    _check_size(state.n, algorithm, chosen)
    search = importlib.import_module(f".{algorithm.module}", __package__).search
    extras = {}
    with np.errstate(all="ignore"), contextlib.suppress(BudgetSpent):
        extras = search(problem, chosen)
    layer = problem.layer or Extras(state, *NO_STEPS)
    x = layer.answer()[0]
    return Outcome(
        algorithm.name,
        None if x is None else as_point(x),
        layer.best_cost(),
        state.evaluations,
        layer.stopped(),
        bool(layer.penalty),
        extras,
    )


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
