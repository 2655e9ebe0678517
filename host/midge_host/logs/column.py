"""One column of a log."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    name: str  # empty if the file has no header
    values: Floats  # NaN where a row has none
    dated: bool = False  # the cells were dates or times of day, and the values are seconds
    unread: int = 0  # cells that have text, but no number
    example: str = ""  # the first of them

    @property
    def key(self) -> str | int:
        """What a flag calls it."""
        return self.name or self.number

    def __str__(self) -> str:
        return repr(self.name[:60]) if self.name else f"column {self.number}"


@dataclass(frozen=True)
class Sheet:
    columns: list[Column]
    skipped: int  # lines among the rows that were not rows


def listed(columns: list[Column], last: str = "and") -> str:
    names = [str(column) for column in columns[:12]] + ["more"] * (len(columns) > 12)
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
