"""CSV that is safe to open in a spreadsheet, and still reads after being saved from one."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import MidgeError
from .text import read_text

# Text that a spreadsheet would run as a formula, or that would look as if we had guarded it.
_NEEDS_GUARD = re.compile(r"'*\s*[=+\-@]")
# The same after a semicolon, where a spreadsheet in much of the world begins another cell.
_INNER_GUARD = re.compile(r';(?=[\'"\s]*[=+\-@])')
_INNER_GUARDED = re.compile(r';\'(?=[\'"\s]*[=+\-@])')
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.IGNORECASE)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Rows as CSV, one line each. Floats keep every digit, None is empty, and text stays text."""
    return "".join((",".join(map(_cell, row)) or '""') + "\n" for row in rows)


def _cell(value: object) -> str:
    """The csv module would quote only for its own separator."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = _INNER_GUARD.sub(";'", "".join(char if char.isprintable() else " " for char in value))
    text = "'" + text if _NEEDS_GUARD.match(text) else text
    return '"{}"'.format(text.replace('"', '""')) if re.search('[,;"]', text) else text


@dataclass(frozen=True)
class Row:
    """A row's cells, by column name in any case. A column that it lacks reads as empty."""

    where: str  # the file and line, for messages
    cells: dict[str, str]
    in_order: Sequence[str] = ()  # for columns whose names differ only in case

    def text(self, column: str) -> str:
        text = self.cells.get(column.casefold(), "")
        text = _INNER_GUARDED.sub(";", text)
        return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text

    def number(self, column: str) -> float:
        text = self.text(column).replace(",", ".").replace("\N{MINUS SIGN}", "-")
        if not _NUMBER.fullmatch(text):
            raise self.error(column, "a number without thousands separators")
        return float(text)

    def integer(self, column: str) -> int:
        value = self.number(column)
        # 50,000 or 50.000 is a thousands separator as likely as not.
        if not value.is_integer() or re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", self.text(column)):
            raise self.error(column, "a whole number without thousands separators")
        return int(value)

    def error(self, column: str, wanted: str) -> MidgeError:
        found = self.text(column)[:40]
        return MidgeError(f"{self.where}: {column} must be {wanted}, not {found!r}. Correct it.")


@dataclass(frozen=True)
class Table:
    columns: list[str]  # as the file spells them
    rows: list[Row]
    unfinished: Row | None  # a last row with no line end, so perhaps torn; it is not in `rows`


def read_table(path: Path, required: Sequence[str]) -> Table:
    """Read a CSV file whose header has the `required` columns, in any order and case.

    Commas, semicolons or tabs may separate the cells. Empty rows are skipped, and so is anything
    above the header. Before appending to the file, write it again: its dialect may not be ours.
    """
    text = read_text(path)
    lines = io.StringIO(text).readlines()
    start, delimiter, columns = _find_header(path, lines, required)
    keys = [column.casefold() for column in columns]
    reader = csv.reader(lines[start + 1 :], delimiter=delimiter, skipinitialspace=True)
    rows, unfinished = [], None
    try:
        for raw in reader:
            line = start + 1 + reader.line_num
            cells = [cell.strip() for cell in raw]
            if not any(cells):
                continue
            row = Row(f"{path}, line {line}", dict(zip(keys, cells, strict=False)), cells)
            if any(cells[len(keys) :]):
                raise MidgeError(f"{row.where}: more cells than the header has. Correct that row.")
            if line == len(lines) and not text.endswith("\n"):
                unfinished = row
            else:
                rows.append(row)
    except csv.Error as error:
        raise MidgeError(f"{path}, line {start + 1 + reader.line_num}: {error}.") from error
    return Table(columns, rows, unfinished)


def _find_header(
    path: Path, lines: list[str], required: Sequence[str]
) -> tuple[int, str, list[str]]:
    missing = list(required)
    for index, line in enumerate(lines[:20]):
        for delimiter in ",;\t":
            cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True))
            columns = [Row("", {"": cell.strip()}).text("") for cell in cells]
            while columns and not columns[-1]:
                columns.pop()
            keys = [column.casefold() for column in columns]
            absent = [name for name in required if name.casefold() not in keys]
            if not absent:
                if twice := [name for name in required if keys.count(name.casefold()) > 1]:
                    raise MidgeError(f"{path} has two columns named {twice[0]}. Remove one.")
                return index, delimiter, columns
            missing = min(missing, absent, key=len)
    raise MidgeError(f"{path} has no column named {', '.join(missing)}. Restore its header row.")
