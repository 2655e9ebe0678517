"""The surrogate's model: a Gaussian process over its samples, with a rational quadratic kernel."""

from math import sqrt

from .samples import load, measure

if False:
    from ..core.maker import Maker
    from ..core.state import State, Vector

_NOISE = 0.009  # the variance of one measurement, as a share of the cost's
# The kernel's squared length is n over these: broad at first, and half as long once there are
# trials enough to show detail.
_FIRST_SHARPNESS = 50.0
_SHARPENING_TRIALS = 150
_SMALLEST_PIVOT = 1e-6  # float32 can round that of two close samples to zero or below
_SMALLEST_AMPLITUDE = 1e-9  # so that a flat cost is still explored


def setup(s: "State", make: "Maker", points: int) -> None:
    s.factor = make.vector(0.0, points * (points + 1) // 2)  # Cholesky's, row after row
    s.alpha = make.vector(0.0, points)  # the samples' coefficients in the posterior mean
    s.sigma = 0.0  # the prior deviation, as the samples estimate it


def lower_confidence_bound(s: "State", point: "Vector", exploration: float) -> float:
    """The posterior mean at a point, less `exploration` times its relative deviation there.

    The exact variance would take a solve. Summing each sample's precision does as well here, with
    the kernel's fourth power for the share of the variance that a sample explains.
    """
    measure(s, point, s.count)
    gaps, alpha, weights = s.gaps, s.alpha, s.weights
    scale = _squared_length(s)
    mean = 0.0
    precision = 1.0
    for row in range(s.count):
        kernel = scale / (scale + gaps[row])
        mean += kernel * alpha[row]
        kernel *= kernel
        kernel *= kernel
        precision += kernel / (1.0 - kernel + _NOISE / weights[row])
    return mean - exploration / sqrt(precision)


def _squared_length(s: "State") -> float:
    """The squared distance at which two points' costs correlate by a half."""
    return s.n / (_FIRST_SHARPNESS + min(s.evaluations, _SHARPENING_TRIALS))


def fit(s: "State") -> None:
    """Solve (K + noise) alpha = values - mean, with the kernel K = 1 / (1 + gap / scale).

    It overwrites the trial, and leaves the posterior means in `s.values`.
    """
    factor, alpha, gaps = s.factor, s.alpha, s.gaps
    scale = _squared_length(s)
    mean = square = 0.0
    for row in range(s.count):
        mean += s.values[row] / s.count
    end = 0
    for row in range(s.count):  # factor one more row, and substitute forward
        load(s, row, s.trial)
        measure(s, s.trial, row)
        pivot = 1.0 + _NOISE / s.weights[row]
        residual = s.values[row] - mean
        at = 0
        for other in range(row):
            total = scale / (scale + gaps[other])
            for i in range(other):
                total -= gaps[i] * factor[at + i]
            at += other + 1
            factor[end] = gaps[other] = total = total * factor[at - 1]
            end += 1
            pivot -= total * total
            residual -= total * alpha[other]
        factor[end] = 1.0 / sqrt(max(pivot, _SMALLEST_PIVOT))  # the diagonal is kept inverted
        alpha[row] = residual = residual * factor[end]
        square += residual * residual
        end += 1
    s.sigma = sqrt(square / s.count) + _SMALLEST_AMPLITUDE
    for row in range(s.count - 1, -1, -1):  # substitute back
        end -= row + 1
        alpha[row] = solved = alpha[row] * factor[end + row]
        for other in range(row):
            alpha[other] -= solved * factor[end + other]
    for row in range(s.count):
        s.values[row] -= alpha[row] * _NOISE / s.weights[row]
