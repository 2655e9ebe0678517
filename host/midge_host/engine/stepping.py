"""Compiled steps in slices, for a caller that looks at the run in between."""

from collections.abc import Callable
from typing import Any

from .compiler import compile_kernel
from .optimizer import Optimizer, Point


def stepper(optimizer: Optimizer, objective: Any, vector: Point) -> Callable[[int], bool]:
    """Return a function that takes so many steps, and says whether any budget is left.

    The numba function `objective` gets `vector`, with the trial at its start and the rest as it is.
    """
    run = compile_kernel("run", optimizer._struct.layout, optimizer._steps)
    return lambda steps: run(optimizer._address, objective, steps, vector)
