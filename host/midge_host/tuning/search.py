"""The optimizer of a run, on the host or on a board, and how it is found again."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import midge
from midge.runs.policy import LEAVE, TELL

from ..board.board import ConnectedBoard
from ..files import write_atomic
from .events import Answer, Restart, Trial
from .history import History
from .parameter import Values


class Search:
    """Its snapshot is taken with a trial pending, so continuing never depends on a replay.

    That lets a run move between float widths, and between releases. Without a usable snapshot the
    journal is replayed, and if that gives other trials the search begins again from the winner.
    """

    def __init__(
        self,
        folder: Path,
        history: History,
        board: ConnectedBoard | None,
        say: Callable[[str], None],
    ) -> None:
        self._snapshot = folder / "optimizer.bin"
        self._history = history
        self._board = board
        self._say = say
        self._take_up()

    @property
    def algorithm(self) -> str:
        return str((self._optimizer or self._history.definition).algorithm)

    def ask(self) -> Values:
        values = self._named(self._optimizer.ask())
        if not self._history.policy.failures:  # or there would be no way back to before them
            write_atomic(self._snapshot, self._optimizer.snapshot())
        return values

    def follow(self, trial: Trial) -> None:
        """Do what the policy asks, now that the history has this trial."""
        action = self._history.action
        if action == TELL:
            self._optimizer.tell(trial.cost)
            self._note_answer()
        elif action != LEAVE:
            self._take_up()

    def _take_up(self) -> None:
        history = self._history
        self._optimizer = self._recover()
        if self._optimizer is None and history.policy.searching():
            self._say("The optimizer's state is lost. It begins again from the best values so far.")
            self._snapshot.unlink(missing_ok=True)
            values = history.winner.values if history.winner else history.start
            history.record(Restart(values=values, seed=history.origin.seed + 1))
            self._optimizer = self._create()
        if self._optimizer and not history.policy.now.check:
            self._note_answer()

    def _note_answer(self) -> None:
        if self._history.definition.noisy and (best := self._optimizer.best_x):
            answer = Answer(values=self._named(best), cost=self._optimizer.best_cost)
            if answer != self._history.winner:
                self._history.record(answer)

    def _recover(self) -> Any:
        budget = self._history.policy.optimizer_budget()
        # With one cost, a snapshot may be of the search before, and a replay is certain.
        if len(self._history.told) <= 1:
            self._snapshot.unlink(missing_ok=True)
        with contextlib.suppress(FileNotFoundError, ValueError):
            restore = (self._board or midge.Optimizer).restore
            optimizer = restore(self._snapshot.read_bytes(), budget=budget)
            if self._catch_up(optimizer):
                return optimizer
        optimizer = self._create()
        return optimizer if self._catch_up(optimizer) else None

    def _create(self) -> Any:
        definition, origin = self._history.definition, self._history.origin
        create: Callable[..., Any] = self._board.optimizer if self._board else midge.Optimizer
        return create(
            [(p.low, p.high, p.scale) for p in definition.parameters.values()],
            definition.algorithm,
            budget=self._history.policy.optimizer_budget(),
            x0=[origin.values[name] for name in definition.parameters],
            seed=origin.seed,
            noisy=definition.noisy,
            options=definition.options,
        )

    def _catch_up(self, optimizer: Any) -> bool:
        """Tell it the trials that it has not seen, as long as they are the ones that it asks."""
        trials = self._history.told
        for trial in trials[optimizer.evaluations :]:
            asked = zip(self._history.parameters.items(), optimizer.ask(), strict=True)
            if not all(p.matches(value, trial.values[name]) for (name, p), value in asked):
                return False
            optimizer.tell(trial.cost)
        return bool(optimizer.evaluations == len(trials))

    def _named(self, x: list[float]) -> Values:
        pairs = zip(self._history.parameters.items(), x, strict=True)
        return {name: parameter.tidy(value) for (name, parameter), value in pairs}
