"""The ask-and-tell interface over compiled steps."""

import contextlib
import math
import time
from collections.abc import Callable, Sequence
from typing import Any, Self

import numba
import numpy as np
from numba.extending import is_jitted
from numpy.typing import NDArray

import midge
from midge.core.gate import done, to_user
from midge.core.snapshot import pack

from ..arguments import as_bounds, as_cost
from .compiler import VECTOR, compile_kernel
from .kernels import ASK, TELL
from .layout import Struct

Point = NDArray[np.float64]
Objective = Callable[[Point], Any]


class Optimizer:
    """`midge.Optimizer` with compiled steps and NumPy arrays. A seed gives the same trials."""

    def __init__(
        self,
        bounds: Any,
        algorithm: str = "auto",
        *,
        budget: int | None = None,
        x0: Sequence[float] | Point | None = None,
        seed: int | None = None,
        noisy: bool = False,
        options: dict[str, Any] | None = None,
    ) -> None:
        settings: Any = {"budget": budget, "x0": x0, "seed": seed, "noisy": noisy}
        self._adopt(midge.Optimizer(as_bounds(bounds), algorithm, options=options, **settings))

    def _adopt(self, portable: midge.Optimizer) -> None:
        self.algorithm = portable.algorithm
        self._steps = portable._propose, portable._accept
        self._state = portable._state
        self._struct = Struct(self._state)
        self._address = self._struct.address
        self._x = np.empty(portable._state.size)

    def _advance(self, *arguments: Any) -> bool:
        # Compiled on first use: a run with a numba objective needs only the other kernel.
        kernel = compile_kernel("advance", self._struct.layout, self._steps)
        vars(self)["_advance"] = kernel
        return kernel(*arguments)

    def ask(self, out: Any = None) -> Any:
        """Return the trial to run, in a new array or in `out`. It stays the same until `tell`."""
        if out is not None and len(out) != len(self._x):
            raise ValueError(f"out needs {len(self._x)} elements, not {len(out)}")
        if not self._advance(self._address, ASK, 0.0, self._x):
            raise RuntimeError("ask() when done: the budget is spent")
        if out is None:
            return self._x.copy()
        for i, value in enumerate(self._x.tolist()):
            out[i] = value
        return out

    def tell(self, cost: float | None) -> None:
        """Report the cost of the pending trial; None, NaN or an infinity if it failed."""
        if not self._advance(self._address, TELL, as_cost(cost), self._x):
            raise RuntimeError("tell() with no trial pending: call ask() first")

    @property
    def done(self) -> bool:
        return bool(done(self._struct.fields))

    @property
    def evaluations(self) -> int:
        return int(self._struct.fields.evaluations)

    @property
    def best_cost(self) -> float:
        """The cost of `best_x`, estimated if costs are noisy; infinite until a trial succeeds."""
        return float(self._struct.fields.answer_cost)

    @property
    def best_x(self) -> Point | None:
        """The values to use; None until a trial succeeds."""
        if self.best_cost == math.inf:
            return None
        x = np.empty_like(self._x)
        to_user(self._state, self._state.answer, x)  # reads no field that a step changes
        return x

    def snapshot(self) -> bytes:
        """Return the whole state, for `restore` here, in `midge` or on a board."""
        self._struct.copy_to(self._state)
        return pack(self.algorithm, self._state)

    @classmethod
    def restore(cls, data: bytes, *, budget: int | None = None) -> Self:
        """Continue from a snapshot with the same trials, up to a new `budget` if one is given."""
        self = cls.__new__(cls)
        self._adopt(midge.Optimizer.restore(data, budget=budget))
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.snapshot(),)  # a plain copy would share the raw pointers


def finish(optimizer: Optimizer, fun: Objective) -> None:
    """Spend the rest of the budget on `fun`."""
    if is_jitted(fun):
        _finish_compiled(optimizer, fun)
        return
    address, x = optimizer._address, optimizer._x
    running = optimizer._advance(address, ASK, 0.0, x)
    advance = optimizer._advance
    while running:
        running = advance(address, TELL | ASK, as_cost(fun(x.copy())), x)


def _finish_compiled(optimizer: Optimizer, fun: Any) -> None:
    run = compile_kernel("run", optimizer._struct.layout, optimizer._steps)
    objective = _returning_float(fun)
    steps, running = 64, True
    while running:  # in slices, since compiled code does not notice Ctrl-C
        started = time.perf_counter()
        running = run(optimizer._address, objective, steps, optimizer._x)
        if time.perf_counter() - started < 0.05:
            steps *= 8


def _returning_float(fun: Any) -> Any:
    """`fun` itself if it takes a vector and returns a double; else a compiled adapter."""
    with contextlib.suppress(RuntimeError):  # raised if it was declared with fixed signatures
        fun.compile((VECTOR,))
    if numba.float64(VECTOR) in fun.nopython_signatures:
        return fun

    def adapter(x: Point) -> float:
        cost = fun(x)
        return math.inf if cost is None else cost * 1.0

    return numba.njit(numba.float64(VECTOR))(adapter)
