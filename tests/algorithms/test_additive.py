"""`additive` and its model. Its standing against peers is in tools/few_trials."""

import random
from statistics import median

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from few_trials import rigs
from midge import Optimizer
from midge.core.gate import record
from midge.stages import additive_process, samples

CENTRE = [0.6, 0.7, 0.4, 0.65, 0.55]
X0 = [0.25] * 5
SMALL = {"points": 20}  # for speed
noisy_or_not = pytest.mark.parametrize("noisy", [False, True])


def bowl(x):
    return 0.05 + sum((value - middle) ** 2 for value, middle in zip(x, CENTRE, strict=True))


def start(budget, seed=1, noisy=False, **options):
    settings = {"budget": budget, "x0": X0, "seed": seed, "noisy": noisy}
    return Optimizer([(0, 1)] * 5, "additive", options=SMALL | options, **settings)


def trials_of(opt, cost, count=None):
    seen = []
    while not opt.done and len(seen) != count:
        seen.append(opt.ask())
        opt.tell(cost(seen[-1]))
    return seen


def put_in_trial(opt, x):
    for i, value in enumerate(x):
        opt._state.trial[i] = value


def kernel(s, a, b):
    t = np.array(s.sharpness) * (a[:, None] - b[None]) ** 2
    return 0.75 * np.mean(1 / (1 + t), axis=2) + 0.25 / (1 + 9.5 * t.mean(axis=2))


@settings(max_examples=15)
@given(
    trials=st.integers(7, 30),
    moves=st.lists(st.tuples(st.integers(0, 4), st.floats(0, 1)), min_size=1, max_size=8),
)
def test_the_model_and_its_shifts_agree_with_a_dense_solve(trials, moves):
    opt = start(40, seed=trials, noisy=True)
    trials_of(opt, bowl, trials)
    s = opt._state
    samples.rescale(s)
    values, weights = (np.array(vector[: s.count]) for vector in (s.values, s.weights))
    table = np.reshape(s.table, (-1, 5))[: s.count]
    covariance = kernel(s, table, table) + np.diag(0.02 / weights)
    alpha = np.linalg.solve(covariance, values - values.mean() - 0.15)
    additive_process.fit(s)
    assert list(s.alpha[: s.count]) == pytest.approx(alpha, abs=1e-9)

    additive_process.begin_at(s, 0)
    change = -additive_process.joint_bound(s, 0.0)
    change += sum(additive_process.shift(s, i, value) for i, value in moves)
    change += additive_process.joint_bound(s, 0.0)
    before, after = kernel(s, np.array([table[0], s.trial]), table) @ alpha
    assert change == pytest.approx(after - before, abs=1e-9)


def test_the_variables_that_matter_get_the_sharper_curves():
    sharpness = np.zeros(5)
    for seed in range(4):
        opt = start(80, seed, noisy=True)
        trials_of(opt, lambda x: (x[1] - 0.7) ** 2 + (x[3] - 0.5) ** 2)
        sharpness += opt._state.sharpness
    assert min(sharpness[1::2]) > 1.5 * max(sharpness[::2])


@noisy_or_not
def test_scale_and_offset_of_the_cost_change_nothing(noisy):
    plain = trials_of(start(100, noisy=noisy), bowl, 30)
    for scale, offset in (1e6, 0.0), (1e-9, 0.0), (3.0, -40.0):
        moved = trials_of(start(100, noisy=noisy), lambda x, a=scale, b=offset: a * bowl(x) + b, 30)
        assert np.array(moved) == pytest.approx(np.array(plain), abs=1e-6)


@pytest.mark.parametrize("step", [0.02, 0.2])
def test_step_bounds_the_first_moves(step):
    for seed in range(5):
        moves = np.abs(np.array(trials_of(start(100, seed, step=step), bowl, 4)) - X0).max(axis=1)
        assert step / 4 < moves[1] <= step
        assert max(moves) <= 3.5 * step


@pytest.mark.parametrize("beyond", [None, 1e9])
def test_it_keeps_clear_of_failures_and_penalties_near_the_best(beyond):
    def is_beyond(x):
        return x[0] + x[1] > 1.4 or x[2] > 0.5

    for seed in range(3):
        opt = start(100, seed, noisy=True)
        seen = trials_of(opt, lambda x: beyond if is_beyond(x) else bowl(x))
        assert sum(map(is_beyond, seen)) <= 20
        assert bowl(opt.best_x) < 0.07


@pytest.mark.parametrize("plateau", [None, 0.25])
def test_it_leaves_a_start_that_fails_or_lies_on_a_plateau(plateau):
    for seed in range(4):
        opt = start(100, seed)
        trials_of(opt, lambda x: bowl(x) if bowl(x) < 0.25 else plateau)
        assert opt.best_cost < 0.051


@pytest.mark.parametrize("when", [0, 1, 17, 38, 39])
def test_one_wild_cost_never_becomes_the_answer(when):
    noise = random.Random(when)
    opt = start(40, when, noisy=True)
    trials_of(opt, lambda x: -1e9 if opt.evaluations == when else bowl(x) * noise.gauss(1, 0.05))
    assert opt.best_cost == pytest.approx(bowl(opt.best_x), rel=0.2)


def test_the_descent_finds_the_last_digits_that_the_model_does_not():
    alone, handing_over = start(100, handover=0), start(100)
    for opt in alone, handing_over:
        trials_of(opt, bowl)
    assert handing_over.best_cost - 0.05 < 1e-12 < alone.best_cost - 0.05 < 0.01


def test_a_noisy_run_has_no_descent():
    with pytest.raises(ValueError, match="handover is for exact costs"):
        start(100, noisy=True, handover=30)


def test_it_learns_from_the_point_that_was_tried_and_not_the_one_proposed():
    opt = start(30)
    tried = []
    while not opt.done:
        tried.append([round(value, 1) for value in opt.ask()])
        put_in_trial(opt, tried[-1])
        opt.tell(bowl(tried[-1]))
        if opt.evaluations == 15:
            stored = np.reshape(opt._state.table, (-1, 5))[: opt._state.count].tolist()
            assert set(map(tuple, stored)) == set(map(tuple, tried))
    assert opt.best_x == min(tried, key=bowl)


def test_points_from_before_the_first_trial_shorten_the_search():
    def after_three_trials(earlier, seed):
        opt = start(40, seed)
        for x in np.random.default_rng(seed).random((earlier, 5)).tolist():
            put_in_trial(opt, x)
            opt._accept(opt._state, record(opt._state, bowl(x)))
            opt._state.evaluations = 0
        put_in_trial(opt, X0)
        return min(map(bowl, trials_of(opt, bowl, 3)))

    informed, blind = (median(after_three_trials(k, seed) for seed in range(5)) for k in (40, 0))
    assert informed < 0.7 * blind


def test_a_sample_of_the_rig_benchmark():
    tasks = [rigs.Task(rigs.tuning()["3 axes"], seed) for seed in range(6)]
    ours, former = (
        np.mean([rigs.outcome(method, task, 20, 0.05) for task in tasks], axis=0)[0]
        for method in ("auto", "stencil")
    )
    assert 0 <= ours < former / 2


@pytest.mark.parametrize("name", ["cart and pole", "servo", "column"])
def test_each_machine_has_much_to_gain_from_its_timid_start(name):
    task = rigs.Task(rigs.tuning()[name], 0)
    assert 1.5 < task.true_cost(task.start) < 1000
