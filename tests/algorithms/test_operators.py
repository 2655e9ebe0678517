"""The property that defines each of the papers' operators."""

from array import array
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from midge import Optimizer
from midge.algorithms.three_some import LONG, MIDDLE, SHORT
from midge.core.rng import uniform
from midge.stages import compact
from midge.stages.moves import draw_block, wrap


def start(algorithm, n=4, **options):
    opt = Optimizer([(0, 1)] * n, algorithm, x0=[0.5] * n, seed=1, options=options)
    return opt, opt._state


def step(opt, cost):
    x = opt.ask()
    opt.tell(cost)
    return x


def test_the_generator_is_uniform_and_neighbouring_seeds_are_unrelated():
    states = [Optimizer([(0, 1)], "random", seed=seed)._state for seed in range(2000)]
    across_seeds = [uniform(s) for s in states]
    along_one = [uniform(states[0]) for _ in range(20_000)]
    for numbers in across_seeds, along_one:
        assert stats.kstest(numbers, "uniform").pvalue > 0.01
        assert stats.pearsonr(numbers[1:], numbers[:-1]).pvalue > 0.01


@given(st.floats(-5, 5))
def test_wrapping_moves_by_whole_ranges(x):
    assert 0 <= wrap(x) <= 1
    assert wrap(x) - x == pytest.approx(round(wrap(x) - x))


@pytest.mark.parametrize("share", [0.05, 0.25, 0.95])
def test_block_lengths_are_those_of_a_draw_per_gene(share):
    n, draws = 20, 20_000
    _, s = start("3some", n)
    blocks = [draw_block(s, share) or (s.first, s.length) for _ in range(draws)]
    rate = 2 ** (-1 / (n * share))
    for length in 1, 2, 5, n:
        longer = sum(block[1] >= length for block in blocks) / draws
        assert longer == pytest.approx(rate ** (length - 1), abs=0.012)
    assert stats.chisquare(list(Counter(first for first, _ in blocks).values())).pvalue > 0.01


@pytest.mark.parametrize("mean", [0.0, 0.3, 1.0])
@pytest.mark.parametrize("variance", [1e-10, 0.01, 0.119, 0.121, 100.0])
def test_samples_follow_the_truncated_normal(mean, variance):
    _, s = start("rcga")
    deviation = variance**0.5
    law = stats.truncnorm(-mean / deviation, (1 - mean) / deviation, mean, deviation)
    samples = [compact.sample(s, mean, variance) for _ in range(4000)]
    assert stats.kstest(samples, law.cdf).pvalue > 0.001


@given(st.lists(st.integers(0, 100), min_size=5, max_size=30, unique=True), st.integers(0, 100))
def test_a_contest_moves_the_model_like_an_explicit_population(members, winner):
    members, winner = np.array(members) / 100, winner / 100
    _, s = start("rcga", 1, population=len(members))
    s.mean[0], s.var[0] = members.mean(), members.var()
    compact.learn(s, array("d", [winner]), array("d", [members[0]]))
    members[0] = winner
    assert (s.mean[0], s.var[0]) == pytest.approx((members.mean(), members.var()))


def test_axis_search_steps_back_then_half_forward_and_halves_without_a_gain():
    opt, _ = start("ris", 1)
    step(opt, 1.0)
    base = step(opt, 1.0)[0]
    moves = [(step(opt, 2.0)[0] - base + 0.5) % 1 - 0.5 for _ in range(6)]
    assert moves == pytest.approx([-0.4, 0.2, -0.2, 0.1, -0.1, 0.05])


def stages(opt, s, costs):
    """Each stage that the costs pass through, with its number of trials."""
    seen = []
    for cost in costs:
        seen.append(s.stage)
        step(opt, cost)
    return [(stage, len(list(run))) for stage, run in groupby(seen)]


def test_the_stages_of_3some():
    opt, s = start("3some", 2, sweeps=3)
    no_gain = [9.0, 10.0, 10.0, 8.0] + [10.0] * 21
    assert stages(opt, s, no_gain) == [(LONG, 4), (MIDDLE, 8), (SHORT, 12), (LONG, 1)]
    gains = [8.0] + [7.0] + [10.0] * 15 + [6.0] + [10.0] * 11
    assert stages(opt, s, gains) == [(LONG, 1), (MIDDLE, 16), (SHORT, 11), (MIDDLE, 1)]


@pytest.mark.parametrize(("algorithm", "middle"), [("s-3some", 18 * 2), ("ri3some", 8)])
def test_the_middle_stages_of_the_variants(algorithm, middle):
    """Halving a volume of 0.2 passes 1e-6 after 18 batches."""
    opt, s = start(algorithm, 2)
    costs = [9.0, 8.0] + [10.0] * (middle + 1)
    assert stages(opt, s, costs) == [(LONG, 2), (MIDDLE, middle), (SHORT, 1)]


def test_ml3some_comes_to_prefer_the_stage_that_gains():
    opt, s = start("ml3some", 2, sweeps=2)
    seen = []
    for trial in range(600):
        seen.append(s.stage)
        step(opt, -trial if s.stage == MIDDLE else 1.0)
    assert set(seen) == {LONG, MIDDLE, SHORT}
    assert set(seen[300:]) == {MIDDLE}


@pytest.mark.parametrize(
    ("algorithm", "inherited"), [("ri-cde-light", True), ("re-cde-light", False)]
)
def test_a_restart_centres_the_model_on_its_point(algorithm, inherited):
    opt, s = start(algorithm, 40, phase=10)
    step(opt, 0.0)
    for _ in range(9):
        step(opt, 1.0)
    x = step(opt, 5.0)
    assert (0 < x.count(0.5) < 20) == inherited
    assert (list(s.mean), set(s.var)) == (x, {0.25})
    assert opt.best_x == [0.5] * 40


def test_a_non_persistent_elite_retires_but_is_still_reported():
    opt, s = start("rcga", population=30, persistent=False)
    step(opt, 0.0)
    for _ in range(19):
        step(opt, 1.0)
    assert s.elite_cost == 0.0
    assert step(opt, 1.0) == list(s.elite)
    assert (opt.best_cost, opt.best_x) == (0.0, [0.5] * 4)
