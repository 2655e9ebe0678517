"""The inner loops of `midge.control`, compiled. This module stands in for its `kernel`."""

from typing import Any

import numpy as np
from numba import types

from midge.control import kernel

from .compiler import VECTOR, compile_function

_COUNTS, _SHARES, _GAINS = (
    types.UniTuple(kind, size)
    for kind, size in ((types.int64, 5), (types.float64, 19), (types.float64, 9))
)
_simulate = compile_function(kernel.simulate, (_COUNTS, _SHARES, _GAINS, VECTOR, VECTOR, VECTOR))

product = compile_function(kernel.product, (VECTOR, types.int64, types.int64, types.int64))
traces = np.zeros


def level(trace: Any, at: int) -> float:
    return float(trace[at])


def simulate(counts: Any, shares: Any, gains: Any, drives: Any, levels: Any, trace: Any) -> Any:
    """`drives` and `levels` are a record's 16-bit arrays, or NumPy's floats in the same units."""
    wide = np.asarray(drives, float)
    result = _simulate(counts, shares, gains, wide, np.asarray(levels, float), trace)
    if counts[3] and wide is not drives:
        np.asarray(drives)[:] = wide
    return result
