"""Solve a Gaussian process's equations for `s.alpha`, a row of its kernel at a time."""

from math import sqrt

if False:
    from ..core.maker import Maker
    from ..core.state import State

_SMALLEST_PIVOT = 1e-6  # float32 can round that of two close samples to zero or below
_SMALLEST_AMPLITUDE = 1e-9  # so that a flat cost is still explored


def setup(s: "State", make: "Maker", points: int) -> None:
    s.factor = make.vector(0.0, points * (points + 1) // 2)  # row after row
    s.alpha = make.vector(0.0, points)  # the samples' coefficients in the posterior mean
    s.sigma = 0.0  # the prior deviation, as the samples estimate it


def add_row(s: "State", row: int, pivot: float, residual: float) -> None:
    """Factor one more row, and substitute forward. It is `s.gaps`, then `pivot` on the diagonal."""
    factor, alpha, gaps = s.factor, s.alpha, s.gaps
    end = row * (row + 1) // 2
    at = 0
    for other in range(row):
        total = gaps[other]
        for i in range(other):
            total -= gaps[i] * factor[at + i]
        at += other + 1
        factor[end] = gaps[other] = total = total * factor[at - 1]
        end += 1
        pivot -= total * total
        residual -= total * alpha[other]
    factor[end] = 1.0 / sqrt(max(pivot, _SMALLEST_PIVOT))  # the diagonal is kept inverted
    alpha[row] = residual * factor[end]


def finish(s: "State") -> None:
    """Estimate `s.sigma`, and substitute back."""
    factor, alpha = s.factor, s.alpha
    square = 0.0
    for row in range(s.count):
        square += alpha[row] * alpha[row]
    s.sigma = sqrt(square / s.count) + _SMALLEST_AMPLITUDE
    for row in range(s.count - 1, -1, -1):
        at = row * (row + 1) // 2
        alpha[row] = solved = alpha[row] * factor[at + row]
        for other in range(row):
            alpha[other] -= solved * factor[at + other]
