"""Every algorithm on optima at the bounds, beside the same optimum inside the box."""

from argparse import Namespace
from statistics import median

from midge_host.bench.request import Request
from midge_host.names import ALL
from published.checks import Run
from published.figures import SOLVED

from . import placements

BUDGET = 10_000


def report(arguments: Namespace, run: Run) -> bool:
    """There is no published figure to miss here."""
    request = Request(
        algorithms=[*ALL, "rma-lsch-cma:preset=tuned"],
        functions=[f"{placements.__file__}:{name}" for name in placements.NAMES],
        bounds=["0:1"],
        dims=[placements.DIM],
        optimum=0.0,
        budget=BUDGET,
        runs=arguments.runs,
        stop=True,
    )
    benchmark = run("bounds", request)
    print(f"{'median error':26}" + "".join(f"{name:>16}" for name in placements.NAMES))
    for algorithm in benchmark.plan.algorithms:
        errors = (median(benchmark.errors(algorithm, f, placements.DIM)) for f in placements.NAMES)
        cells = ("solved" if error <= SOLVED else f"{error:.0e}" for error in errors)
        print(f"{algorithm:26}" + "".join(f"{cell:>16}" for cell in cells))
    return True
