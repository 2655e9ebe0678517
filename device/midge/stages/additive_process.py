"""A Gaussian process for costs that are mostly a sum of one curve for each variable.

With t = sharpness * difference² for each variable, the kernel has two rational quadratic parts:

    additive   the mean of 1 / (1 + t)       a trial tells of every variable, however far it is
    joint      1 / (1 + c * the mean of t)   for what the variables do only together

The first is Duvenaud, Nickisch and Rasmussen's (2011) of order one. Each variable's sharpness
follows its share of the model's squared slope, which takes no likelihood and no second solve.
"""

from math import sqrt

from ..core.rng import uniform
from . import cholesky
from .samples import load

if False:
    from ..core.maker import Maker
    from ..core.state import State

SHARPNESS = 27.0  # the mean over the variables: a curve forgets half in a fifth of the range
_LEAST_SHARPNESS = 3.0
_LEARNING_RATE = 0.035
_ADDITIVE = 0.75  # its share of the kernel
_JOINT = 0.25
_JOINT_SHARPNESS = 9.5  # c
_NOISE = 0.02  # the variance of one measurement, as a share of the cost's
_NOISE_IF_EXACT = 0.001
_PESSIMISM = 0.15  # far from all samples, it expects this much more than their mean value
_MOST_EXPLAINED = 1.01  # just over 1, which keeps the precision at a sample finite


def setup(s: "State", make: "Maker", points: int) -> None:
    cholesky.setup(s, make, points)
    s.sharpness = make.vector(SHARPNESS)
    s.other = make.vector()


def fit(s: "State") -> None:
    """Solve (K + noise) alpha = values - prior, and leave the posterior means in `s.values`."""
    noise = _NOISE if s.noisy else _NOISE_IF_EXACT
    prior = _PESSIMISM
    for row in range(s.count):
        prior += s.values[row] / s.count
    for row in range(s.count):
        _compare(s, row, row, True)
        cholesky.add_row(s, row, 1.0 + noise / s.weights[row], s.values[row] - prior)
    cholesky.finish(s)
    for row in range(s.count):
        s.values[row] -= s.alpha[row] * noise / s.weights[row]


def _compare(s: "State", sample: int, rows: int, as_kernel: bool) -> None:
    """Set `s.gaps` to a sample's kernel with each of the first rows, or else to the sum of t."""
    n, table, sharpness, point = s.n, s.table, s.sharpness, s.other
    load(s, sample, point)
    at = 0
    for row in range(rows):
        gap = curves = 0.0
        for i in range(n):
            t = table[at + i] - point[i]
            t *= t * sharpness[i]
            gap += t
            curves += 1.0 / (1.0 + t)
        at += n
        if as_kernel:
            gap = _ADDITIVE * curves / n + _JOINT / (1.0 + _JOINT_SHARPNESS * gap / n)
        s.gaps[row] = gap


def learn_sharpness(s: "State") -> None:
    """Move each sharpness towards its variable's share of the squared slope at a random sample."""
    n, gaps, squares = s.n, s.gaps, s.other
    sample = int(uniform(s) * s.count)
    _compare(s, sample, s.count, False)
    for row in range(s.count):
        joint = 1.0 / (1.0 + _JOINT_SHARPNESS * gaps[row] / n)
        gaps[row] = _JOINT * _JOINT_SHARPNESS * joint * joint
    total = 0.0
    for i in range(n):
        slope = 0.0
        for row in range(s.count):
            apart = s.table[row * n + i] - s.table[sample * n + i]
            pull = apart * s.sharpness[i]
            curve = 1.0 / (1.0 + apart * pull)
            slope += s.alpha[row] * pull * (_ADDITIVE * curve * curve + gaps[row])
        squares[i] = slope * slope
        total += squares[i]
    if total:
        for i in range(n):
            aim = _LEAST_SHARPNESS + (SHARPNESS - _LEAST_SHARPNESS) * n * (squares[i] / total)
            s.sharpness[i] += _LEARNING_RATE * (aim - s.sharpness[i])


def begin_at(s: "State", sample: int) -> None:
    """Put the trial on a sample. From there it may change only by `shift`."""
    load(s, sample, s.trial)
    _compare(s, sample, s.count, False)


def shift(s: "State", i: int, value: float) -> float:
    """Move one variable of the trial. Return the change of the posterior mean's additive part."""
    n, table, gaps, alpha = s.n, s.table, s.gaps, s.alpha
    previous, sharpness = s.trial[i], s.sharpness[i]
    s.trial[i] = value
    change = 0.0
    for row in range(s.count):
        before = table[row * n + i] - previous
        before = 1.0 + before * before * sharpness
        after = table[row * n + i] - value
        after = 1.0 + after * after * sharpness
        growth = after - before
        gaps[row] += growth
        change -= alpha[row] * growth / (before * after)
    return float(change * _ADDITIVE / n)


def joint_bound(s: "State", exploration: float) -> float:
    """The mean's joint part at the trial, less `exploration` times the relative deviation there.

    As in gaussian_process.py, a sum of each sample's precision stands in for the exact variance.
    """
    gaps, alpha = s.gaps, s.alpha
    scale = s.n / _JOINT_SHARPNESS
    mean = 0.0
    precision = 1.0
    for row in range(s.count):
        kernel = scale / (scale + gaps[row])
        mean += kernel * alpha[row]
        kernel *= kernel
        kernel *= kernel
        precision += kernel / (_MOST_EXPLAINED - kernel)
    return _JOINT * mean - exploration / sqrt(precision)
