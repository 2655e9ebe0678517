"""midge check"""

from dataclasses import asdict
from typing import Annotated

import typer

from ..errors import MidgeError
from .common import AsJson, Port, print_json


def command(
    port: Port = "auto",
    algorithms: Annotated[
        list[str] | None, typer.Option("--algorithms", "-a", metavar="LIST", help="Names. [all]")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run the device checks on a board, for pasting into a report. It touches no pin."""
    from ..algorithms import portable_names
    from ..bench.syntax import split_list
    from ..board.connection import Connection
    from ..board.program import runner
    from ..selftest.run import run_checks

    names = portable_names(split_list(algorithms or ["all"]))
    checks = []
    with runner(port) as board:
        connection = Connection(board.port, lambda _: None, timeout=10.0, patience=0.0)
        connection.close()
        about = f"Midge {connection.greeting.version} under {connection.greeting}"
        if not as_json:
            print(about, flush=True)
        for check in run_checks(board, names):
            checks.append(check)
            if not as_json:
                mark = "ok" if check.passed else "FAILED"
                print(f"{mark:7}{check.name:14}{check.remark}", flush=True)
    if as_json:
        print_json({"board": about, "checks": list(map(asdict, checks))})
    if failed := [check.name for check in checks if not check.passed]:
        raise MidgeError(f"These checks failed: {', '.join(failed)}.\nPlease report this output.")
