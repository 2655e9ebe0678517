"""The surrogate's model: a Gaussian process over its samples, with a rational quadratic kernel."""

from math import sqrt

from . import cholesky
from .samples import load, measure

if False:
    from ..core.state import State, Vector

_NOISE = 0.009  # the variance of one measurement, as a share of the cost's
# The kernel's squared length is n over these: broad at first, and half as long once there are
# trials enough to show detail.
_FIRST_SHARPNESS = 50.0
_SHARPENING_TRIALS = 150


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
    gaps = s.gaps
    scale = _squared_length(s)
    mean = 0.0
    for row in range(s.count):
        mean += s.values[row] / s.count
    for row in range(s.count):
        load(s, row, s.trial)
        measure(s, s.trial, row)
        for other in range(row):
            gaps[other] = scale / (scale + gaps[other])
        cholesky.add_row(s, row, 1.0 + _NOISE / s.weights[row], s.values[row] - mean)
    cholesky.finish(s)
    for row in range(s.count):
        s.values[row] -= s.alpha[row] * _NOISE / s.weights[row]
