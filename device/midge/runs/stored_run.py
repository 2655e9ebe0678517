"""A policy with its optimizer, as one sequence of trials that a checkpoint can hold."""

import json
import struct
from binascii import hexlify, unhexlify

from .. import Optimizer
from .policy import BEGIN_AGAIN, SEARCH, SHORTEN, TELL, Policy
from .standing import from_data

if False:
    from typing import Any

_PLAIN = ("attempts", "stops", "stopped_under", "unsafe")
_OF_POLICY = ("budget", "search_budget", "failures", "voided_at")


class StoredRun:
    """`settings` holds Optimizer's arguments but the budget. `saved` is a result of `pack`."""

    def __init__(self, settings: "dict[str, Any]", budget: int, saved: "bytes | None") -> None:
        self._settings = settings
        self.policy = policy = Policy(settings["x0"], bool(settings["noisy"]))
        self.attempts = 0  # how often the next trial has been started
        self.stops = 0  # for failures, since the last trial that passed
        self.stopped_under = 0  # the `max_failures` of a stop that is still in force
        self.unsafe = False  # whether the last call of `safe` failed
        self._sound = b""  # the optimizer, before the failures in a row
        snapshot = self._unpack(saved, budget) if saved else b""
        policy.plan(budget, policy.search_share(budget))
        self._load(snapshot)

    def ask(self) -> "Any":
        purpose = self.policy.purpose()
        return self._optimizer.ask() if purpose == SEARCH else self.policy.values(purpose)

    def tell(self, cost: "float | None", final: bool = False) -> None:
        policy, values = self.policy, self.ask()
        if cost is not None:
            self._sound = b""
            self.stops = 0
        elif not policy.failures:
            self._sound = self._optimizer.snapshot()
        action = policy.record(policy.purpose(), values, cost, final)
        self.attempts = 0
        if action == SHORTEN:
            self._load(self._optimizer.snapshot())
        elif action == BEGIN_AGAIN:
            self._load(b"", values)
            self._optimizer.ask()
        if action in (TELL, BEGIN_AGAIN):
            self._optimizer.tell(cost)
            best = self._optimizer.best_x
            if best and policy.noisy:
                policy.recommend(best, self._optimizer.best_cost)

    def void_failures(self) -> None:
        self.policy.void_failures()
        self._load(self._sound)
        self._sound = b""
        self.stopped_under = self.attempts = 0
        while self._optimizer.evaluations < self.policy.now.told:
            self._optimizer.ask()
            self._optimizer.tell(None)

    def _load(self, snapshot: bytes, x0: "list[Any] | None" = None) -> None:
        budget = self.policy.optimizer_budget()
        self._optimizer: Any = None  # a small heap may not hold two
        if snapshot:
            self._optimizer = Optimizer.restore(snapshot, budget=budget)
        else:
            settings = dict(self._settings)
            settings["x0"] = x0 or settings["x0"]
            self._optimizer = Optimizer(budget=budget, **settings)

    def pack(self) -> bytes:
        policy = self.policy
        notes = {name: getattr(self, name) for name in _PLAIN}
        notes.update({name: getattr(policy, name) for name in _OF_POLICY})
        notes["standings"] = _exactly([policy.now.to_data(), policy.before.to_data()], _bits)
        notes["settings"] = self._settings
        notes["sound"] = len(self._sound)
        return json.dumps(notes).encode() + b"\n" + self._sound + self._optimizer.snapshot()

    def _unpack(self, saved: bytes, budget: int) -> bytes:
        line, snapshots = saved.split(b"\n", 1)
        notes = json.loads(line)
        for name, value in notes["settings"].items():
            if not _same(value, self._settings[name]):
                raise ValueError(
                    "the checkpoint is of a run with %s = %r: delete it to start again"
                    % (name, value)
                )
        if "standings" not in notes:
            from .old_checkpoint import upgrade

            notes, snapshots = upgrade(notes, snapshots, self.policy, budget)
        if budget < notes["budget"]:
            raise ValueError("the checkpoint is of a run with a larger budget: it can only rise")
        policy = self.policy
        for name in _PLAIN + _OF_POLICY:
            setattr(self if name in _PLAIN else policy, name, notes[name])
        policy.now, policy.before = map(from_data, _exactly(notes["standings"], _number))
        if budget > notes["budget"]:  # the program was edited, and a board cannot tell how much
            policy.suspect_change()
        self._sound = snapshots[: notes["sound"]]
        return snapshots[notes["sound"] :]


def _exactly(data: "Any", convert: "Any") -> "Any":
    """A float that went through JSON is not exact on a board, so costs and values go as bits."""
    if isinstance(data, dict):
        return {name: _exactly(value, convert) for name, value in data.items()}
    return [_exactly(item, convert) for item in data] if isinstance(data, list) else convert(data)


def _bits(value: "Any") -> "Any":
    return hexlify(struct.pack(">d", value)).decode() if isinstance(value, float) else value


def _number(value: "Any") -> "Any":
    return struct.unpack(">d", unhexlify(value))[0] if isinstance(value, str) else value


def _same(stored: "Any", given: "Any") -> bool:
    """Compare settings loosely, since they went through JSON as they are."""
    if isinstance(stored, dict):
        return set(stored) == set(given) and all(_same(stored[k], given[k]) for k in stored)
    if isinstance(stored, list) and isinstance(given, (list, tuple)):
        return len(stored) == len(given) and all(map(_same, stored, given))
    if isinstance(stored, float) and isinstance(given, (int, float)):
        return abs(stored - given) <= 2e-6 * abs(stored)
    return stored == given
