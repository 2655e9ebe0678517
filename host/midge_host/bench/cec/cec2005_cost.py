"""How a function of CEC 2005 is evaluated: one shifted and rotated basic function, or a blend."""

import math
from typing import Any

import numpy as np

from .basics import basic, multiply
from .workspace import Array, compiled, layout, objective, tally

MOST_VARIABLES = 50
PARTS = 10

LAYOUT = layout(
    ("parts", "i8"),
    ("kind", "i8", PARTS),
    ("shift", "f8", (PARTS, MOST_VARIABLES)),
    ("matrix", "f8", (PARTS, MOST_VARIABLES, MOST_VARIABLES)),  # with the stretch 1/λ in it
    ("sigma", "f8", PARTS),
    ("height", "f8", PARTS),  # what scales a part to 2000 at a distance of 5 in every variable
    ("stepped", "i8", PARTS),
    ("part_noise", "f8", PARTS),
    ("stepped_trial", "i8"),
    ("harmonic", "i8"),  # F12, whose two matrices are the first two
    ("noise", "f8"),
    ("generator", "u8"),
    ("weight", "f8", PARTS),
    ("z", "f8", MOST_VARIABLES),
    ("turned", "f8", MOST_VARIABLES),
)


@objective
def cost(vector: Array) -> Any:
    data = vector.view(LAYOUT)[0]
    x = data["x"][: data["n"]]
    if data["stepped_trial"]:
        x = x.copy()
        for i in range(len(x)):
            x[i] = _step(x[i], data["shift"][0, i])
    if data["harmonic"]:
        error = _schwefel_213(data, x)
    elif data["parts"] == 1:
        error = _part(data, 0, x, 0.0)
    else:
        error = _blend(data, x)
    return tally(data, error * _noise(data, data["noise"]))


@compiled
def _part(data: Any, part: int, x: Array, noise: float) -> Any:
    z, turned = data.z[: len(x)], data.turned[: len(x)]
    for i in range(len(x)):
        z[i] = x[i] - data.shift[part, i]
    multiply(data.matrix[part], z, turned)
    if data.stepped[part]:
        for i in range(len(x)):
            turned[i] = _step(turned[i], 0.0)
    return basic(data.kind[part], turned) * _noise(data, noise)


@compiled
def _blend(data: Any, x: Array) -> Any:
    """Each part weighs most near its own optimum, and they lie 100 apart in cost."""
    weight = data.weight
    heaviest = 0.0
    for part in range(PARTS):
        square = 0.0
        for i in range(len(x)):
            square += (x[i] - data.shift[part, i]) ** 2
        weight[part] = math.exp(-square / (2 * len(x) * data.sigma[part] ** 2))
        heaviest = max(heaviest, weight[part])
    total = weights = 0.0
    for part in range(PARTS):
        share = weight[part] * (1.0 if weight[part] == heaviest else 1 - heaviest**10)
        if data.height[part] == 0.0:  # the first evaluation
            data.height[part] = 2000 / _part(data, part, data.shift[part, : len(x)] + 5, 0.0)
        value = data.height[part] * _part(data, part, x, data.part_noise[part])
        total += share * (value + 100 * part)
        weights += share
    return total / weights


@compiled
def _schwefel_213(data: Any, x: Array) -> float:
    sines, cosines, best = data.z, data.turned, data.shift[0]
    for j in range(len(x)):
        sines[j] = math.sin(x[j]) - math.sin(best[j])
        cosines[j] = math.cos(x[j]) - math.cos(best[j])
    total = 0.0
    for i in range(len(x)):
        gap = 0.0
        for j in range(len(x)):
            gap += data.matrix[0, i, j] * sines[j] + data.matrix[1, i, j] * cosines[j]
        total += gap**2
    return total


@compiled
def _step(value: float, centre: float) -> float:
    """Round to a half, except near the centre."""
    if abs(value - centre) < 0.5:
        return value
    return math.copysign(math.floor(2 * abs(value) + 0.5) / 2, value)


@compiled
def _noise(data: Any, level: float) -> float:
    """The factor 1 + level × |N(0, 1)|."""
    if level == 0.0:
        return 1.0
    radius = math.sqrt(-2 * math.log(1 - _uniform(data)))
    return 1 + level * abs(radius * math.cos(2 * math.pi * _uniform(data)))


@compiled
def _uniform(data: Any) -> Any:
    """SplitMix64. Numba's own generator is shared by all that runs in a thread."""
    data.generator += np.uint64(0x9E3779B97F4A7C15)
    bits = data.generator
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53
