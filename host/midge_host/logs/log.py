"""A file's time, output and reading, and how they were chosen."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import MidgeError
from . import shapes
from .clock import UNITS, choose_clock, find_clocks, find_unit
from .column import Column, Floats, Sheet, listed
from .names import SECONDS, time_unit_of
from .roles import find_roles
from .sheet import read_sheet

FEWEST_ROWS = 20


@dataclass(frozen=True)
class Log:
    time: Floats  # in seconds
    output: Floats
    reading: Floats
    setpoint: Floats | None = None
    columns: dict[str, str | int | None] = field(default_factory=dict)  # by role
    time_unit: str = "s"
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    paused: bool = False  # whether each gap is a known pause between experiments


@dataclass(frozen=True)
class Hints:
    """What the user says of the file. A column is a name, or a number from 1."""

    time: str | None = None
    output: str | None = None
    reading: str | None = None
    time_unit: str | None = None
    period: float | None = None  # between rows, if no column has the time


def read_log(path: Path, hints: Hints) -> Log:
    return interpret(read_sheet(path), hints)


def check_rows(count: int) -> None:
    if count < FEWEST_ROWS:
        raise MidgeError(
            f"Too few rows: {count} can be used, and a fit needs {FEWEST_ROWS}.\n"
            "Log a step of the output until the reading settles, in a hundred rows or more."
        )


def interpret(sheet: Sheet, hints: Hints) -> Log:
    columns = sheet.columns
    unit = time_unit_of(hints.time_unit) if hints.time_unit else None
    if hints.time_unit is not None and not unit:
        raise ValueError(f"--time-unit must be one of {UNITS}, not {hints.time_unit!r}")
    check_rows(sorted(len(shapes.known(column)) for column in columns)[-2])
    time, output, reading = (
        _named(columns, flag, getattr(hints, flag)) for flag in ("time", "output", "reading")
    )
    chosen = [column for column in (time, output, reading) if column]
    if len(set(chosen)) < len(chosen):
        raise ValueError("--time, --output and --reading must name three different columns")
    clocks = find_clocks([c for c in columns if c not in (output, reading)], bool(hints.period))
    time = time or choose_clock(clocks) or (clocks[0] if clocks and unit else None)
    roles = find_roles([c for c in columns if c not in (time, *clocks)], output, reading)
    assumptions, warnings = list[str](), roles.warnings
    if time and hints.period and not unit and _only_counts(time):
        if hints.period != 1.0:
            warnings.append(
                f"{time} was taken to count rows, {hints.period:g} s apart. If it is a time, give "
                "its --time-unit."
            )
        time = None
    if time:
        if not shapes.varies(time):
            raise MidgeError(f"{time} never changes. Name the time's column with --time.")
        if time.dated and unit not in (None, "s"):
            raise ValueError(f"{time} has dates or times of day: leave out --time-unit")
        if not unit:
            unit, remark = find_unit(time, clocks, roles.reading, hints.period)
            whole = not (shapes.known(time) % 1.0).any()
            (warnings if whole else assumptions).extend(filter(None, [remark]))
        seconds = (time.values - shapes.known(time)[0] * (shapes.known(time)[0] > 1e8)) * SECONDS[
            unit
        ]
    elif hints.period:
        seconds = np.arange(len(roles.reading.values)) * hints.period
    else:
        raise MidgeError(_no_time(clocks, columns))
    if sheet.skipped:
        remark = f"Skipped {sheet.skipped} of the lines among the rows, which did not match them."
        (warnings if sheet.skipped > 0.05 * len(seconds) else assumptions).append(remark)
    used = {"time": time, "output": roles.output, "reading": roles.reading}
    warnings.extend(_unread(column) for column in used.values() if column and column.unread)
    used |= {"setpoint": roles.setpoint} if roles.setpoint else {}
    return Log(
        seconds,
        roles.output.values,
        roles.reading.values,
        roles.setpoint.values if roles.setpoint else None,
        {role: column.key if column else None for role, column in used.items()},
        unit or "s",
        assumptions,
        warnings,
    )


def _unread(column: Column) -> str:
    text = f"{column.unread} of the cells of {column} are not numbers, such as {column.example!r}"
    if column.unread > 0.2 * len(column.values):
        raise MidgeError(f"{text}. Correct them, or leave them empty.")
    return f"{text}. They were left out."


def _only_counts(time: Column) -> bool:
    return shapes.counts_rows(time) and not time_unit_of(time.name)


def _no_time(clocks: list[Column], columns: list[Column]) -> str:
    if clocks and shapes.varies(clocks[0]):
        return (
            f"{clocks[0]} goes up by 1, so it may be a time or only count the rows.\n"
            "Give its --time-unit, such as s or ms, or the seconds between rows with --period."
        )
    return (
        f"Found no time among {listed(columns)}.\n"
        "Give the seconds between rows with --period, or name the column with --time."
    )


def _named(columns: list[Column], flag: str, wanted: str | None) -> Column | None:
    """By its name, by that in any case, by that without its unit, or by its number."""
    if wanted is None:
        return None
    plain = wanted.strip().casefold()
    for matches in (
        [each for each in columns if each.name == wanted],
        [each for each in columns if each.name.casefold() == plain],
        [each for each in columns if str(each.number) == plain],
        [c for c in columns if c.name.casefold().replace("[", "(").split("(")[0].strip() == plain],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            numbers = " or ".join(str(each.number) for each in matches)
            raise ValueError(f"--{flag} {wanted!r} names several columns. Give {numbers}.")
    if flag == "output" and ":" in wanted:
        raise ValueError(
            f"--output names a column here. For the range, give --output-range {wanted}"
        )
    choices = ", ".join(
        f"{each.number} {each}" if each.name else str(each.number) for each in columns
    )
    raise ValueError(f"--{flag} {wanted!r} is not a column of numbers. The log has: {choices}")
