"""A run as its folder tells it: the settings that define it, and what the journal adds up to."""

import math
from pathlib import Path
from typing import Any

from midge.extras.stopping import Rules
from midge.runs.policy import ATTEMPTS, BEGIN_AGAIN, SEARCH, TELL, Policy
from midge.setup.catalog import key

from .. import signals
from .definition import read_definition
from .events import (
    Answer,
    Cut,
    Earlier,
    Event,
    Plan,
    Restart,
    Result,
    RigState,
    Start,
    Stop,
    Trial,
    Void,
    Withdrawal,
)
from .fingerprint import differs
from .journal import Journal
from .measures import violation
from .parameter import Values, starting_values


class History:
    """The journal's events, fed to the `policy` that a board's `Tuner` has too.

    The policy minimises, so its costs are `sign` times those of the events.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.definition = read_definition(folder / "run.json")
        self.parameters = self.definition.parameters
        self.start = starting_values(self.parameters)
        self.policy = Policy(self._listed(self.start), self.definition.noisy)
        self.sign = -1.0 if self.definition.maximize else 1.0
        self.policy.rules = Rules(self.definition.noisy, self.sign)
        self.require = self.definition.require
        self.plan = Plan(budget=0, search=0)
        self.earlier = Earlier(sources=[], trials=[])
        self.trials: list[Trial] = []
        self.measure_names = dict.fromkeys(self.require)  # in the order of their columns
        self.void: set[int] = set()  # the numbers of those that a broken rig failed
        self.comparable_from = 1  # the first trial since the rig's costs last moved
        self.origin = Restart(values=self.start, seed=self.definition.seed)  # of the optimizer
        self.told: list[tuple[Trial, int]] = []  # what that has had since, and its budget then
        self.algorithm = ""  # that it was last known to use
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
        return self._as_answer(now.winner, now.winner_cost) if now.winner else None

    @property
    def answer(self) -> Answer | None:
        found = self.policy.answer()
        return self._as_answer(*found) if found else None

    @property
    def comparable(self) -> list[Trial]:
        """The trials that say something of the rig as it is now."""
        return [t for t in self.trials[self.comparable_from - 1 :] if t.number not in self.void]

    @property
    def inherited(self) -> list[Result]:
        """The earlier trials, unless the rig has changed since."""
        return [] if self.policy.now.changes else self.earlier.trials

    def violation(self, result: Result) -> float | None:
        return None if result.cost is None else violation(self.require, result.measures)

    def is_feasible(self, result: Result) -> bool:
        return result.cost is not None and (self.violation(result) or 0.0) <= 0.0

    def named(self, x: list[Any]) -> Values:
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
                self.budget_raised |= bool(self.trials) and event.budget > self.plan.budget
                self.plan = event
                self.policy.plan(event.budget, event.search)
                self.policy.rules.limit(event.model_dump(exclude={"event", "budget", "search"}))
            case Earlier():
                self._begin_from(event)
            case Answer():
                self.policy.recommend(self._listed(event.values), self.sign * event.cost)
            case Withdrawal():
                self.policy.now.stale = False  # there is nothing left to measure again
                self.policy.recommend(None, math.inf)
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
        self.action = policy.record(
            trial.purpose,
            values,
            None if trial.cost is None else self.sign * trial.cost,
            self.cuts >= ATTEMPTS,
            self.violation(trial) or 0.0,
            round(1000 * trial.elapsed),
        )
        if self.action == BEGIN_AGAIN:
            self.origin, self.told = Restart(values=trial.values, seed=self.origin.seed), []
        if self.action in (TELL, BEGIN_AGAIN):
            self.told.append((trial, policy.optimizer_budget()))
        if policy.now.changes > changes:
            self._note("the rig's costs moved, so the earlier ones no longer count")
            self.comparable_from = trial.number
        self.trials.append(trial)
        self.measure_names |= dict.fromkeys(trial.measures)
        self.cuts = 0

    def _begin_from(self, earlier: Earlier) -> None:
        if self.trials or any(set(each.values) != set(self.start) for each in earlier.trials):
            raise ValueError("these trials cannot begin the run")
        self.earlier = earlier
        self.policy.rules.forget()
        self.policy.recommend(None, math.inf)
        for each in filter(self.is_feasible, earlier.trials):
            cost = self.sign * (each.cost or 0.0)
            if cost < self.policy.now.winner_cost:
                self.policy.recommend(self._listed(each.values), cost)

    def _void_failures(self) -> None:
        count = self.policy.void_failures()
        standing = [trial.number for trial in self.trials if trial.number not in self.void]
        self.void.update(standing[len(standing) - count :])
        del self.told[self.policy.now.told :]
        self.cuts = 0

    def _take_up(self, start: Start) -> None:
        edited = start.recheck or (self.last_start and differs(self.last_start.rig, start.rig))
        if edited and any(trial.cost is not None for trial in self.trials):
            self.policy.suspect_change()
        self.last_start, self.stop, self.budget_raised = start, None, False
        if key(start.algorithm) != "auto":
            self.algorithm = start.algorithm

    def _as_answer(self, x: list[Any], cost: float) -> Answer:
        return Answer(values=self.named(x), cost=self.sign * cost)

    def _listed(self, values: Values) -> list[Any]:
        return [values[name] for name in self.parameters]

    def _note(self, text: str) -> None:
        if self.trials:
            self.notes.append(f"After trial {len(self.trials)} {text}.")
