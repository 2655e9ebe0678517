"""The ask-and-tell interface over an optimizer that runs on a board."""

import math
from collections.abc import Callable
from typing import Any

from midge.core.bounds import SCALES
from midge.core.state import State

from .. import float32
from ..arguments import as_cost
from . import frames
from .connection import Connection, Result


class RemoteOptimizer:
    """Like `midge.Optimizer`. If the board loses it, it is made again and told its costs again.

    `request` makes it from `data`. `space` has the bounds and x0 in the host's precision.
    """

    algorithm: str
    evaluations: int
    done: bool
    best_cost: float

    def __init__(self, connection: Connection, request: str, data: bytes, space: State) -> None:
        self._connection = connection
        self._origin = request, data
        self._space = space
        self._costs: list[str] = []  # told since the origin
        self._pending = space.pending
        self._call(lambda: None)

    def ask(self, out: Any = None) -> Any:
        """Return the trial to run, in a new list or in `out`. It stays the same until `tell`."""
        if out is not None and len(out) != self._space.size:
            raise ValueError(f"out needs {self._space.size} elements, not {len(out)}")
        if self.done:
            raise RuntimeError("ask() when done: the budget is spent")
        x = self._call(lambda: self._fetch_point("ask"))
        self._pending = True
        if out is None:
            return x
        for i, value in enumerate(x):
            out[i] = value
        return out

    def tell(self, cost: float | None) -> None:
        """Report the cost of the pending trial; None, NaN or an infinity if it failed."""
        if not self._pending:
            raise RuntimeError("tell() with no trial pending: call ask() first")
        cost = as_cost(cost)
        width = self._connection.greeting.float_bytes
        if width == 4 and math.isfinite(cost):  # too large is still not a failure
            cost = min(max(cost, -float32.LARGEST), float32.LARGEST)
        bits = frames.pack_reals([cost], width).hex()
        self._call(lambda: self._tell(bits))
        self._costs.append(bits)
        self._pending = False

    @property
    def best_x(self) -> list[Any] | None:
        """The values to use; None until a trial succeeds."""
        return self._call(lambda: self._fetch_point("best")) or None

    def snapshot(self) -> bytes:
        """Return the whole state, for `Board.restore` or any other `restore`."""
        data = self._call(lambda: self._connection.fetch("save"))
        self._origin, self._costs = ("restore", data), []
        return data

    def _call(self, action: Callable[[], Result]) -> Result:
        connection = self._connection

        def attempt() -> Result:
            intact = connection.owner is self
            connection.owner = None  # if this call is cut short, the next one starts afresh
            if not intact:
                self._rebuild()
            result = action()
            connection.owner = self
            return result

        return connection.persist(attempt)

    def _rebuild(self) -> None:
        request, data = self._origin
        self._connection.put(data)
        # Setting up imports code and visits every variable, so it gets longer than a step does.
        self._note(self._connection.request(request, 4 * self._connection.timeout))
        for bits in self._costs:
            self._connection.request("ask")
            self._tell(bits)
        if self._pending and not self.done:
            self._connection.request("ask")

    def _tell(self, bits: str) -> None:
        self._note(self._connection.request(f"tell {self.evaluations + 1} {bits}"))

    def _note(self, status: list[str]) -> None:
        self.evaluations, self.done, self.algorithm = int(status[0]), status[1] == "1", status[3]
        width = self._connection.greeting.float_bytes
        [self.best_cost] = frames.unpack_reals(bytes.fromhex(status[2]), width)

    def _fetch_point(self, verb: str) -> list[Any]:
        width = self._connection.greeting.float_bytes
        values = frames.unpack_reals(self._connection.fetch(verb), width)
        return [self._in_users_terms(i, value, width) for i, value in enumerate(values)]

    def _in_users_terms(self, i: int, value: float, width: int) -> float:
        s = self._space
        if not s.plain and SCALES[s.scale[i]] == "int":
            return int(value)
        high = s.low[i] + s.span[i] if s.plain else s.high[i]
        return float32.as_stated(value, s.low[i], high, s.x0[i : i + 1]) if width == 4 else value
