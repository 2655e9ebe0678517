"""Differential evolution, a generation at a time.

Storn and Price (1997), "Differential evolution: a simple and efficient heuristic for global
optimization over continuous spaces".
"""

from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

from midge.stages.moves import draw_block, wrap

from .problem import Array, Problem


def search(problem: Problem, options: SimpleNamespace) -> None:
    points, costs = first_population(problem, options)
    while True:
        generation(problem, options, points, costs)


def first_population(problem: Problem, options: SimpleNamespace) -> tuple[Array, Array]:
    points, costs = problem.sample(options.population)
    if options.init == "cbpi":
        from .cbpi import regroup  # its SciPy modules are slow to import

        regroup(problem, points, costs, options.init_share)
    return points, costs


def generation(problem: Problem, options: SimpleNamespace, points: Array, costs: Array) -> None:
    """Give each member one trial, which replaces it if it is no worse."""
    donors = mutate(problem.rng, options.mutation, options.weight, points, costs)
    trials = np.where(crossover_mask(problem, options), donors, points)
    for i, genes in enumerate(trials.tolist()):
        trial = list(map(wrap, genes))
        cost = problem.evaluate(trial)
        if cost <= costs[i]:
            points[i], costs[i] = trial, cost


def mutate(rng: np.random.Generator, scheme: str, weight: float, x: Array, costs: Array) -> Array:
    """Return a donor for each member, from five others that all differ."""
    order = rng.random((len(x), len(x)))
    np.fill_diagonal(order, 1.0)  # sorts a member last among its own partners
    t, r, s, u, v = x[order.argsort()[:, :5].T]
    best = x[costs.argmin()]
    step = weight * (r - s)
    if scheme.endswith("/2"):
        step += weight * (u - v)
    if scheme == "current-to-rand/1":
        return np.asarray(x + rng.random((len(x), 1)) * (t - x + step))
    if scheme == "current-to-best/1":
        return np.asarray(x + weight * (best - x) + step)
    return np.asarray((best if scheme.startswith("best") else t) + step)


def crossover_mask(problem: Problem, options: SimpleNamespace) -> NDArray[np.bool_]:
    """Mark the genes that each trial takes from its donor: always one at least."""
    size, n = options.population, problem.n
    if options.crossover == "binomial":
        mask = problem.rng.random((size, n)) < options.rate
        mask[np.arange(size), problem.rng.integers(n, size=size)] = True
        return np.asarray(mask)
    s = problem.state
    blocks = []
    for _ in range(size):
        draw_block(s, options.share)
        blocks.append((s.first, s.length))
    first, length = np.array(blocks).T[:, :, None]
    return np.asarray((np.arange(n) - first) % n < length)
