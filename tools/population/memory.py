"""How many numbers an algorithm holds while it waits for a cost.

Numbers, not bytes, so that Python's overhead does not count against the host's algorithms.
"""

import gc
import inspect
from array import array
from itertools import count
from typing import Any

import numpy as np

import midge
import midge_host
from midge_host.bench.labels import is_portable
from midge_host.bench.suites import Problem
from midge_host.population import run

_OWNERS = ("midge", "scipy")
_INTERVAL = 97  # trials between counts; a prime, so that no phase of a cycle is always missed


def numbers_held(algorithm: str, problem: Problem, budget: int) -> int:
    """A portable state never grows. For the others, this is the most seen in one run."""
    if is_portable(algorithm):
        return count_numbers([midge.Optimizer(problem.bounds, algorithm, budget=budget, seed=1)])
    most, trials = 0, count()

    def probe(x: Any) -> float:
        nonlocal most
        if next(trials) % _INTERVAL == 0:
            most = max(most, count_numbers(_callers_variables()))
        return problem.cost(x)

    midge_host.minimize(probe, problem.bounds, algorithm, budget=budget, seed=1)
    return most


def count_numbers(roots: list[Any]) -> int:
    """Follow containers and the algorithms' own objects. What is shared counts once."""
    total, seen, pending = 0, set(), list(roots)
    while pending:
        item = pending.pop()
        if isinstance(item, int | float | np.number):
            total += 1
        elif id(item) not in seen:
            seen.add(id(item))
            if isinstance(item, np.ndarray) and isinstance(item.base, np.ndarray):
                pending.append(item.base)
            elif isinstance(item, np.ndarray | array):
                total += np.size(item)
            elif isinstance(item, list | tuple | set | dict) or _is_owned(item):
                pending += gc.get_referents(item)
    return total


def _is_owned(item: object) -> bool:
    return type(item).__module__.startswith(_OWNERS)


def _callers_variables() -> list[Any]:
    variables: list[Any] = []
    frame = inspect.currentframe()
    while frame and frame.f_globals is not vars(run):
        if frame.f_globals is not globals():
            variables += frame.f_locals.values()
        frame = frame.f_back
    return variables
