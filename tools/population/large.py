"""What Midge recommends, in 1,000 variables, and its memory beside a population's."""

from argparse import Namespace
from statistics import median

from midge_host.bench.request import Request
from midge_host.bench.suites import SUITES
from published.checks import Run, folder_name

from .memory import numbers_held
from .tradeoff import BYTES_PER_NUMBER

SUITE, DIM = "cec2008", 1000
ALGORITHMS = ("auto", "ri-cde-light", "micro-dea")


def report(arguments: Namespace, run: Run) -> bool:
    """There is no published figure to miss here."""
    problem = SUITES[SUITE].build(1, DIM, 1)
    for name in (*ALGORITHMS, "3some", "de"):
        size = BYTES_PER_NUMBER * numbers_held(name, problem, 300)
        print(f"{name:14}{size:10,} B", end="")
        if name in ALGORITHMS:
            request = Request(
                algorithms=[name], suite=SUITE, budget=5000 * DIM, runs=arguments.runs, stop=True
            )
            benchmark = run(folder_name(SUITE, name, DIM), request)
            for function in benchmark.plan.functions:
                print(f"  F{function} {median(benchmark.errors(name, function, DIM)):8.2e}", end="")
        print(flush=True)
    return True
