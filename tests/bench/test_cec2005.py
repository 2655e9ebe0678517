"""CEC 2005 against optproblems, which matches the organisers' test vectors."""

import random

import numpy as np
import pytest
from optproblems import cec2005 as oracle

from midge_host.bench.suites import SUITES

build = SUITES["cec2005"].build


@pytest.mark.parametrize("dim", [2, 10, 30, 50])
def test_without_noise_every_function_is_the_oracles(monkeypatch, dim):
    monkeypatch.setattr(random, "gauss", lambda *_: 0.0)
    rng = np.random.default_rng(dim)
    for function in range(1, 26):
        ours, theirs = build(function, dim, 1), getattr(oracle, f"F{function}")(dim)
        ours.workspace.data.noise = ours.workspace.data.part_noise = 0.0
        low, high = np.transpose(ours.bounds)
        if function not in (7, 25):
            assert (low.tolist(), high.tolist()) == (theirs.min_bounds, theirs.max_bounds)
        best = np.array(theirs.get_optimal_solutions()[0].phenome)
        assert ((low <= best) & (best <= high)).all(), function
        assert ours.cost(best) == pytest.approx(ours.optimum, abs=1e-9), function
        near = (best + rng.normal(0, 0.4, dim)).clip(low, high)
        for x in (near, rng.uniform(low, high)):
            wanted = theirs.objective_function(x.tolist())
            assert ours.cost(x) == pytest.approx(wanted, rel=1e-8), function


@pytest.mark.parametrize("function", [4, 17, 24, 25])
def test_noise_follows_the_seed_whatever_else_runs(function):
    problems = [build(function, 10, seed) for seed in (1, 1, 2)]
    first, same, other = zip(
        *([p.cost(np.ones(10)) for p in problems] for _ in range(5)), strict=True
    )
    assert first == same
    assert len({*first, *other}) == 10


@pytest.mark.parametrize(("noisy", "quiet", "level"), [(4, 2, 0.4), (17, 16, 0.2)])
def test_noise_is_a_half_normal_share_of_the_error(noisy, quiet, level):
    problem, x = build(noisy, 10, 1), np.ones(10)
    errors = np.array([problem.cost(x) for _ in range(5000)]) - problem.optimum
    normal = (errors / (build(quiet, 10, 1).cost(x) - problem.optimum) - 1) / level
    assert normal.min() >= 0
    assert (normal.mean(), (normal**2).mean()) == pytest.approx((np.sqrt(2 / np.pi), 1), rel=0.05)
