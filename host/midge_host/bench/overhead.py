"""The time that an algorithm adds to each evaluation: its file, and its table."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from midge import __version__

from ..files import csv_text, read_table, write_atomic
from .tables import TextTable

OVERHEAD_FILE = "overhead.csv"
PLOT_FILE = "overhead.png"


class Timing(NamedTuple):
    algorithm: str
    dim: int
    evaluations: int
    microseconds: float


def save_timings(folder: Path, timings: Sequence[Timing]) -> None:
    rows = [(*timing, __version__) for timing in timings]
    write_atomic(folder / OVERHEAD_FILE, csv_text([(*Timing._fields, "midge"), *rows]))


def load_timings(folder: Path) -> list[Timing]:
    path = folder / OVERHEAD_FILE
    timings = []
    for row in read_table(path, Timing._fields).rows if path.exists() else ():
        if not 0 <= (microseconds := row.number("microseconds")) < math.inf:
            raise row.error("microseconds", "a time of 0 or more")
        counts = row.integer("dim"), row.integer("evaluations")
        timings.append(Timing(row.text("algorithm"), *counts, microseconds))
    return timings


def overhead_table(timings: Sequence[Timing]) -> TextTable:
    cells = {(t.algorithm, t.dim): f"{float(f'{t.microseconds:.3g}'):g}" for t in timings}
    dims = sorted({timing.dim for timing in timings})
    rows = [
        [name, *(cells.get((name, dim), "") for dim in dims)]
        for name in dict.fromkeys(timing.algorithm for timing in timings)
    ]
    return TextTable(
        "Microseconds added to an evaluation",
        ["algorithm", *(f"{dim}-D" for dim in dims)],
        rows,
        "A run's time on a sphere, less that of its evaluations. Portable algorithms run compiled,"
        " and the others in Python.",
    )
