"""A board as users see it."""

import secrets
import sys
from collections.abc import Callable, Sequence
from typing import Any, Self

import midge

from ..arguments import as_bounds
from .arguments import write_arguments
from .connection import Connection
from .remote import RemoteOptimizer


def _print_to_stderr(line: str) -> None:
    print(line, file=sys.stderr)


class ConnectedBoard:
    """The optimizers at the other end of a connection."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    @property
    def description(self) -> str:
        """The firmware and the port, for people to read."""
        return f"{self._connection.greeting} ({self._connection.name})"

    def optimizer(
        self,
        bounds: Any,
        algorithm: str = "auto",
        *,
        budget: int | None = None,
        x0: Sequence[float] | None = None,
        seed: int | None = None,
        noisy: bool = False,
        options: dict[str, Any] | None = None,
    ) -> RemoteOptimizer:
        """Start an optimizer on the board. It takes and does what `midge.Optimizer` does."""
        if seed is None:
            seed = secrets.randbits(48)  # chosen here, so that a lost run can be replayed
        bounds = as_bounds(bounds)
        checked = midge.Optimizer(
            bounds,
            algorithm,
            budget=budget,
            x0=x0,
            seed=seed,
            noisy=noisy,
            options=options,
        )._state
        width = self._connection.greeting.float_bytes
        data = write_arguments(checked, bounds, algorithm, int(seed), options or {}, width)
        return RemoteOptimizer(self._connection, "new", data, checked)

    def restore(self, data: bytes, *, budget: int | None = None) -> RemoteOptimizer:
        """Continue on the board from a snapshot, up to a new `budget` if one is given."""
        checked = midge.Optimizer.restore(data, budget=budget)._state
        request = "restore" if budget is None else f"restore {checked.budget}"
        return RemoteOptimizer(self._connection, request, bytes(data), checked)

    def close(self) -> None:
        """Free the port. A server that the host started gives the REPL back."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Board(ConnectedBoard):
    """A MicroPython board that runs the optimizer while the host supplies the costs.

        with Board("auto") as board:
            opt = board.optimizer([(0, 1), (0, 5)], budget=60)

    `port` is a device name, a pyserial URL, "auto" or "sim". The board has `timeout` seconds to
    answer a request, and `patience` seconds to come back after a reset or a pulled cable.
    `on_print` gets each line that the user's own code prints on the board.
    """

    def __init__(
        self,
        port: str = "auto",
        *,
        timeout: float = 10.0,
        patience: float = 3.0,
        on_print: Callable[[str], None] = _print_to_stderr,
    ) -> None:
        super().__init__(Connection(str(port), on_print, timeout=timeout, patience=patience))
