"""Rows at even times, few enough to fit quickly."""

from dataclasses import dataclass

import numpy as np

from ..logs.column import Floats
from .rows import Rows

MOST_POINTS = 5000
_GAP = 5.0  # periods without a row
_MOST_PIECES = 12


@dataclass(frozen=True)
class Grid:
    """Output k is the mean from reading k to the next. A weight of 0 marks a missing reading."""

    period: float
    time: Floats
    output: Floats
    reading: Floats
    weight: Floats
    first_output: float
    restarts: list[int]  # after gaps in which the output is unknown


def stride_for(rows: Rows) -> int:
    """The rows to a point with which all fit on a grid."""
    return int((rows.time[-1] - rows.time[0]) / rows.period() // MOST_POINTS) + 1


def make_grid(rows: Rows, period: float, stride: int) -> Grid:
    """`period` is that of the rows."""
    step = period * stride
    time = rows.time[0] + step * np.arange(round((rows.time[-1] - rows.time[0]) / step) + 1)
    known = np.isfinite(rows.reading)
    times, readings = rows.time[known], rows.reading[known]
    nearest = np.rint((times - time[0]) / step).astype(int)
    counts = np.bincount(nearest, minlength=len(time))
    if stride > 1:
        times, readings = (
            np.bincount(nearest, each)[counts[: nearest[-1] + 1] > 0] / counts[counts > 0]
            for each in (times, readings)
        )
    after = np.clip(np.searchsorted(times, time), 1, len(times) - 1)
    distance = np.minimum(np.abs(times[after] - time), np.abs(times[after - 1] - time))
    ends = np.append(rows.time, rows.time[-1] + 3.0 * step)
    first = float(rows.output[0])
    area = np.concatenate([[0.0], np.cumsum((rows.output - first) * np.diff(ends))])
    output = first + np.diff(np.interp(np.append(time, time[-1] + step), ends, area)) / step
    restarts = np.searchsorted(time, blind_gaps(rows, step)[:_MOST_PIECES] - 0.01 * step)
    return Grid(
        step,
        time,
        output,
        np.interp(time, times, readings),
        (distance < 0.75 * step).astype(float),
        first,
        sorted({int(at) for at in restarts if 1 < at < len(time) - 1}),
    )


def blind_gaps(rows: Rows, period: float) -> Floats:
    """When each gap ends in which the output may well have changed, the longest first."""
    steps = np.diff(rows.time)
    changes = np.diff(rows.output) != 0.0
    usual_hold = (rows.time[-1] - rows.time[0]) / (changes.sum() + 1)
    often = changes.sum() > 3
    unsure = changes | rows.paused | often & (steps > usual_hold / 3)
    blind = np.flatnonzero((steps > _GAP * period) & unsure)
    return rows.time[blind[np.argsort(-steps[blind])] + 1]


def busiest(rows: Rows, seconds: float) -> Rows:
    """The stretch of that length in which the output changes most, with some calm before."""
    moved = np.cumsum(np.diff(rows.output, prepend=rows.output[0]) ** 2)
    ends = np.minimum(np.searchsorted(rows.time, rows.time + 0.7 * seconds), len(moved) - 1)
    within = moved[ends] - moved
    best = int(np.argmax(within >= 0.9 * within.max()))
    first_move = rows.time[np.searchsorted(moved, moved[best] + 0.05 * within[best])]
    start = max(min(first_move - 0.2 * seconds, rows.time[-1] - seconds), rows.time[0])
    return rows[slice(*np.searchsorted(rows.time, [start, start + seconds]))]
