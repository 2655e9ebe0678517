"""Times whose hours, minutes and seconds are packed into one number, or stand in several."""

from dataclasses import replace

import numpy as np

from . import shapes
from .column import Column
from .dates import past_midnight
from .names import SECONDS, Role, role_of, time_unit_of


def with_whole_times(columns: list[Column]) -> list[Column]:
    whole: list[Column] = []
    for column in columns:
        if whole and (joined := _joined(whole[-1], column)):
            whole[-1] = joined
        else:
            whole.append(_unpacked(column))
    return whole


def _joined(coarse: Column, fine: Column) -> Column | None:
    """Minutes and seconds, or ROS's `sec` and `nanosec`. It has the unit and name of the finer."""
    large, small = (
        SECONDS.get(time_unit_of(each.name) or "", 0.0) if role_of(each.name) is Role.TIME else 0.0
        for each in (coarse, fine)
    )
    if not 0.0 < small < large or coarse.dated or fine.dated:
        return None
    ratio = round(large / small)
    values = (coarse.values - shapes.known(coarse)[0]) * ratio + fine.values
    carries = np.abs(np.diff(coarse.values)) > 0.0
    fits = np.nanmax(fine.values) < ratio and not (shapes.known(coarse) % 1.0).any()
    # The finer starts again just when the coarser goes on, which a loop's duration does not.
    wraps = np.array_equal(np.diff(fine.values) < 0.0, carries)
    return replace(fine, values=values) if fits and wraps and shapes.varies(fine) else None


def _unpacked(column: Column) -> Column:
    """103059 and then 103100, with or without a date before them."""
    if column.dated or role_of(column.name) not in (Role.TIME, Role.UNKNOWN):
        return column
    values, known = column.values, shapes.known(column)
    if (known % 100 >= 60).any() or (known % 10_000 >= 6000).any() or not shapes.runs_on(column):
        return column
    seconds = values % 1e6 // 10_000 * 3600 + values % 10_000 // 100 * 60 + values % 100
    clock = replace(column, values=past_midnight(seconds), dated=True)
    # A count in steps of 100 has such digits too, but is the steadier as it stands.
    packed, plain = (np.diff(shapes.known(each)) for each in (column, clock))
    steadier = plain.std() * packed.mean() < 0.5 * packed.std() * plain.mean()
    return clock if steadier and plain.min() >= 0.0 and shapes.is_steady_clock(clock) else column
