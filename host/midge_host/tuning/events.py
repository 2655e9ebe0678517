"""The lines of a run's journal. Stored runs depend on these names: see docs/formats.md."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, model_validator

from .parameter import Values

Purpose = Literal["search", "check winner", "check start", "recheck winner", "recheck start"]


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


class Plan(BaseModel):
    """The budget, and how much of it goes to the search."""

    event: Literal["plan"] = "plan"
    budget: int
    search: int


class Start(BaseModel):
    """A process takes up the run."""

    event: Literal["start"] = "start"
    at: str
    midge: str
    optimizer: str  # where it runs
    algorithm: str
    rig: str  # a digest of the rig's source, if it has one
    recheck: bool = False  # the rig may have changed, though no digest shows it


class Trial(BaseModel):
    event: Literal["trial"] = "trial"
    number: int
    purpose: Purpose
    values: Values
    cost: FiniteFloat | None
    failure: str
    seconds: float
    at: str


class Answer(BaseModel):
    """What a noisy search recommends from here on."""

    event: Literal["answer"] = "answer"
    values: Values
    cost: FiniteFloat


class Cut(BaseModel):
    """The board was lost during the next trial."""

    event: Literal["cut"] = "cut"
    reason: str


class Restart(BaseModel):
    """The search begins again from these values, since its state could not be recovered."""

    event: Literal["restart"] = "restart"
    values: Values
    seed: int


class Void(BaseModel):
    """The failures in a row before this were the rig's, and no longer count."""

    event: Literal["void"] = "void"


class RigState(BaseModel):
    """A trial is about to begin, or the safe hook has succeeded, or it has not."""

    event: Literal["rig"] = "rig"
    state: Literal["driven", "safe", "unsafe"]
    cause: str = ""


class Stop(BaseModel):
    """The process leaves the run unfinished."""

    event: Literal["stop"] = "stop"
    at: str
    reason: str
    halted: bool  # for failures that look like the rig's own
    left_rig: RigState | None = Field(default=None, exclude=True)

    @model_validator(mode="before")
    @classmethod
    def _from_version_1(cls, data: Any) -> Any:
        """It had only the words."""
        if not isinstance(data, dict) or "halted" in data:
            return data
        reason = str(data.get("reason"))
        _, unsafe, cause = reason.partition("THE RIG MAY STILL BE ON: ")
        rig = {"state": "unsafe", "cause": cause} if unsafe else None
        return {**data, "halted": "trials in a row failed" in reason, "left_rig": rig}


Event = Annotated[
    Plan | Start | Trial | Answer | Cut | Restart | Void | RigState | Stop,
    Field(discriminator="event"),
]
