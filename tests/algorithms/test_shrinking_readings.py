"""s-3some as its paper's tables have it. The text's reading is in the shared tests."""

import ast

import pytest

import midge_host
from midge import Optimizer
from midge.algorithms.three_some import SHORT, begin
from midge_host.bench.suites import SUITES

TABLES = {"reading": "tables"}
RUN = """
from midge import Optimizer
options = {"reading": "tables", "sweeps": 4}
opt = Optimizer([(-1, 2)] * 3, "s-3some", seed=1, noisy=%r, options=options)
trials = []
for i in range(400):
    if i %% %d == 1:
        opt = Optimizer.restore(opt.snapshot())
    trials.append(list(opt.ask()))
    opt.tell(None if i %% 11 == 0 else sum(x * x for x in trials[-1]))
"""


def test_a_move_stays_if_it_beats_the_sweeps_start():
    opt = Optimizer([(0, 1)] * 3, "s-3some", x0=[0.5] * 3, seed=1, options=TABLES)
    opt.ask()
    opt.tell(10.0)
    begin(opt._state, SHORT)
    trials = []
    for cost in 5.0, 7.0, 11.0, 12.0, 6.0:
        trials.append([round(x, 6) for x in opt.ask()])
        opt.tell(cost)
    assert trials == [
        [0.1, 0.5, 0.5],  # the best
        [0.1, 0.1, 0.5],  # worse than that, but it stays
        [0.1, 0.1, 0.1],
        [0.1, 0.1, 0.7],
        [0.7, 0.5, 0.5],  # the next sweep starts from the best
    ]
    assert (opt.best_cost, list(opt.best_x)) == (5.0, pytest.approx(trials[0]))


@pytest.mark.parametrize("noisy", [False, True])
def test_micropython_makes_the_same_trials_through_snapshots(micropython, noisy):
    here = {}
    exec(RUN % (noisy, 1), here)
    there = ast.literal_eval(micropython(RUN % (noisy, 7) + "print(trials)"))
    assert there == [pytest.approx(trial) for trial in here["trials"]]


@pytest.mark.parametrize(("function", "limit"), [(3, 10.8 + 3.1), (6, 9e-7 + 5e-6)])
def test_it_meets_rows_in_40d_that_the_text_misses(function, limit):
    problem = SUITES["bbob"].build(function, 40)
    settings = {"budget": 200_000, "seed": 1, "options": TABLES}
    result = midge_host.minimize(problem.cost, problem.bounds, "s-3some", **settings)
    assert result.fun - problem.optimum <= limit
