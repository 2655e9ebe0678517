"""Options and output that subcommands share."""

import json
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

INTERRUPTED = 130  # the exit status that shells give for Ctrl-C
PORT_HELP = 'A device (COM3, /dev/ttyACM0), a pyserial URL, "auto" or "sim".'
Port = Annotated[str, typer.Option("--port", help=PORT_HELP)]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def console(*, stderr: bool = False) -> "Console":
    """A console on which users' text stays text."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def progress_bar() -> "Progress":
    """A bar on stderr, for tasks with a description and a `note` field."""
    from rich import progress

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        progress.TextColumn("{task.fields[note]}", markup=False),
        console=console(stderr=True),
        redirect_stdout=False,
    )


def parse_numbers(text: str, flag: str, form: str) -> tuple[float, ...]:
    """Numbers as `form` has them, such as LOW:HIGH. Without a colon, commas may part them."""
    plain = text.replace("\N{MINUS SIGN}", "-").strip("()[] ")
    words = plain.replace(",", ".").split(":") if ":" in plain else plain.split(",")
    try:
        numbers = tuple(map(float, words))
    except ValueError:
        numbers = ()
    thousands = ":" in plain and re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)", plain)
    if len(numbers) != form.count(":") + 1 or thousands or not all(map(math.isfinite, numbers)):
        raise ValueError(f"{flag} takes {form}, as numbers with a decimal point; not {text!r}")
    return numbers


def check_plot_path(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf") or not path.parent.is_dir():
        raise ValueError(f"--plot must be a .png, .svg or .pdf in an existing folder, not {path}")


def print_json(result: Any) -> None:
    """Print strict JSON: a number that is not finite becomes null."""
    print(json.dumps(_finite(result), indent=2))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
