"""What `midge tune`, its supervisor and the worker say to each other, one line at a time."""

import json
from dataclasses import asdict, dataclass
from typing import Any

from . import Outcome


@dataclass(frozen=True)
class Setup:
    python: str | None
    command: list[str] | None
    safe: Any  # in the form of its source
    names: list[str]
    timeout: float
    base: str
    lock: str


@dataclass(frozen=True)
class RunTrial:
    values: dict[str, Any]


@dataclass(frozen=True)
class RunHook:
    pass


@dataclass(frozen=True)
class Interrupt:
    """End the trial that is running."""


@dataclass(frozen=True)
class CountThreads:
    pass


@dataclass(frozen=True)
class Quit:
    pass


@dataclass(frozen=True)
class Threads:
    """How many of the user's are running, and how many of those the last trial started."""

    alive: int
    new: int


@dataclass(frozen=True)
class HookEnded:
    failure: str  # empty if the rig is safe


@dataclass(frozen=True)
class Printed:
    text: str


@dataclass(frozen=True)
class Refusal:
    """The rig cannot be used, and has not been driven."""

    reason: str


Message = (
    Setup | RunTrial | RunHook | Interrupt | CountThreads | Quit
    | Outcome | Threads | HookEnded | Printed | Refusal
)  # fmt: skip
_KINDS = {kind.__name__: kind for kind in Message.__args__}


def encode(message: Message) -> bytes:
    return json.dumps([type(message).__name__, asdict(message)]).encode() + b"\n"


def decode(line: str | bytes) -> Message:
    kind, fields = json.loads(line)
    message: Message = _KINDS[kind](**fields)
    return message
