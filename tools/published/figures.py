"""The published figures, and the limit that each sets on our median error."""

from dataclasses import dataclass, replace
from pathlib import Path

from midge_host.files import read_table
from midge_host.files.table import Row

DATA = Path(__file__).parent / "data"
SOLVED = 1e-8
# Each table, and on how many of its functions the limit must be met.
NEEDED = {"bbob": 21, "authors-code": 5, "cec2005": 21, "cec2008": 5, "cec2010": 17}


@dataclass(frozen=True)
class Figure:
    function: str
    typical: float  # the published mean or median
    limit: float


@dataclass(frozen=True)
class Claim:
    """What one table says of one algorithm."""

    table: str
    algorithm: str
    dim: int
    budget: int
    needed: int  # the functions on which the limit must be met
    figures: list[Figure]


def load_claims() -> list[Claim]:
    """Where two papers give a figure for the same algorithm, meeting either counts."""
    claims: dict[tuple[str, str, int], Claim] = {}
    for table, needed in NEEDED.items():
        for row in read_table(DATA / f"{table}.csv", ["algorithm"]).rows:
            key = (table, row.text("algorithm"), row.integer("dim"))
            claim = claims.setdefault(key, Claim(*key, row.integer("budget"), needed, []))
            figure = _figure(table, row)
            functions = [known.function for known in claim.figures]
            if figure.function not in functions:
                claim.figures.append(figure)
            elif figure.limit > claim.figures[at := functions.index(figure.function)].limit:
                claim.figures[at] = figure
    both_readings = replace(claims["bbob", "s-3some", 10], algorithm="s-3some:reading=tables")
    # Of an excerpt, every row must be met.
    found = [replace(c, needed=min(c.needed, len(c.figures))) for c in claims.values()]
    return sorted([*found, both_readings], key=lambda claim: claim.dim)  # the slow ones last


def _figure(table: str, row: Row) -> Figure:
    if table == "authors-code":
        typical, limit = row.number("median_error"), 10 * row.number("q3_error")
    elif table == "cec2005":  # it has no deviations
        typical = row.number("mean_error")
        limit = 3 * typical
    else:
        typical = row.number("mean_error")
        limit = typical + row.number("std") + row.number("rounding")
    return Figure(row.text("function"), typical, limit + SOLVED)


def load_ranks() -> dict[str, float | None]:
    """The published mean ranks, the best first. The reference's own is not in the table."""
    rows = read_table(DATA / "cec2014-ranks.csv", ["algorithm"]).rows
    return {"ri-cde-light": None} | {row.text("algorithm"): row.number("mean_rank") for row in rows}
