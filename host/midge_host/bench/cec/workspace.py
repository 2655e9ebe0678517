"""A compiled function with its data.

The engine hands an objective one vector, and writes only the trial at its start. So the data lie
behind the trial, as one record, and a single compilation serves a whole suite.
"""

import hashlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MOST_VARIABLES = 1000

# Sums may be reordered, so that they run in vector registers.
_FLAGS: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}

compiled: Callable[[Any], Any] = numba.njit(**_FLAGS)


def layout(*fields: tuple[Any, ...]) -> np.dtype[np.void]:
    """A suite's record. Every field is of 8 bytes, or an array of such."""
    tally = [("evaluations", "i8"), ("lowest", "f8"), ("target", "f8")]
    common = [("x", "f8", MOST_VARIABLES), ("n", "i8"), ("optimum", "f8"), *tally]
    return np.dtype([*common, *fields], align=True)


def objective(function: Any) -> Any:
    """Compile on first use, through a cache that notices edits to any file of this package."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
    function.__qualname__ += f"_{digest[:20]}"
    try:
        return numba.njit(cache=True, **_FLAGS)(function)
    except RuntimeError:  # nowhere to write a cache
        return compiled(function)


@compiled
def tally(data: Any, error: float) -> float:
    """Return the cost, and count it unless the run has reached its target already."""
    cost: float = error + data.optimum
    if data.lowest - data.optimum > data.target:
        data.evaluations += 1
        data.lowest = min(data.lowest, cost)
    return cost


class Workspace:
    """Called with a point, it is the cost function. It serves one run at a time."""

    def __init__(self, function: Any, fields: np.dtype[np.void], n: int, optimum: float) -> None:
        self.function = function
        self.vector = np.zeros(fields.itemsize // 8)
        self.data: Any = self.vector.view(fields).view(np.recarray)[0]
        self.data.n, self.data.optimum = n, optimum
        self.data.lowest, self.data.target = math.inf, -math.inf
        self._trial = self.vector[:n]

    def __call__(self, x: Any) -> float:
        self._trial[:] = x
        return float(self.function(self.vector))
