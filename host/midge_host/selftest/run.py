"""Run each check in a fresh interpreter on the board."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import midge

from ..board.board import Board
from ..board.program import Runner, program
from ..errors import BoardError

_PROBE, _KERNELS = (Path(__file__).with_name(name) for name in ("probe.py", "kernels.py"))
_TRIALS = 20
_KERNEL_MODELS = 4


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    remark: str


def run_checks(runner: Runner, algorithms: list[str]) -> Iterator[Check]:
    def on_board(file: Path, function: str, *arguments: object) -> Callable[[], object]:
        return partial(runner.evaluate, program(file, function, *arguments))

    checks: dict[str, Callable[[], object]] = {
        "protocol": partial(_protocol, runner.port),
        **{name: on_board(_PROBE, "algorithm", name, _TRIALS) for name in algorithms},
        "checkpoint": on_board(_PROBE, "checkpoint"),
        "fixed point": on_board(_KERNELS, "fixed_point", _KERNEL_MODELS),
        "autotuner": on_board(_PROBE, "autotuner"),
    }
    for name, check in checks.items():
        try:
            result = check()
        except BoardError as error:
            result = str(error).splitlines()[0]
        yield Check(name, *result) if isinstance(result, tuple) else Check(name, False, str(result))


def _protocol(port: str) -> tuple[bool, str]:
    """The board draws the computer's random numbers, and floats cross the line unharmed."""
    with Board(port) as board:
        pair = [make([(0, 1)] * 2, "random", seed=7) for make in (board.optimizer, midge.Optimizer)]
        worst = 0.0
        for trial in range(_TRIALS):
            there, here = (opt.ask() for opt in pair)
            worst = max(worst, *(abs(a - b) for a, b in zip(there, here, strict=True)))
            for opt in pair:
                opt.tell(-0.25 * trial)
        passed = worst < 1e-6 and pair[0].best_cost == pair[1].best_cost
    return passed, f"{_TRIALS} trials, within {worst:.1g} of this computer's"
