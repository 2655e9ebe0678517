"""One HTML page that needs no network and runs no script. All text given to it stays text."""

import base64
import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from midge import __version__

from ..files import write_atomic

_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class Cell:
    """A table cell with a style: "best", "good", "bad", "muted" or "text" (left-aligned)."""

    text: str
    style: str = ""


def literal(text: str) -> str:
    """Make a user's text fit for a figure, where Matplotlib would read $...$ as a formula."""
    text = "".join(char if char.isprintable() else " " for char in text).replace("$", r"\$")
    return " " + text if text.startswith("_") else text  # a legend drops labels that begin so


class Page:
    """Add blocks from top to bottom, then `write`."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title = title
        self._subtitle = subtitle
        self._blocks: list[dict[str, Any]] = []

    def section(self, title: str) -> None:
        self._add("section", text=title)

    def heading(self, title: str) -> None:
        self._add("heading", text=title)

    def text(self, text: str, *, warning: bool = False) -> None:
        self._add("text", text=text, warning=warning)

    def code(self, text: str) -> None:
        self._add("code", text=text)

    def facts(self, facts: Mapping[str, object]) -> None:
        self._add("facts", facts=facts)

    def table(
        self, header: Sequence[str | Cell], rows: Iterable[Sequence[object]], caption: str = ""
    ) -> None:
        """The first column is left-aligned and the others right-aligned. See also `Cell`."""
        titles, *cells = (
            [c if isinstance(c, Cell) else Cell(str(c)) for c in row] for row in (header, *rows)
        )
        self._add("table", header=titles, rows=cells, caption=caption)

    def figure(self, figure: Figure, caption: str) -> None:
        """Pass users' text in the figure through `literal`."""
        svg = io.BytesIO()
        # The reader's browser sets the text, in any script; the salt makes pages repeatable.
        style = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "midge"})
        with style, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
        self._add("figure", data=base64.b64encode(svg.getvalue()).decode(), caption=caption)

    def html(self) -> str:
        return _TEMPLATES.get_template("page.html").render(
            title=self._title, subtitle=self._subtitle, blocks=self._blocks, version=__version__
        )

    def write(self, path: Path) -> Path:
        write_atomic(path, self.html())
        return path

    def _add(self, kind: str, **content: object) -> None:
        self._blocks.append({"kind": kind, **content})
