"""CEC 2008 and CEC 2010: sums of basic functions over groups of up to 1,000 variables.

Tang and others (2007, 2009), the benchmark functions for the special sessions on large-scale
global optimization.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from ...extras import data_file
from .basics import Basic, basic, multiply
from .workspace import MOST_VARIABLES, Array, Workspace, layout, objective, tally

GROUP = 50
_MOST_PARTS = MOST_VARIABLES // GROUP

_LAYOUT = layout(
    ("shift", "f8", MOST_VARIABLES),
    ("place", "i8", MOST_VARIABLES),  # of each variable in z, where a part's lie together
    ("part", "i8", MOST_VARIABLES),  # of each variable
    ("matrix", "f8", (GROUP, GROUP)),
    ("parts", "i8"),
    ("rotated_parts", "i8"),  # the first so many
    ("edges", "i8", _MOST_PARTS + 1),
    ("kind", "i8", _MOST_PARTS),
    ("weight", "f8", _MOST_PARTS),
    # What the last evaluation left. Most trials move a few variables, and so a few parts.
    ("last_x", "f8", MOST_VARIABLES),
    ("z", "f8", MOST_VARIABLES),
    ("value", "f8", _MOST_PARTS),
    ("stale", "i8", _MOST_PARTS),
    ("turned", "f8", GROUP),
)

_HALF_WIDTHS = {Basic.RASTRIGIN: 5.0, Basic.ACKLEY: 32.0, Basic.GRIEWANK: 600.0}  # else 100
_CEC2008 = (
    (Basic.SPHERE, "sphere", -450.0),
    (Basic.SCHWEFEL_221, "schwefel", -450.0),
    (Basic.ROSENBROCK, "rosenbrock", 390.0),
    (Basic.RASTRIGIN, "rastrigin", -330.0),
    (Basic.GRIEWANK, "griewank", -180.0),
    (Basic.ACKLEY, "ackley", -140.0),
)
_SEPARABLE = (Basic.ELLIPTIC, Basic.RASTRIGIN, Basic.ACKLEY)  # so a group of these is rotated
_COUPLED = (Basic.SCHWEFEL_12, Basic.ROSENBROCK)
_CEC2010 = (  # each function's kind, and its number of groups
    *((kind, 0) for kind in _SEPARABLE),
    *((kind, groups) for groups in (1, 10, 20) for kind in _SEPARABLE + _COUPLED),
    *((kind, 0) for kind in _COUPLED),
)


@objective
def _cost(vector: Array) -> Any:
    data = vector.view(_LAYOUT)[0]
    x, last_x, z, stale = data["x"], data["last_x"], data["z"], data["stale"]
    for i in range(data["n"]):
        if x[i] != last_x[i]:
            last_x[i] = x[i]
            z[data["place"][i]] = x[i] - data["shift"][i]
            stale[data["part"][i]] = True
    total = 0.0
    for part in range(data["parts"]):
        if stale[part]:
            stale[part] = False
            group = z[data["edges"][part] : data["edges"][part + 1]]
            if part < data["rotated_parts"]:
                multiply(data["matrix"], group, data["turned"])
                group = data["turned"][:]
            data["value"][part] = data["weight"][part] * basic(data["kind"][part], group)
        total += data["value"][part]
    return tally(data, total)


def cec2008(function: int, n: int) -> tuple[Workspace, tuple[float, float]]:
    kind, name, optimum = _CEC2008[function - 1]
    shift = _read(f"data_2008/{name}_shift_func_data.txt")[0, :n]
    if kind == Basic.ROSENBROCK:
        shift = shift - 1.0  # this suite moves the optimum onto the shift; CEC 2010 does not
    return _assemble(shift, np.arange(n), [(kind, n)], optimum), _box(kind)


def cec2010(function: int, n: int) -> tuple[Workspace, tuple[float, float]]:
    kind, groups = _CEC2010[function - 1]
    stem = f"data_2010/f{function:02}"
    if not groups:
        return _assemble(_read(f"{stem}_o.txt")[0], np.arange(n), [(kind, n)], 0.0), _box(kind)
    parts = [(kind, GROUP)] * groups
    if rest := n - GROUP * groups:
        parts.append((kind if kind in _SEPARABLE else Basic.SPHERE, rest))
    shift, order = _read(f"{stem}_op.txt")
    space = _assemble(shift, order.astype(int) - 1, parts, 0.0)
    if groups == 1:
        space.data.weight[0] = 1e6
    if kind in _SEPARABLE:
        space.data.matrix = _read(f"{stem}_m.txt").T  # the suite multiplies a row by it
        space.data.rotated_parts = groups
    return space, _box(kind)


def _assemble(
    shift: Array, order: Any, parts: list[tuple[Basic, int]], optimum: float
) -> Workspace:
    """`parts` are kinds and sizes, and take the variables in the given order."""
    n, count = len(shift), len(parts)
    kinds, sizes = zip(*parts, strict=True)
    space = Workspace(_cost, _LAYOUT, n, optimum)
    data = space.data
    data.shift[:n] = shift
    data.place[order] = np.arange(n)
    data.part[order] = np.repeat(np.arange(count), sizes)
    data.parts = count
    data.edges[1 : count + 1] = np.cumsum(sizes)
    data.kind[:count] = kinds
    data.weight[:] = 1.0
    data.last_x[:] = math.nan
    return space


def _box(kind: Basic) -> tuple[float, float]:
    half = _HALF_WIDTHS.get(kind, 100.0)
    return -half, half


@cache
def _read(name: str) -> Array:
    return np.loadtxt(data_file("opfunu", f"cec_based/{name}", "cec-large"), ndmin=2)
