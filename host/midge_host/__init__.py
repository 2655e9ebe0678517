"""Midge on the host: the same algorithms compiled by numba, and a link to a board.

Only the names in `__all__` are public. Each loads on first use, since numba is slow to import.
"""

import importlib
from typing import TYPE_CHECKING, Any

from midge import __version__

from .errors import BoardError, MidgeError

if TYPE_CHECKING:
    from .board.board import Board
    from .engine.optimizer import Optimizer
    from .fit.result import fit_response
    from .minimization import minimize

__all__ = [
    "Board",
    "BoardError",
    "MidgeError",
    "Optimizer",
    "__version__",
    "fit_response",
    "minimize",
]

_HOMES = {
    "Board": ".board.board",
    "Optimizer": ".engine.optimizer",
    "fit_response": ".fit.result",
    "minimize": ".minimization",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name], __name__), name)
