"""The functions that the suites shift, rotate and combine. Each is 0 at its lowest."""

import math
from enum import IntEnum, auto

import numpy as np

from .workspace import MOST_VARIABLES, Array, compiled


class Basic(IntEnum):
    SPHERE = auto()
    ELLIPTIC = auto()
    SCHWEFEL_12 = auto()
    SCHWEFEL_221 = auto()
    ROSENBROCK = auto()  # lowest where every variable is 1, as is the next; the others at 0
    GRIEWANK_ROSENBROCK = auto()
    RASTRIGIN = auto()
    ACKLEY = auto()
    GRIEWANK = auto()
    WEIERSTRASS = auto()
    SCHAFFER = auto()


_SINE = tuple(
    (-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(10, -1, -1)
)
_GRIEWANK_TURNS = 0.5 / np.pi / np.sqrt(np.arange(1, MOST_VARIABLES + 1))
_HEIGHTS, _FREQUENCIES = 0.5 ** np.arange(21), 3.0 ** np.arange(21)


@compiled
def basic(kind: int, z: Array) -> float:
    n = len(z)
    total = 0.0
    if kind == Basic.SPHERE:
        total = _squares(z)
    elif kind == Basic.ELLIPTIC:
        total = _elliptic(z)
    elif kind == Basic.SCHWEFEL_12:
        partial = 0.0
        for i in range(n):
            partial += z[i]
            total += partial**2
    elif kind == Basic.SCHWEFEL_221:
        for i in range(n):
            total = max(total, abs(z[i]))
    elif kind == Basic.ROSENBROCK:
        for i in range(n - 1):
            total += _valley(z[i], z[i + 1])
    elif kind == Basic.GRIEWANK_ROSENBROCK:
        for i in range(n):
            height = _valley(z[i], z[(i + 1) % n])
            total += height**2 / 4000 + 1 - math.cos(height)
    elif kind == Basic.RASTRIGIN:
        total = _squares(z) + 10 * _ripples(z)
    elif kind == Basic.ACKLEY:
        bowl = math.expm1(-0.2 * math.sqrt(_squares(z) / n))
        total = -20 * bowl - math.e * math.expm1(-_ripples(z) / n)
    elif kind == Basic.GRIEWANK:
        product = 1.0
        for i in range(n):
            product *= 1 - _ripple(z[i] * _GRIEWANK_TURNS[i])
        total = _squares(z) / 4000 + (1 - product)
    elif kind == Basic.WEIERSTRASS:  # the frequencies are odd, so the half-turn in it cancels
        for k in range(len(_HEIGHTS)):
            for i in range(n):
                total += _HEIGHTS[k] * _ripple(_FREQUENCIES[k] * z[i])
    else:
        for i in range(n):
            square = z[i] ** 2 + z[(i + 1) % n] ** 2
            total += 0.5 + (math.sin(math.sqrt(square)) ** 2 - 0.5) / (1 + 0.001 * square) ** 2
    return total


@compiled
def multiply(matrix: Array, z: Array, out: Array) -> None:
    """The matrix may be larger than the vectors: its top left corner is used."""
    for i in range(len(z)):
        total = 0.0
        for j in range(len(z)):
            total += matrix[i, j] * z[j]
        out[i] = total


@compiled
def _squares(z: Array) -> float:
    total = 0.0
    for i in range(len(z)):
        total += z[i] ** 2
    return total


@compiled
def _elliptic(z: Array) -> float:
    """Σ 10^(6i/(n − 1)) z², by Horner's rule in four strands that run side by side."""
    n = len(z)
    growth = 1e6 ** (1 / (n - 1))
    leap = growth**4
    a = b = c = d = 0.0
    for i in range(n - 1, n - n % 4 - 1, -1):
        a = a * growth + z[i] ** 2
    for block in range(n // 4 - 1, -1, -1):
        a = a * leap + z[4 * block] ** 2
        b = b * leap + z[4 * block + 1] ** 2
        c = c * leap + z[4 * block + 2] ** 2
        d = d * leap + z[4 * block + 3] ** 2
    return float(a + growth * (b + growth * (c + growth * d)))


@compiled
def _valley(a: float, b: float) -> float:
    return 100 * (a**2 - b) ** 2 + (a - 1) ** 2


@compiled
def _ripples(z: Array) -> float:
    total = 0.0
    for i in range(len(z)):
        total += _ripple(z[i])
    return total


@compiled
def _ripple(turns: float) -> float:
    """1 − cos 2πt, as 2 sin² πt by its series: unlike a call of cos, a loop over it vectorizes."""
    t = turns - float(np.rint(turns))
    series = 0.0
    for coefficient in _SINE:
        series = series * (t * t) + coefficient
    return 2 * (t * series) ** 2
