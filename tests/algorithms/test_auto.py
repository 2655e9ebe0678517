"""`auto` and two of its methods. Their standing against peers is in tools/few_trials."""

import math
import random
from statistics import median

import pytest

from few_trials import pid
from few_trials.plants import TUNING
from midge import Optimizer, minimize

CENTRE = [0.6, 0.7, 0.4]
UNIT = [(0, 1)] * 3
X0 = [0.3, 0.3, 0.3]
both_methods = pytest.mark.parametrize(("noisy", "budget"), [(True, 60), (False, 120)])


def bowl(x):
    return 0.05 + sum((value - middle) ** 2 for value, middle in zip(x, CENTRE, strict=True))


def trials_of(cost, budget, **keywords):
    seen = []
    opt = minimize(lambda x: seen.append(x) or cost(x), UNIT, budget=budget, x0=X0, **keywords)
    return seen, opt


@pytest.mark.parametrize(
    ("n", "budget", "noisy", "memory", "method"),
    [
        (3, 60, True, None, "surrogate"),
        (3, None, True, None, "surrogate"),
        (3, 60, False, None, "surrogate"),
        (2, 60, False, None, "additive"),
        (3, 400, False, None, "stencil"),
        (3, None, False, None, "stencil"),
        (3, 5000, True, None, "stencil"),
        (10, 100, True, None, "additive"),
        (3, 60, True, 2500, "surrogate"),
        (4, None, True, None, "additive"),
        (12, 600, False, None, "additive"),
        (12, 1200, False, None, "stencil"),
        (21, 400, True, None, "stencil"),
        (10, 300, True, 4000, "additive"),
        (10, 300, False, 1900, "stencil"),
        (10, 300, False, 1100, "3some"),
    ],
)
def test_the_choice(n, budget, noisy, memory, method):
    options = {"memory": memory} if memory else None
    opt = Optimizer([(0, 1)] * n, budget=budget, noisy=noisy, options=options)
    assert opt.algorithm == Optimizer.restore(opt.snapshot()).algorithm == method


def test_too_little_memory_names_the_least():
    with pytest.raises(ValueError, match="at least 875 here, not 100"):
        Optimizer(UNIT, options={"memory": 100})


def test_memory_grows_linearly_past_twenty_variables():
    small, medium, large = (len(Optimizer([(0, 1)] * n).snapshot()) for n in (40, 70, 100))
    assert large - medium == medium - small


@both_methods
def test_scale_and_offset_of_the_cost_change_nothing(noisy, budget):
    plain = trials_of(bowl, budget, seed=1, noisy=noisy)[0]
    for scale, offset in (1e6, 0.0), (1e-9, 0.0), (3.0, -40.0):
        moved = trials_of(lambda x, a=scale, b=offset: a * bowl(x) + b, budget, seed=1, noisy=noisy)
        for ours, theirs in zip(moved[0][:20], plain, strict=False):
            assert ours == pytest.approx(theirs, abs=1e-6)


@both_methods
@pytest.mark.parametrize("step", [0.02, 0.2])
def test_step_bounds_the_first_moves(noisy, budget, step):
    for seed in range(5):
        seen, _ = trials_of(bowl, budget, seed=seed, noisy=noisy, options={"step": step})
        moves = [max(abs(value - 0.3) for value in x) for x in seen]
        assert step / 4 < moves[1] <= step
        assert max(moves[:4]) <= 3.5 * step


@both_methods
def test_failures_steer_it_away(noisy, budget):
    """Half of the box fails, and the best point lies near that half."""
    shares, costs = [], []
    for seed in range(8):
        seen, opt = trials_of(
            lambda x: None if x[0] + x[1] > 1.4 or x[2] > 0.55 else bowl(x),
            budget,
            seed=seed,
            noisy=noisy,
        )
        shares.append(sum(x[0] + x[1] > 1.4 or x[2] > 0.55 for x in seen) / budget)
        costs.append(bowl(opt.best_x))
    assert median(shares) < 0.35
    assert max(costs) < 0.06


@both_methods
def test_it_finds_a_way_out_of_a_failing_start(noisy, budget):
    for seed in range(5):
        opt = trials_of(lambda x: bowl(x) if x[1] > 0.6 else None, budget, seed=seed, noisy=noisy)[
            1
        ]
        assert opt.best_cost < 0.08


@pytest.mark.parametrize("algorithm", ["auto", "stencil", "3some", "ri-cde-light"])
@pytest.mark.parametrize("wild", [0.0, -1e9])
def test_one_wild_cost_never_becomes_the_answer(algorithm, wild):
    for when in 0, 1, 5, 17, 38, 39:
        noise = random.Random(when)
        opt = Optimizer(UNIT, algorithm, budget=40, x0=X0, seed=when, noisy=True)
        while not opt.done:
            cost = bowl(opt.ask()) * noise.gauss(1, 0.05)
            opt.tell(wild if opt.evaluations == when else cost)
        assert opt.best_cost == pytest.approx(bowl(opt.best_x), rel=0.2)


@pytest.mark.parametrize("algorithm", ["auto", "stencil", "3some", "cde-light"])
def test_a_noisy_answer_is_not_the_luckiest_sample(algorithm):
    """All points are equally good here, so the luckiest of 300 is near -2.8."""
    estimates = []
    for seed in range(4):
        noise = random.Random(seed)
        opt = minimize(
            lambda x, n=noise: n.gauss(), UNIT, algorithm, budget=300, seed=seed, noisy=True
        )
        estimates.append(opt.best_cost)
    assert median(estimates) > -1.6


@pytest.mark.parametrize(("turning", "budget"), [(True, 1200), (False, 3000)])
def test_the_stencil_follows_a_curved_valley(turning, budget):
    def rosenbrock(x):
        return sum(100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2 for i in range(3))

    options = {"turning": turning}
    opt = minimize(rosenbrock, [(-2, 2)] * 4, "stencil", budget=budget, seed=1, options=options)
    assert opt.best_cost < 1e-8


def test_the_stencil_slides_along_a_bound():
    def tilted(x):
        return (x[0] - 1.5) ** 2 + 20 * (x[0] - x[1] - 0.4) ** 2 + 5 * (x[1] + x[2] - 0.9) ** 2

    opt = minimize(tilted, UNIT, "stencil", budget=200, seed=1)
    assert opt.best_x == pytest.approx([1.0, 0.6, 0.3], abs=1e-5)


def test_a_sample_of_the_pid_benchmark():
    tasks = [pid.Task.draw(TUNING[name], seed) for name in ("heater", "servo") for seed in range(4)]
    ours, chance = (median(pid.excesses(m, t, [60])[0] for t in tasks) for m in ("auto", "random"))
    assert 0 <= ours < min(0.12, chance / 2)
    assert math.isfinite(pid.excesses(pid.RELAY, tasks[0], [60])[0])
