"""The files that are written for people: trials.csv, best.json and the series.

All of the first two can be written again from the journal, so trouble with them, such as a
spreadsheet that holds one open, is worth a warning and not the end of a night's run.
"""

import contextlib
import itertools
import json
import math
from collections.abc import Callable, Iterator
from pathlib import Path

from ..errors import MidgeError
from ..files import append_text, csv_text, read_table, write_atomic
from .events import Answer, Trial
from .history import History
from .rigs import Series
from .settings import COLUMNS, FEASIBLE
from .summary import summarise


class Exports:
    def __init__(self, folder: Path, history: History, say: Callable[[str], None]) -> None:
        self._folder = folder
        self._table = folder / "trials.csv"
        self._history = history
        self._say = say
        self._stamp: tuple[int, int] | None = None  # of the table, as it was left
        self._measures: list[str] = []  # that the table has columns for
        self._answer: Answer | None = None  # in best.json
        self._warned: set[str] = set()

    def add(self, trial: Trial, series: Series) -> None:
        with self._tolerant():
            stamp, self._stamp = self._stamp, None
            same_columns = self._measures == list(self._history.measure_names)
            if stamp and stamp == self._table_stamp() and same_columns:
                append_text(self._table, csv_text([self._row(trial, self._measures)]))
                self._stamp = self._table_stamp()
            else:
                self._write_table()
        if series:
            with self._tolerant():
                path = _series_path(self._folder, trial.number)
                path.parent.mkdir(exist_ok=True)
                cells = ([None if math.isnan(x) else x for x in samples] for _, samples in series)
                rows = zip(*cells, strict=True)
                write_atomic(path, csv_text([[name for name, _ in series], *rows]))

    def note_answer(self) -> None:
        if self._history.answer != self._answer:
            self._write_answer()

    def refresh(self) -> None:
        with self._tolerant():
            self._write_table()
        self._write_answer()

    def _write_answer(self) -> None:
        with self._tolerant():
            text = json.dumps(summarise(self._history), indent=2) + "\n"
            write_atomic(self._folder / "best.json", text)
            self._answer = self._history.answer

    def _write_table(self) -> None:
        self._measures = list(self._history.measure_names)
        wanted = self._table_bytes(self._measures)
        found = self._table.read_bytes() if self._table.is_file() else b""
        # It may date from before some measure was first returned.
        counts = range(len(self._measures), len(self._history.require) - 1, -1)
        ours = (self._table_bytes(self._measures[:count]) for count in counts)
        if not any(_bare(table).startswith(_bare(found).rstrip(b"\0")) for table in ours):
            names = (self._folder / f"trials-edited-{n}.csv" for n in itertools.count(1))
            copy = self._table.rename(next(name for name in names if not name.exists()))
            self._say(
                f"{self._table} was saved by another program, and is kept as {copy.name}."
                " The run goes by its journal, so edits have no effect on it."
            )
        if found != wanted:
            write_atomic(self._table, wanted)
        self._stamp = self._table_stamp()

    def _table_bytes(self, measures: list[str]) -> bytes:
        history = self._history
        verdict = [FEASIBLE] * bool(history.require)
        header = [COLUMNS[0], *history.parameters, *COLUMNS[1:], *verdict, *measures]
        return csv_text([header, *(self._row(t, measures) for t in history.trials)]).encode()

    def _row(self, trial: Trial, measures: list[str]) -> list[object]:
        history = self._history
        values = (trial.values[name] for name in history.parameters)
        rest = [trial.cost, trial.purpose, trial.seconds, trial.at, trial.failure]
        if history.require:
            rest.append("" if trial.cost is None else "yes" if history.is_feasible(trial) else "no")
        return [trial.number, *values, *rest, *map(trial.measures.get, measures)]

    def _table_stamp(self) -> tuple[int, int] | None:
        if not self._table.exists():
            return None
        status = self._table.stat()
        return status.st_size, status.st_mtime_ns

    @contextlib.contextmanager
    def _tolerant(self) -> Iterator[None]:
        try:
            yield
        except (MidgeError, OSError) as error:
            if str(error) not in self._warned:
                self._warned.add(str(error))
                self._say(f"Warning: {error} The trials are safe in the journal.")


def read_series(folder: Path, number: int) -> Series:
    """A trial's time series; empty if it has none that can be read."""
    try:
        table = read_table(_series_path(folder, number), ())
        # By place: V and v are two signals.
        columns = zip(*(row.in_order for row in table.rows), strict=True)
        series = [
            (name, [float(cell.replace(",", ".") or "nan") for cell in cells])
            for name, cells in zip(table.columns, columns, strict=False)
        ]
    except (MidgeError, ValueError):
        return []
    return series if len(series) > 1 and table.rows else []


def _bare(table: bytes) -> bytes:
    """Without what differs between systems, and between releases that guard text differently."""
    return table.translate(None, b"\r'\"")


def _series_path(folder: Path, number: int) -> Path:
    return folder / "series" / f"{number:04}.csv"
