"""Quality against memory, for every algorithm in Midge."""

from argparse import Namespace

from midge_host.bench.convergence import share_reached
from midge_host.bench.labels import is_portable
from midge_host.bench.request import Request
from midge_host.bench.suites import SUITES
from midge_host.names import ALL
from published.checks import Run

from .figure import Dot, draw
from .memory import numbers_held

DIM = 10
BUDGETS = (100 * DIM, 5000 * DIM)
BYTES_PER_NUMBER = 4  # float32, as on a board
_RASTRIGIN = 15  # memory is counted on this function, where no search ends early


def report(arguments: Namespace, run: Run) -> bool:
    """There is no published figure to miss here."""
    panels = {budget: measure(ALL, budget, arguments.runs, run) for budget in BUDGETS}
    print(f"{'':16}" + "".join(f"{f'{budget:,} trials':>22}" for budget in BUDGETS))
    for dots in sorted(zip(*panels.values(), strict=True), key=lambda dots: -dots[-1].quality):
        cells = (f"{dot.size:12,} B {dot.quality:7.1%}" for dot in dots)
        print(f"{dots[0].name:16}" + "".join(cells))
    draw(panels, f"BBOB in {DIM}-D").savefig(arguments.figure, dpi=110)
    print(f"The figure is in {arguments.figure}.")
    return True


def measure(names: list[str], budget: int, runs: int, run: Run) -> list[Dot]:
    request = Request(algorithms=names, dims=[DIM], budget=budget, runs=runs, stop=True)
    benchmark = run(f"memory-{budget}", request)
    problem = SUITES["bbob"].build(_RASTRIGIN, DIM, 1)
    dots = []
    for name in names:
        shares = share_reached(benchmark, name, benchmark.plan.cases(), [budget])
        if shares is None:
            raise ValueError(f"The curves of {name} are missing from memory-{budget}")
        size = BYTES_PER_NUMBER * numbers_held(name, problem, budget)
        dots.append(Dot(name, size, float(shares[0]), is_portable(name)))
    return dots
