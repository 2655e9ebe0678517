"""The 25 functions of CEC 2005.

Suganthan, Hansen, Liang, Deb, Chen, Auger and Tiwari (2005), "Problem definitions and evaluation
criteria for the CEC 2005 special session on real-parameter optimization".
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...extras import require
from .basics import Basic
from .cec2005_cost import LAYOUT, PARTS, cost
from .workspace import Workspace


class Single(NamedTuple):
    kind: Basic
    optimum: float
    box: tuple[float, float] = (-100.0, 100.0)


class Blend(NamedTuple):
    kinds: tuple[Basic, ...]
    optimum: float
    sigmas: tuple[float, ...]
    lambdas: tuple[float, ...]
    box: tuple[float, float] = (-5.0, 5.0)


def _twice(*kinds: Basic) -> tuple[Basic, ...]:
    return tuple(kind for kind in kinds for _ in range(2))


_FIRST = Blend(
    _twice(Basic.RASTRIGIN, Basic.WEIERSTRASS, Basic.GRIEWANK, Basic.ACKLEY, Basic.SPHERE),
    120.0,
    (1,) * PARTS,
    (1, 1, 10, 10, 5 / 60, 5 / 60, 5 / 32, 5 / 32, 5 / 100, 5 / 100),
)
_SECOND = Blend(
    _twice(Basic.ACKLEY, Basic.RASTRIGIN, Basic.SPHERE, Basic.WEIERSTRASS, Basic.GRIEWANK),
    10.0,
    (1, 2, 1.5, 1.5, 1, 1, 1.5, 1.5, 2, 2),
    (10 / 32, 5 / 32, 2, 1, 10 / 100, 5 / 100, 20, 10, 10 / 60, 5 / 60),
)
_NARROW = _SECOND._replace(
    sigmas=(0.1, *_SECOND.sigmas[1:]), lambdas=(0.5 / 32, *_SECOND.lambdas[1:])
)
_THIRD = Blend(
    _twice(Basic.SCHAFFER, Basic.RASTRIGIN, Basic.GRIEWANK_ROSENBROCK)
    + _twice(Basic.WEIERSTRASS, Basic.GRIEWANK),
    360.0,
    (1,) * 5 + (2,) * 5,
    (25 / 100, 5 / 100, 5, 1, 5, 1, 50, 10, 25 / 200, 5 / 200),
)
_FOURTH = Blend(
    (
        *(Basic.WEIERSTRASS, Basic.SCHAFFER, Basic.GRIEWANK_ROSENBROCK, Basic.ACKLEY),
        *(Basic.RASTRIGIN, Basic.GRIEWANK, Basic.SCHAFFER, Basic.RASTRIGIN),
        *(Basic.ELLIPTIC, Basic.SPHERE),
    ),
    260.0,
    (2,) * PARTS,
    (10, 5 / 20, 1, 5 / 32, 1, 5 / 100, 5 / 50, 1, 5 / 100, 5 / 100),
)

# F7 and F25 have no bounds, and start in [0, 600] and [2, 5], away from their optima. Midge's
# algorithms start anywhere in their box, so these two get one that holds the optimum too.
_FUNCTIONS: dict[int, Single | Blend] = {
    1: Single(Basic.SPHERE, -450.0),
    2: Single(Basic.SCHWEFEL_12, -450.0),
    3: Single(Basic.ELLIPTIC, -450.0),
    4: Single(Basic.SCHWEFEL_12, -450.0),
    5: Single(Basic.SCHWEFEL_221, -310.0),  # of A(x − o), which is Schwefel's 2.6
    6: Single(Basic.ROSENBROCK, 390.0),
    7: Single(Basic.GRIEWANK, -180.0, (-600.0, 600.0)),
    8: Single(Basic.ACKLEY, -140.0, (-32.0, 32.0)),
    9: Single(Basic.RASTRIGIN, -330.0, (-5.0, 5.0)),
    10: Single(Basic.RASTRIGIN, -330.0, (-5.0, 5.0)),
    11: Single(Basic.WEIERSTRASS, 90.0, (-0.5, 0.5)),
    12: Single(Basic.SPHERE, -460.0, (-math.pi, math.pi)),  # of sums of sines: Schwefel's 2.13
    13: Single(Basic.GRIEWANK_ROSENBROCK, -130.0, (-3.0, 1.0)),
    14: Single(Basic.SCHAFFER, -300.0),
    **dict.fromkeys((15, 16, 17), _FIRST),
    18: _SECOND,
    19: _NARROW,
    20: _SECOND,
    **dict.fromkeys((21, 22, 23), _THIRD),
    **dict.fromkeys((24, 25), _FOURTH),
}
_NOISE = {4: 0.4, 17: 0.2}


def cec2005(function: int, n: int, seed: int) -> tuple[Workspace, tuple[float, float]]:
    definition = _FUNCTIONS[function]
    source = getattr(require("optproblems.cec2005", "cec2005"), f"F{function}")(n)
    space = Workspace(cost, LAYOUT, n, definition.optimum)
    data = space.data
    data.generator = seed
    data.noise = _NOISE.get(function, 0.0)
    data.stepped_trial = function == 23
    if isinstance(definition, Blend):
        _fill_blend(data, definition, source.hybrid_composition_function)
    elif function == 12:
        data.harmonic = True
        data.shift[0, :n] = source.alpha
        data.matrix[:2, :n, :n] = np.array([source.a, source.b])[:, :n, :n]
    else:
        data.parts, data.kind[0] = 1, definition.kind
        data.shift[0, :n] = np.subtract(source.offsets[:n], function in (6, 13))  # lowest at 1
        rotation = source.matrices[n].T if hasattr(source, "matrices") else np.eye(n)
        data.matrix[0, :n, :n] = source.A if function == 5 else rotation
    return space, definition.box


def _fill_blend(data: Any, blend: Blend, source: Any) -> None:
    n = data.n
    data.parts, data.kind, data.sigma = PARTS, blend.kinds, blend.sigmas
    if blend is _FOURTH:
        data.stepped[6:8] = True
        data.part_noise[9] = 0.1
    for part, stretch in enumerate(blend.lambdas):
        data.shift[part, :n] = source.offsets[part][:n]
        data.matrix[part, :n, :n] = source.matrices[part].T / stretch
