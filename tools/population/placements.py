"""One bowl with coupled variables on [0, 1]^6, its lowest cost of 0 in five places."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Point = NDArray[np.float64]

DIM = 6
_COUPLING = np.eye(DIM) + 0.3 * np.sin(np.arange(DIM**2) ** 2).reshape(DIM, DIM)
_INSIDE = np.array([0.3, 0.8, 0.6, 0.2, 0.7, 0.4])


def _bowl(on_bounds: int, slope: float) -> Callable[[Point], float]:
    """With a slope, the cost would go on falling beyond the bounds."""
    best = np.where(np.arange(DIM) < on_bounds, _INSIDE.round(), _INSIDE)
    gradient = slope * ((best == 0.0) * 1.0 - (best == 1.0))

    def cost(x: Point) -> float:
        z = x - best
        turned = _COUPLING @ z
        return float(turned @ turned + gradient @ z)

    return cost


inside = _bowl(0, 0.0)
face = _bowl(DIM // 2, 0.0)
corner = _bowl(DIM, 0.0)
pressed_face = _bowl(DIM // 2, 1.0)
pressed_corner = _bowl(DIM, 1.0)

NAMES = ["inside", "face", "corner", "pressed_face", "pressed_corner"]
