"""The algorithms in single precision, on the emulated Pico."""

import ast

import pytest

from midge import Optimizer
from names import PUBLISHED

PRELUDE = """
from midge import Optimizer, minimize
def sphere(x):
    return (x[0] - 1.0) ** 2 + (x[1] + 2.0) ** 2
BOX = [(-5, 5)] * 2
"""


def evaluate(pico, program):
    return ast.literal_eval(pico.run(PRELUDE + program).strip())


def test_the_random_stream_is_the_hosts_and_no_seed_varies(pico):
    program = """
def stream(seed):
    return Optimizer([(0, 2**24)] * 200, "random", seed=seed).ask()
print((stream(2**40 + 7), stream(None) == stream(None)))"""
    on_the_host = Optimizer([(0, 2**24)] * 200, "random", seed=2**40 + 7).ask()
    assert len(set(on_the_host)) == 200
    assert evaluate(pico, program) == (on_the_host, False)


def test_every_published_algorithm_makes_progress_inside_a_log_bound(pico):
    """0.1 is the awkward bound: both float32(0.1) and exp(log(0.1)) lie above it."""
    program = f"""
found = {{}}
for name in {PUBLISHED}:
    opt = Optimizer([(0.1, 10, "log"), (0.001, 0.1, "log")], name, x0=[0.1, 0.1], budget=60, seed=1)
    while not opt.done:
        a, b = opt.ask()
        assert 0.1 <= a <= 10 and 0.001 <= b <= 0.1, (name, a, b)
        opt.tell(1e-18 * (abs(a - 1) + 10 * b))
    found[name] = opt.best_cost / 1.9e-18
print(found)"""
    for name, share in evaluate(pico, program).items():
        assert share < 0.6, name


@pytest.mark.parametrize(
    ("algorithm", "budget", "options", "limit"),
    [
        ("3some", 300, {}, 1e-6),
        ("cde-light", 400, {"population": 20}, 0.01),
        ("ri-cde-light", 400, {"population": 10}, 0.05),
        ("stencil", 40, {}, 1e-9),
    ],
)
def test_runs_converge(pico, algorithm, budget, options, limit):
    call = f"minimize(sphere, BOX, {algorithm!r}, budget={budget}, seed=1, options={options})"
    assert evaluate(pico, f"print({call}.best_cost)") < limit


def test_a_collapsed_variance_and_extreme_costs_do_no_harm(pico):
    program = """
ends = []
for name in "rcga", "cde", "cde-light", "cpso", "cbfo", "stencil", "surrogate", "additive":
    compact = name[0] in "rc"
    options = {"variance": 1e-12, "population": 2} if compact else {}
    budget = 14 if name in ("surrogate", "additive") else 60
    opt = Optimizer(BOX, name, budget=budget, seed=1, options=options)
    while not opt.done:
        x = opt.ask()
        assert -5 <= x[0] <= 5 and -5 <= x[1] <= 5, (name, x)
        opt.tell(sphere(x) * (3e36, -3e36, 1e-38, 1e39)[opt.evaluations % 4])
    ends.append((opt.best_cost < 0, compact and opt.snapshot()))
print(ends)"""
    improved, snapshots = zip(*evaluate(pico, program), strict=True)
    assert improved == (True,) * 8
    assert all(min(Optimizer.restore(data)._state.var) > 0 for data in snapshots[:5])


def test_snapshots_continue_on_the_board_and_move_between_widths(pico):
    host = Optimizer([(-5, 5)] * 2, "stencil", seed=1)
    for _ in range(3):
        host.tell(sum(host.ask()))
    program = f"""
opt = Optimizer.restore({host.snapshot()!r})
first = opt.ask()
twin = Optimizer.restore(opt.snapshot())
for _ in range(20):
    assert opt.ask() == twin.ask()
    for each in opt, twin:
        each.tell(sphere(each.ask()))
print((first, opt.ask(), opt.snapshot()))"""
    first, last, snapshot = evaluate(pico, program)
    assert first == pytest.approx(host.ask(), abs=1e-5)
    assert Optimizer.restore(snapshot).ask() == pytest.approx(last, abs=1e-5)
