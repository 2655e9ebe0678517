"""What the trials of a run add up to."""

from .final_check import FinalCheck, Tally

if False:
    from typing import Any


class Standing:
    """Its fields are replaced and never changed in place, so a shallow copy keeps a moment."""

    def __init__(self, fields: "dict[str, Any] | None" = None) -> None:
        self.searched = 0  # trials charged to the search
        self.checked = 0  # and to final checks
        self.told = 0  # costs that the optimizer has had since it began
        self.winner: "list[Any] | None" = None
        self.winner_cost = 0.0
        self.violated = False  # some trial gave a cost, but missed a requirement
        self.start_cost: "float | None" = None
        self.start_unknown = False  # the run comes from a checkpoint that did not keep that cost
        self.start_due = False  # the start is to be measured again before the search goes on
        self.stale = False  # the rig may have changed since the winner was measured
        self.changes = 0  # how often its costs were then found to have moved
        self.check: "FinalCheck | None" = None  # of the present winner
        for name, value in (fields or {}).items():
            setattr(self, name, value)

    def copy(self) -> "Standing":
        return Standing(self.__dict__)

    def spent(self) -> int:
        return self.searched + self.checked

    def to_data(self) -> "dict[str, Any]":
        """The fields as lists and numbers."""
        data = dict(self.__dict__)
        if self.check:
            data["check"] = [self.check.unchanged, list(self.check.winner), list(self.check.start)]
        return data


def from_data(data: "dict[str, Any]") -> Standing:
    standing = Standing(data)
    if data.get("check"):
        unchanged, winner, start = data["check"]
        standing.check = FinalCheck(unchanged, Tally(*winner), Tally(*start))
    return standing
