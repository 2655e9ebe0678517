"""Run a part, print its table, and exit with 1 if `auto` misses its target."""

import argparse
import os
from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import product

import numpy as np

from . import bbob, pid, rigs
from .methods import Point
from .plants import HELD_OUT, TUNING, Plant

_BBOB_PEERS = ("NLopt Nelder-Mead", "NLopt BOBYQA", "pycma IPOP")
_TPE = "Optuna TPE"
_PID_METHODS = ("auto", _TPE, "NLopt Nelder-Mead", "pycma IPOP", "3some", "random", pid.RELAY)
_RIG_METHODS = ("auto", rigs.ON_A_BOARD, "surrogate", "stencil")
_RIG_CASES = {"20n": (20, 0.05), "50n": (50, 0.05), "exact 20n": (20, 0.0)}  # trials, noise
_RIG_TARGETS = (0.2, 0.6, 0.03)  # in the first case
_GP_RUNS = 5  # each takes up to a minute
_FIRST_INSTANCE = 51  # `auto` was developed on lower ones


def compare_on_bbob(
    pool: Executor, dims: tuple[int, ...], rivals: tuple[str, ...], needed: float, runs: int
) -> bool:
    cells = list(product(dims, bbob.TRIALS_PER_VARIABLE))
    _print_row("", [f"{n}-D {trials}n" for n, trials in cells])
    shares = {}
    for method in dict.fromkeys(("auto", *rivals, "3some")):
        shares[method] = np.concatenate([_bbob_shares(pool, method, n, runs) for n in dims])
        _print_row(method, [f"{share:.3f}" for share in shares[method]])
    ratios = shares["auto"] / np.max([shares[rival] for rival in rivals], axis=0)
    _print_row("auto / best rival", [f"{ratio:.0%}" for ratio in ratios])
    return bool(min(ratios) >= needed)


def _bbob_shares(pool: Executor, method: str, n: int, runs: int) -> Point:
    budgets = [trials * n for trials in bbob.TRIALS_PER_VARIABLE]
    problems = product(bbob.FUNCTIONS, range(_FIRST_INSTANCE, _FIRST_INSTANCE + runs))
    jobs = [pool.submit(bbob.shares, method, *problem, n, budgets) for problem in problems]
    return np.asarray(np.mean([job.result() for job in jobs], axis=0))


def compare_on_plants(pool: Executor, plants: dict[str, Plant], runs: int) -> bool:
    tasks = [
        pid.Task.draw(plant, 100 * index + run)
        for index, plant in enumerate(plants.values())
        for run in range(runs)
    ]
    excesses = np.array(list(pool.map(_try_all_methods, tasks)))
    quantiles = np.quantile(excesses, [0.5, 0.9], axis=0, method="higher")
    figures = dict(zip(_PID_METHODS, quantiles.transpose(1, 2, 0), strict=True))
    _print_row("", [f"{budget}: {name}" for budget in pid.BUDGETS for name in ("median", "90%")])
    for method, row in figures.items():
        _print_row(method, [f"{excess:+.1%}" for excess in row.flat])
    return bool(np.all(figures["auto"] <= figures[_TPE]))


def _try_all_methods(task: pid.Task) -> list[Point]:
    return [pid.excesses(method, task) for method in _PID_METHODS]


def compare_on_rigs(pool: Executor, among: dict[str, rigs.Rig], runs: int, with_gp: bool) -> bool:
    tasks = [
        rigs.Task(rig, 100 * index + run)
        for run in range(runs)
        for index, rig in enumerate(among.values())
    ]
    rows = [(method, case, tasks) for case in _RIG_CASES for method in _RIG_METHODS]
    rows.remove((rigs.ON_A_BOARD, "exact 20n", tasks))  # it counts points as for noisy costs
    rows.append((_TPE, "20n", tasks))
    if with_gp:
        rows += [
            (method, "20n", tasks[: _GP_RUNS * len(among)]) for method in ("auto", "Optuna GP")
        ]
    _print_row("", ["trials", "runs", "median", "90%", "rough", *(name[:11] for name in among)])
    summaries = []
    for method, case, some in rows:
        jobs = [pool.submit(rigs.outcome, method, task, *_RIG_CASES[case]) for task in some]
        excesses, rough = np.transpose([job.result() for job in jobs])
        summaries.append([*np.quantile(excesses, [0.5, 0.9], method="higher"), rough.mean()])
        medians = np.median(excesses.reshape(-1, len(among)), axis=0)
        figures = [f"{figure:.1%}" for figure in (*summaries[-1], *medians)]
        _print_row(method, [case, str(len(some)), *figures])
    return bool(np.all(np.array(summaries[0]) <= _RIG_TARGETS))


def _print_row(label: str, cells: list[str]) -> None:
    print(f"{label:23}" + "".join(f"{cell:>12}" for cell in cells), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tools/few_trials")
    parser.add_argument("part", choices=["bbob", "large", "pid", "rigs"])
    parser.add_argument("--runs", type=int, help="for each function, plant or rig")
    parser.add_argument("--tuning", action="store_true", help="the cases used in development")
    parser.add_argument("--gp", action="store_true", help="add Optuna's GP sampler: needs PyTorch")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.jobs) as pool:
        if arguments.part == "bbob":
            met = compare_on_bbob(pool, (3, 10), _BBOB_PEERS, 0.9, arguments.runs or 10)
        elif arguments.part == "large":
            met = compare_on_bbob(pool, (40, 100), ("3some",), 1.0, arguments.runs or 2)
        elif arguments.part == "rigs":
            among = rigs.tuning() if arguments.tuning else rigs.held_out()
            met = compare_on_rigs(pool, among, arguments.runs or 20, arguments.gp)
        else:
            plants = TUNING if arguments.tuning else HELD_OUT
            met = compare_on_plants(pool, plants, arguments.runs or 25)
    print("The target is met." if met else "The target is MISSED.")
    raise SystemExit(0 if met else 1)
