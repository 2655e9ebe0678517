"""Fit a model to records by Levenberg and Marquardt's method, within bounds."""

from array import array

from ..core.floats import REAL
from .model import Model

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .record import Record

    # A parameter's name, its bounds, a small value of it, and how far it is likely to be from 0.
    Parameter = tuple[str, float, float, float, float]

_NUDGE = 0.04  # of a parameter, for its slope: fixed point is too coarse for less
_PRIOR = 0.02  # the share of the misfit that a parameter must remove to go as far as is likely
_NO_CONTROLLER = (0.0,) * 7


def replay(
    kernel: "Any", model: Model, record: "Record", memory: float, trace: "Any", at: int
) -> None:
    """Write the record's levels, less the model's, into `trace` from `at` on.

    The model is drawn to the record within `memory` periods, so that a slow mismatch, which
    feedback would hide anyway, counts for less. With a `memory` of 0 it runs free.
    """
    stride = record.stride
    averaging = 0.5 * (stride - 1)  # a mean of readings is older than the last of them
    delay, shares, gains = model.stepped(stride, averaging)
    observer = stride / (memory + stride) if memory else 0.0
    start = record.start + model.lift
    shares = (
        (start, model.preload, start + model.soaked * record.warm)
        + shares
        + (observer,)
        + _NO_CONTROLLER
    )
    counts = (record.length, at, delay, 0, 0)
    kernel.simulate(counts, shares, gains + _NO_CONTROLLER[:3], record.drives, record.levels, trace)


class Fitter:
    def __init__(
        self,
        kernel: "Any",
        records: "Sequence[Record]",
        parameters: "Sequence[Parameter]",
        breathe: "Callable[[], Any]",
    ) -> None:
        self.memory = 0.0  # as in `replay`
        self.length = sum(record.length for record in records)
        self.trace = kernel.traces((len(parameters) + 1) * self.length)
        self._kernel = kernel
        self._records = records
        self._parameters = parameters
        self._breathe = breathe

    def misfit(self, model: Model) -> float:
        """The sum of the squared residuals, which are left at the start of `trace`."""
        self._replay(model, 0)
        return self._kernel.product(self.trace, self.length, -1, -1) + 1e-8 * self.length

    def improve(self, model: Model, rounds: int, fixed: str = "") -> "tuple[Model, float]":
        """Return a better model and its misfit. The parameter named `fixed` stays as it is."""
        misfit = self.misfit(model)
        caution = 0.01
        for _ in range(rounds):
            free, matrix = self._normal_equations(model, misfit, fixed)
            before = misfit * self._oddness(model)
            for _ in range(5):
                moved = self._moved(model, free, _solve(matrix, caution))
                after = self.misfit(moved)
                if after * self._oddness(moved) < before:
                    break
                caution *= 8.0
            else:
                break
            model, misfit = moved, after
            if after * self._oddness(moved) > 0.99 * before and caution < 0.1:
                break
            caution = max(0.1 * caution, 1e-5)
        return model, misfit

    def _oddness(self, model: Model) -> float:
        strays = (getattr(model, name) / likely for name, _, _, _, likely in self._parameters)
        return 1.0 + _PRIOR * sum(stray * stray for stray in strays)

    def _normal_equations(
        self, model: Model, misfit: float, fixed: str
    ) -> "tuple[list[tuple[int, float]], list[Any]]":
        """The rows and nudges of the parameters that can move, and JᵀJ's lower half with −Jᵀr."""
        product, trace, length = self._kernel.product, self.trace, self.length
        free: list[tuple[int, float]] = []
        matrix: list[Any] = []
        for row, (name, low, high, small, likely) in enumerate(self._parameters, 1):
            if name == fixed:
                continue
            self._breathe()
            value = getattr(model, name)
            nudge = _NUDGE * (abs(value) + small)
            setattr(model, name, value + nudge)
            self._replay(model, row)
            setattr(model, name, value)
            prior = _PRIOR * misfit * nudge / likely**2
            descent = product(trace, length, row, -1) - prior * value
            if value < high if descent > 0.0 else value > low:
                free.append((row, nudge))
                products = [product(trace, length, row, other) for other, _ in free]
                matrix.append(array(REAL, products + [descent]))  # a quarter of a list's bytes
                matrix[-1][-2] += prior * nudge + 1e-4 * misfit / length
        return free, matrix

    def _moved(self, model: Model, free: "list[tuple[int, float]]", steps: "list[float]") -> Model:
        moved = Model(model)
        for (row, nudge), step in zip(free, steps):
            name, low, high, _, _ = self._parameters[row - 1]
            value = getattr(model, name)
            if low > 0.0:  # a scale, which one step must not take to nothing
                low = max(low, 0.3 * value)
            setattr(moved, name, min(max(value + nudge * min(max(step, -40.0), 40.0), low), high))
        return moved

    def _replay(self, model: Model, row: int) -> None:
        at = row * self.length
        for record in self._records:
            replay(self._kernel, model, record, self.memory, self.trace, at)
            at += record.length


def _solve(matrix: "list[Any]", caution: float) -> "list[float]":
    """By Cholesky's method, with the diagonal raised by the share `caution`."""
    lower: list[Any] = []
    steps: list[float] = []
    for i, given in enumerate(matrix):
        row: list[float] = []
        for j in range(i):
            row.append((given[j] - _dot(row, lower[j])) / lower[j][j])
        pivot = max(given[i] * (1.0 + caution) - _dot(row, row), 1e-6 * given[i]) ** 0.5
        steps.append((given[-1] - _dot(row, steps)) / pivot)
        lower.append(array(REAL, row + [pivot]))
    for i in range(len(steps) - 1, -1, -1):
        steps[i] /= lower[i][i]
        for j in range(i):
            steps[j] -= lower[i][j] * steps[i]
    return steps


def _dot(short: "list[float]", long: "list[float]") -> float:
    total = 0.0
    for i, value in enumerate(short):
        total += value * long[i]
    return total
