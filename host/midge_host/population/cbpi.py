"""A first population for DE, drawn around the basins that short local searches find.

Poikolainen, Neri and Caraffini (2015), "Cluster-based population initialization for differential
evolution frameworks".
"""

import contextlib

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.vq import ClusterError, kmeans2
from scipy.spatial.distance import cdist

from midge.stages.moves import wrap

from .local.descent import Descent
from .local.direct import axis_search, rosenbrock
from .problem import Array, Problem

DEVIATION = 0.1
MOST_CLUSTERS = 30

Labels = NDArray[np.intp]


def regroup(problem: Problem, points: Array, costs: Array, share: float) -> None:
    """Rewrite a uniform population. The local searches get `share` of the budget."""
    allowance = int(share * problem.state.budget / (2 * len(points)))
    for i, point in enumerate(points):
        descent = Descent(problem, point.tolist(), float(costs[i]))
        descent.run(axis_search, allowance)
        descent.run(rosenbrock, allowance)
        points[i], costs[i] = descent.point, descent.cost
    order = costs.argsort(kind="stable")
    _, firsts = np.unique(cluster(problem.rng, points)[order], return_index=True)
    leaders = order[np.sort(firsts)]  # each cluster's best member, the best of all first
    count = len(leaders)
    points[:count], costs[:count] = points[leaders], costs[leaders]
    tickets = np.arange(count, 0, -1)  # by rank, so neither the cost's scale nor a failure matters
    for i in range(count, len(points)):
        centre = points[problem.rng.choice(count, p=tickets / tickets.sum())]
        points[i] = trial = list(map(wrap, problem.rng.normal(centre, DEVIATION).tolist()))
        costs[i] = problem.evaluate(trial)


def cluster(rng: np.random.Generator, points: Array) -> Labels:
    """Label the points by k-means, for the k that gives the highest mean silhouette."""
    points = points.round(6)  # searches that ended in one optimum are one point
    distances = cdist(points, points)
    most = min(MOST_CLUSTERS, len(points) - 1, len(np.unique(points, axis=0)))
    candidates: list[Labels] = []
    for k in range(2, most + 1):
        with contextlib.suppress(ClusterError):  # a cluster ran empty
            candidates.append(kmeans2(points, k, minit="++", missing="raise", rng=rng)[1])
    one_cluster = np.zeros(len(points), np.intp)
    return max(candidates, key=lambda labels: silhouette(distances, labels), default=one_cluster)


def silhouette(distances: Array, labels: Labels) -> float:
    """The mean of (b - a) / max(a, b), or of 0 for a point that is alone in its cluster.

    a is a point's mean distance to the rest of its cluster, and b that to the nearest other one.
    """
    membership = labels[:, None] == np.unique(labels)
    totals = distances @ membership
    sizes = membership.sum(axis=0)
    mates = membership @ sizes - 1
    a = totals[membership] / np.maximum(mates, 1)
    b = np.where(membership, np.inf, totals / sizes).min(axis=1)
    return float(np.where(mates > 0, (b - a) / np.maximum(a, b), 0.0).mean())
