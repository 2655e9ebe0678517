"""A run as its folder tells it: the settings that define it, and what the journal adds up to."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from midge.runs.policy import ATTEMPTS, BEGIN_AGAIN, SEARCH, TELL, Policy

from .. import signals
from ..errors import MidgeError
from ..files import read_text
from .events import Answer, Cut, Event, Plan, Restart, RigState, Start, Stop, Trial, Void
from .fingerprint import differs
from .journal import Journal
from .parameter import Parameter, Values, starting_values

VERSION = 2


class Definition(BaseModel):
    """run.json: what may not change during a run."""

    version: int = VERSION
    algorithm: str
    noisy: bool
    seed: int
    options: dict[str, Any]
    parameters: dict[str, Parameter]
    trial: dict[str, Any]  # the source of costs


class History:
    """The journal's events, fed to the `policy` that a board's `Tuner` has too."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.definition = _read_definition(folder / "run.json")
        self.parameters = self.definition.parameters
        self.start = starting_values(self.parameters)
        self.policy = Policy(self._listed(self.start), self.definition.noisy)
        self.trials: list[Trial] = []
        self.void: set[int] = set()  # the numbers of those that a broken rig failed
        self.comparable_from = 1  # the first trial since the rig's costs last moved
        self.origin = Restart(values=self.start, seed=self.definition.seed)  # of the optimizer
        self.told: list[Trial] = []  # what that has had since
        self.action = TELL  # what the last trial asks of it
        self.cuts = 0  # of the next trial
        self.rig = RigState(state="safe")
        self.budget_raised = False  # since the last start
        self.last_start: Start | None = None
        self.stop: Stop | None = None
        self.notes: list[str] = []  # for the report
        self.journal = Journal(folder / "journal.jsonl", self._apply)

    @property
    def finished(self) -> bool:
        return bool(self.trials) and self.policy.finished()

    @property
    def winner(self) -> Answer | None:
        now = self.policy.now
        return Answer(values=self.named(now.winner), cost=now.winner_cost) if now.winner else None

    @property
    def answer(self) -> Answer | None:
        found = self.policy.answer()
        return Answer(values=self.named(found[0]), cost=found[1]) if found else None

    @property
    def comparable(self) -> list[Trial]:
        """The trials that say something of the rig as it is now."""
        return [t for t in self.trials[self.comparable_from - 1 :] if t.number not in self.void]

    def named(self, x: list[float]) -> Values:
        return dict(zip(self.parameters, x, strict=True))

    def record(self, event: Event) -> None:
        """Put an event on disk, and then into effect."""
        with signals.held():
            self.journal.append(event)

    def _apply(self, event: Event) -> None:
        if isinstance(event, Trial | Answer | Restart) and set(event.values) != set(self.start):
            raise ValueError("these are not the run's parameters")
        match event:
            case Trial():
                self._add_trial(event)
            case Plan():
                self.policy.plan(event.budget, event.search)
                self.budget_raised = bool(self.trials)
            case Answer():
                self.policy.recommend(self._listed(event.values), event.cost)
            case RigState():
                self.rig = event
            case Cut():
                self.cuts += 1
            case Void():
                self._void_failures()
            case Stop():
                self.stop = event
                self.rig = event.left_rig or self.rig
            case Restart():
                self.origin, self.told = event, []
                self.policy.restart()
                self._note("the search began again from the best values so far")
            case Start():
                self._take_up(event)

    def _add_trial(self, trial: Trial) -> None:
        policy = self.policy
        if trial.number != len(self.trials) + 1:
            raise ValueError("a trial is out of order")
        if trial.purpose != SEARCH and not (policy.now.winner or policy.now.start_due):
            raise ValueError("there is nothing to measure again")
        changes, values = policy.now.changes, self._listed(trial.values)
        self.action = policy.record(trial.purpose, values, trial.cost, final=self.cuts >= ATTEMPTS)
        if self.action == BEGIN_AGAIN:
            self.origin, self.told = Restart(values=trial.values, seed=self.origin.seed), []
        if self.action in (TELL, BEGIN_AGAIN):
            self.told.append(trial)
        if policy.now.changes > changes:
            self._note("the rig's costs moved, so the earlier ones no longer count")
            self.comparable_from = trial.number
        self.trials.append(trial)
        self.cuts = 0

    def _void_failures(self) -> None:
        count = self.policy.void_failures()
        standing = [trial.number for trial in self.trials if trial.number not in self.void]
        self.void.update(standing[len(standing) - count :])
        del self.told[self.policy.now.told :]
        self.cuts = 0

    def _take_up(self, start: Start) -> None:
        if start.recheck or (self.last_start and differs(self.last_start.rig, start.rig)):
            self.policy.suspect_change()
        self.last_start, self.stop, self.budget_raised = start, None, False

    def _listed(self, values: Values) -> list[float]:
        return [values[name] for name in self.parameters]

    def _note(self, text: str) -> None:
        if self.trials:
            self.notes.append(f"After trial {len(self.trials)} {text}.")


def _read_definition(path: Path) -> Definition:
    try:
        data = json.loads(read_text(path))
        if data["version"] > VERSION:
            raise MidgeError(f"{path} has version {data['version']}.\nUpgrade Midge to open it.")
        return Definition.model_validate(data)
    except (ValueError, KeyError, TypeError):
        raise MidgeError(f"{path} is damaged.\nRestore it from a backup.") from None
