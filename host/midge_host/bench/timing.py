"""The papers' measure of overhead: a run's time on a sphere, less that of its evaluations."""

import contextlib
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any, NamedTuple

import numba
import numpy as np

import midge_host

from ..engine.compiler import OBJECTIVE, VECTOR
from ..engine.optimizer import Optimizer, Point
from ..engine.stepping import stepper
from .labels import is_portable, split_label
from .overhead import Timing

DIMS = (10, 20, 50, 100, 200, 500, 1000)
EVALUATIONS = 10_000
_REPEATS = 20  # at most
_PATIENCE = 1.0  # seconds, after which a slow run is cut short, and none is repeated


class _Run(NamedTuple):
    whole: float  # seconds
    evaluating: float
    evaluations: int


class _TimeUp(BaseException):
    pass


def time_algorithms(labels: Sequence[str], on_progress: Callable[[int, int], None]) -> list[Timing]:
    timings: list[Timing] = []
    for label in labels:
        name, options = split_label(label)
        time_run = _time_compiled if is_portable(name) else _time_interpreted
        for dim in DIMS:
            settings = {"algorithm": name, "budget": EVALUATIONS, "seed": 1, "options": options}
            with contextlib.suppress(ValueError):  # its options may rule out this many variables
                runs: list[_Run] = []
                while len(runs) < _REPEATS and sum(run.whole for run in runs) < _PATIENCE:
                    runs.append(time_run([(-1.0, 2.0)] * dim, settings))
                timings.append(Timing(label, dim, runs[0].evaluations, 1e6 * _added(runs)))
        on_progress(labels.index(label) + 1, len(labels))
    return timings


def _added(runs: list[_Run]) -> float:
    """Other work on the machine only adds time, and to either part: take the least of each."""
    whole = min(run.whole / run.evaluations for run in runs)
    return max(0.0, whole - min(run.evaluating / run.evaluations for run in runs))


def _time_compiled(bounds: list[tuple[float, float]], settings: Any) -> _Run:
    optimizer, x = Optimizer(bounds, **settings), np.zeros(len(bounds))
    take_steps = stepper(optimizer, _sphere, x)
    take_steps(0)  # a first call has costs of its own
    _repeat(_sphere, x, 0)
    whole = evaluating = 0.0
    while not optimizer.done and whole < _PATIENCE:
        steps = min(1 + 4 * optimizer.evaluations, EVALUATIONS - optimizer.evaluations)
        started = perf_counter()
        take_steps(steps)
        ended = perf_counter()
        _repeat(_sphere, x, steps)  # so the cost of a call from Python cancels too
        evaluating += perf_counter() - ended
        whole += ended - started
    return _Run(whole, evaluating, optimizer.evaluations)


def _time_interpreted(bounds: list[tuple[float, float]], settings: Any) -> _Run:
    started = evaluating = 0.0
    count = 0

    def cost(x: Point) -> float:
        nonlocal started, evaluating, count
        called = perf_counter()
        started = started or called  # not before: the set-up imports modules
        if called - started > _PATIENCE:
            raise _TimeUp
        value: float = _sphere(x)
        count += 1
        evaluating += perf_counter() - called
        return value

    with contextlib.suppress(_TimeUp):
        midge_host.minimize(cost, bounds, **settings)
    return _Run(perf_counter() - started, evaluating, count)


def _sum_of_squares(x: Point) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * x[i]
    return total


def _call_often(objective: Any, x: Point, count: int) -> None:
    for _ in range(count):
        objective(x)


_sphere = numba.njit(numba.float64(VECTOR), fastmath=True)(_sum_of_squares)
_repeat = numba.njit(numba.void(OBJECTIVE, VECTOR, numba.int64))(_call_often)
