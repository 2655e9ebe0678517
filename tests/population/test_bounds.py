"""Optima on the bounds, and the CMA-ES of the chains, which once stalled there."""

from statistics import median

import cma
import numpy as np
import pytest

from midge_host import minimize
from midge_host.bench.suites import SUITES
from midge_host.population.local.chain import Chain
from midge_host.population.local.strategy import Strategy


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [("ma-lsch-cma", None), ("rma-lsch-cma", None), ("rma-lsch-cma", {"preset": "tuned"})],
)
def test_the_chains_solve_f5_of_cec2005(algorithm, options):
    problem = SUITES["cec2005"].build(5, 10, 1)
    result = minimize(
        problem.cost, problem.bounds, algorithm, budget=11_000, seed=1, options=options
    )
    assert result.fun - problem.optimum <= 1e-8


def generations_on_an_ellipsoid(ask, tell):
    for generation in range(1000):
        samples = ask()
        costs = (np.square(samples) @ np.logspace(0, 6, 5)).tolist()
        if min(costs) < 1e-10:
            return generation
        tell(samples, costs)
    return np.inf


@pytest.mark.parametrize(("samples", "parents"), [(8, 4), (16, 4)])
def test_the_strategy_keeps_pace_with_hansens_own(samples, parents):
    ours, theirs = [], []
    for seed in (1, 2, 3):
        strategy = Strategy(np.ones(5), 0.5, samples, parents, np.random.default_rng(seed))
        ours.append(generations_on_an_ellipsoid(strategy.ask, strategy.tell))
        options = {"popsize": samples, "CMA_mu": parents, "CMA_active": False, "seed": seed}
        peer = cma.CMAEvolutionStrategy(np.ones(5), 0.5, {**options, "verbose": -9})
        theirs.append(generations_on_an_ellipsoid(peer.ask, peer.tell))
    assert median(ours) == pytest.approx(median(theirs), rel=0.25)


def test_losers_leave_no_trace():
    def next_generation(losers):
        strategy = Strategy(np.zeros(3), 1.0, 8, 2, np.random.default_rng(1))
        samples = strategy.ask()
        samples[2:] = losers
        strategy.tell(samples, list(range(8)))
        return strategy.ask().tolist()

    assert next_generation(0.0) == next_generation(1.0)


def test_the_tuned_preset_is_the_thesis_settings_and_yields_to_options():
    def trials(**options):
        seen = []

        def cost(x):
            seen.append(x.tolist())
            return x @ x

        minimize(cost, [(-1, 2)] * 3, "rma-lsch-cma", budget=2500, seed=1, options=options)
        return seen

    thesis = {"local_trials": 950, "local_share": 0.6, "samples": 8, "parents": 0.25, "blend": 0.6}
    thesis |= {"divisions": 6, "refinements": 2, "growth": 4}
    assert trials(preset="tuned") == trials(population=40, **thesis)
    assert trials(preset="tuned", population=9) == trials(population=9, **thesis)
    assert trials(preset="tuned") != trials(preset="tuned", parents=0.5)


def test_a_chain_slides_along_nine_bounds(problem_of):
    problem = problem_of(lambda x: 10 * x[1:].sum() + (x[0] - 0.3) ** 2, 10)
    chain = Chain(problem, problem.random_point(), np.inf, 0.05, 3.0)
    chain.run(10_000)
    assert chain.cost < 1e-8
