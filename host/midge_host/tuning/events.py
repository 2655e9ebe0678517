"""The lines of a run's journal. Stored runs depend on these names: see docs/formats.md."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, model_validator

from .measures import Measures
from .parameter import Values

Purpose = Literal["search", "check winner", "check start", "recheck winner", "recheck start"]


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


class Plan(BaseModel):
    """The budget, how much of it goes to the search, and the rules that may end that sooner."""

    event: Literal["plan"] = "plan"
    budget: int
    search: int
    target: FiniteFloat | None = None
    patience: int | None = None
    time_limit: FiniteFloat | None = None


class Start(BaseModel):
    """A process takes up the run."""

    event: Literal["start"] = "start"
    at: str
    midge: str
    optimizer: str  # where it runs
    algorithm: str
    rig: str  # a digest of the rig's source, if it has one
    recheck: bool = False  # the rig may have changed, though no digest shows it


class Result(BaseModel):
    values: Values
    cost: FiniteFloat | None
    measures: Measures = {}


class Earlier(BaseModel):
    """Trials from elsewhere, which the run begins with."""

    event: Literal["earlier"] = "earlier"
    sources: list[str]
    trials: list[Result]


class _Heading(BaseModel):
    """What a trial's line begins with."""

    event: Literal["trial"] = "trial"
    number: int
    purpose: Purpose


class Trial(Result, _Heading):
    failure: str
    seconds: float
    elapsed: FiniteFloat = 0.0  # seconds that the run has been going since the trial before
    at: str


class Answer(BaseModel):
    """What a noisy search recommends from here on."""

    event: Literal["answer"] = "answer"
    values: Values
    cost: FiniteFloat


class Withdrawal(BaseModel):
    """A noisy search no longer finds any values feasible."""

    event: Literal["withdrawal"] = "withdrawal"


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
    Plan | Start | Earlier | Trial | Answer | Withdrawal | Cut | Restart | Void | RigState | Stop,
    Field(discriminator="event"),
]
