"""midge export"""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import MidgeError


def command(
    algorithm: Annotated[str, typer.Argument(help="A name, or NAME:OPTION=VALUE:...")],
    out: Annotated[Path, typer.Option(help="A .mpy or a .py file.")] = Path("optimizer.mpy"),
    noisy: Annotated[bool, typer.Option("--noisy", help="As noisy=True.")] = False,
) -> None:
    """Write one algorithm as one module, for a board with the least RAM to spare."""
    import tempfile

    from ..bench.labels import split_label
    from ..board.package import compile_file
    from ..export.build import source
    from ..files import write_atomic

    if out.suffix not in (".mpy", ".py") or not out.stem.isidentifier():
        raise ValueError(f"--out must be a module's name with .mpy or .py, not {out.name}")
    if out.exists():
        raise MidgeError(f"{out} exists, and is left as it is.\nRemove it, or give another --out.")
    text = source(*split_label(algorithm), noisy)
    with tempfile.TemporaryDirectory() as folder:
        made = Path(folder, "module.py")
        made.write_text(text, "utf-8")
        compile_file(made, made.with_suffix(".mpy"))
        write_atomic(out, made.with_suffix(out.suffix).read_bytes())
    print(
        f"Wrote {out}. Copy it to the board, and there: {out.stem}.start(bounds), ask(), tell(cost)"
    )
