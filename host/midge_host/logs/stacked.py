"""Logs with one value to a line, beside its time and the name of its signal."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from .cells import convert
from .column import Sheet
from .delimited import Layout, split
from .names import Role, role_of

_NAMES = {"entity_id", "name", "signal", "variable", "tag", "topic", "key", "sensor", "_field"}
_VALUES = {"state", "value", "_value"}
_MOST_SIGNALS = 50
_KLIPPER_OUTPUT = re.compile(r"pwm: [\d.]+ [\d.]+")
_KLIPPER_READING = re.compile(r"[\d.]+ -?[\d.]+")
Entry = tuple[str, ...]  # a time, a name and a value


def read_stacked(lines: Sequence[str], layout: Layout) -> Sheet | None:
    """None if the lines are not of this kind."""
    if _KLIPPER_OUTPUT.fullmatch(lines[0]) and _KLIPPER_READING.fullmatch(lines[-1]):
        return _klipper(lines)
    header = [cell.strip().lower() for cell in split(lines[0], layout.separator)]
    places = (
        [at for at, cell in enumerate(header) if role_of(cell) is Role.TIME],
        [at for at, cell in enumerate(header) if cell in _NAMES],
        [at for at, cell in enumerate(header) if cell in _VALUES],
    )
    if not all(places):
        return None
    rows = (split(line, layout.separator) for line in lines[1:])
    entries = [
        tuple(cells[at[0]].strip() for at in places) for cells in rows if len(cells) == len(header)
    ]
    if not 1 < len({name for _, name, _ in entries}) <= _MOST_SIGNALS:
        return None
    return _side_by_side(header[places[0][0]], entries, len(lines) - 1 - len(entries))


def _klipper(lines: Sequence[str]) -> Sheet:
    """PID_CALIBRATE's heattest.txt: each change of the output from 0, and then the readings."""
    outputs = [line.split()[1:] for line in lines if _KLIPPER_OUTPUT.fullmatch(line)]
    readings = [line.split() for line in lines if _KLIPPER_READING.fullmatch(line)]
    entries: list[Entry] = [
        (time, "pwm", value) for time, value in [(readings[0][0], "0"), *outputs]
    ]
    entries += [(time, "temp", value) for time, value in readings]
    return _side_by_side("time (s)", entries, len(lines) - len(outputs) - len(readings))


def _side_by_side(clock: str, entries: list[Entry], skipped: int) -> Sheet:
    """A row for each time, in order, and a column for each signal."""
    names = list(Counter(name for _, name, _ in entries))
    moments: dict[str, dict[str, str]] = {}
    for time, name, value in entries:
        moments.setdefault(time, {})[name] = value

    def rows(times: Iterable[str]) -> Iterable[list[str]]:
        return ([time, *(moments[time].get(name, "") for name in names)] for time in times)

    sampled = [time for time, _, _ in entries[:: len(entries) // 600 + 1]]
    sampled += {name: time for time, name, _ in entries}.values()  # however rare a signal is
    columns = convert([clock, *names], list(rows(sampled)), rows(moments))
    order = np.argsort(columns[0].values if columns else [], kind="stable")
    return Sheet([replace(each, values=each.values[order]) for each in columns], skipped)
