"""`minimize`: a whole run in one call, with SciPy's kind of result."""

from typing import TYPE_CHECKING, Any

from scipy.optimize import OptimizeResult

from .names import HOST_ONLY, proper_name

if TYPE_CHECKING:
    from .engine.optimizer import Objective, Optimizer
    from .population.run import Outcome


def minimize(
    fun: "Objective",
    bounds: Any,
    algorithm: str = "auto",
    *,
    budget: int,
    x0: Any = None,
    seed: int | None = None,
    noisy: bool = False,
    options: dict[str, Any] | None = None,
) -> OptimizeResult:
    """Call `fun(x)` `budget` times. If it is a numba function, a portable algorithm runs compiled.

    The result has `x`, `fun`, `nfev`, `success`, `message` and `algorithm`. If every trial
    failed, `success` is False and `x` is None. rmawa adds `optima` and `optima_fun`.
    """
    if budget is None:
        raise ValueError("minimize needs a budget, not None")
    settings: Any = {"budget": budget, "x0": x0, "seed": seed, "noisy": noisy, "options": options}
    if proper_name(algorithm) in HOST_ONLY:
        from .population.run import minimize as run_population

        outcome = run_population(fun, bounds, algorithm, **settings)
        return _result(outcome, **outcome.extras)
    from .engine.optimizer import Optimizer, finish  # the population's algorithms need no numba

    run = Optimizer(bounds, algorithm, **settings)
    finish(run, fun)
    return _result(run)


def _result(run: "Optimizer | Outcome", **extras: Any) -> OptimizeResult:
    best_x = run.best_x
    return OptimizeResult(
        x=best_x,
        fun=run.best_cost,
        nfev=run.evaluations,
        success=best_x is not None,
        message="Every trial failed." if best_x is None else "The budget is spent.",
        algorithm=run.algorithm,
        **extras,
    )
