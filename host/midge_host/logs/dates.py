"""Dates and times of day, as seconds."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from math import nan

import numpy as np
from dateutil import parser

from .column import Floats

DAY = 86400.0
_MONTH = r"[^\W\d_]{3,9}\.?"
_DATE = (
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{8}(?=[T _])"
    rf"|\d{{1,2}}[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} +\d{{1,2}}(?:,? \d{{4}})?"
)
STAMP = re.compile(
    rf"\[?(?:(?:[A-Za-z]{{3,9}},? )??({_DATE})(?:[T_]|,? +))?"
    r"(\d{1,4}):(\d\d?)(?::(\d\d?))?(?:[.,:](\d{1,9}))?"
    r"(?:\s?([AaPp])\.?[Mm]\.?)?(?: ?(?:Z|UTC|GMT))?(?: ?([-+]\d\d):?(\d\d)(?![\d.]))?\]?"
)
_DATE_ALONE = re.compile(_DATE)


def is_stamp(cell: str) -> bool:
    return STAMP.fullmatch(cell.strip()) is not None


def is_date(cell: str) -> bool:
    return _DATE_ALONE.fullmatch(cell.strip()) is not None


class Stamps:
    """Collects a column's cells, since only all of them show whether the day comes first."""

    def __init__(self) -> None:
        self._dates: dict[str, int] = {}
        self._parts: list[Floats] = []

    def add(self, cells: Sequence[str]) -> None:
        self._parts.append(np.array([self._split(cell) for cell in cells]).reshape(-1, 3))

    def _split(self, cell: str) -> tuple[float, float, float]:
        """The date's index, the seconds into that day, and whether the clock lacks a field."""
        match = STAMP.fullmatch(cell.strip())
        if not match:
            return 0, nan, 0
        date, first, second, third, fraction, half, zone, zone_minutes = match.groups()
        hours, minutes, seconds = int(first), int(second), int(third or 0)
        if third is None and fraction and not date:  # 12:34.5, as spreadsheets show times
            hours, minutes, seconds = 0, hours, minutes
        if half:
            hours = hours % 12 + 12 * (half in "Pp")
        if zone:
            hours, minutes = hours - int(zone), minutes - int(zone[0] + zone_minutes)
        clock = 3600 * hours + 60 * minutes + seconds + float("0." + (fraction or "0"))
        short = third is None and not (fraction or date or half)
        return self._dates.setdefault(date or "", len(self._dates)), clock, short

    def seconds(self) -> tuple[Floats, bool]:
        """The times, and whether they are certain: 12:34 may be hours or minutes."""
        index, clock, short = np.concatenate(self._parts).T
        if short.any():
            return clock / 60.0, False
        if len(self._dates) <= 1:
            return _past_midnight(clock), True
        options = []
        for day_first in (False, True):
            days = np.array([_day(date, day_first) for date in self._dates])
            times = (days - np.fmin.reduce(days))[index.astype(int)] * DAY + clock
            known = times[np.isfinite(times)]
            options.append((-len(known), np.abs(np.diff(known)).sum(), day_first, times))
        return min(options)[3], True


def _past_midnight(clock: Floats) -> Floats:
    """A time of day starts again at midnight, and minutes with seconds on the hour."""
    known = np.isfinite(clock)
    times = clock[known]
    if len(times):
        turn = 3600.0 if times.max() < 3600.0 else DAY
        clock[known] = times - turn * np.cumsum(
            np.round(np.diff(times, prepend=times[0]) / turn / 1.6)
        )
    return clock


@lru_cache(maxsize=1024)
def _day(date: str, day_first: bool) -> float:
    year_first = re.match(r"\d{4}", date) is not None
    try:
        default = datetime(2000, 1, 1)
        return float(
            parser.parse(date, default=default, dayfirst=day_first and not year_first).toordinal()
        )
    except (ValueError, OverflowError):
        return nan
