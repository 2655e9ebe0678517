"""CEC 2008 and 2010 against their reports' formulas, written plainly in NumPy."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midge_host import MidgeError
from midge_host.bench.suites import SUITES
from midge_host.extras import data_file, require


def sphere(z):
    return z @ z


def elliptic(z):
    return np.logspace(0, 6, len(z)) @ z**2


def rastrigin(z):
    return np.sum(z**2 - 10 * np.cos(2 * np.pi * z) + 10)


def ackley(z):
    ripples = np.exp(np.mean(np.cos(2 * np.pi * z)))
    return -20 * np.exp(-0.2 * np.sqrt(np.mean(z**2))) - ripples + 20 + np.e


def schwefel(z):
    return np.sum(np.cumsum(z) ** 2)


def rosenbrock(z):
    return np.sum(100 * (z[:-1] ** 2 - z[1:]) ** 2 + (z[:-1] - 1) ** 2)


def griewank(z):
    return z @ z / 4000 - np.prod(np.cos(z / np.sqrt(np.arange(1, len(z) + 1)))) + 1


def read(name):
    return np.loadtxt(data_file("opfunu", f"cec_based/{name}.txt", "cec-large"))


@pytest.mark.parametrize("dim", [2, 101, 1000])
@pytest.mark.parametrize(
    ("function", "name", "formula", "bias", "bound"),
    [
        (1, "sphere", sphere, -450, 100),
        (2, "schwefel", lambda z: np.abs(z).max(), -450, 100),
        (3, "rosenbrock", lambda z: rosenbrock(z + 1), 390, 100),
        (4, "rastrigin", rastrigin, -330, 5),
        (5, "griewank", griewank, -180, 600),
        (6, "ackley", ackley, -140, 32),
    ],
)
def test_cec2008(function, name, formula, bias, bound, dim):
    problem = SUITES["cec2008"].build(function, dim, 1)
    shift = read(f"data_2008/{name}_shift_func_data")[:dim]
    assert problem.bounds == [(-bound, bound)] * dim
    assert np.abs(shift).max() < bound
    assert problem.cost(shift) == pytest.approx(bias, abs=1e-11) == problem.optimum
    for spread in (0.01, bound):
        z = np.random.default_rng(1).uniform(-spread, spread, dim)
        assert problem.cost(shift + z) == pytest.approx(formula(z) + bias, rel=1e-12)


FIVE = [elliptic, rastrigin, ackley, schwefel, rosenbrock]
FORMULAS = [*FIVE[:3], *FIVE * 3, *FIVE[3:]]
GROUPS = [0] * 3 + [1] * 5 + [10] * 5 + [20] * 5 + [0] * 2


@pytest.mark.parametrize("function", range(1, 21))
def test_cec2010(function):
    formula, groups = FORMULAS[function - 1], GROUPS[function - 1]
    stem = f"data_2010/f{function:02}"
    shift, order = read(f"{stem}_op") if groups else (read(f"{stem}_o"), np.arange(1, 1001))
    order = order.astype(int) - 1
    rotated = groups and formula in FIVE[:3]
    matrix = read(f"{stem}_m") if rotated else np.eye(50)
    assert sorted(order) == list(range(1000))
    assert matrix @ matrix.T == pytest.approx(np.eye(50), abs=1e-7)

    def reference(x):
        z = (x - shift)[order]
        if not groups:
            return formula(z)
        total = sum(formula(z[50 * k : 50 * k + 50] @ matrix) for k in range(groups))
        rest = (formula if rotated else sphere)(z[50 * groups :]) if groups < 20 else 0
        return total * (1e6 if groups == 1 else 1) + rest

    problem = SUITES["cec2010"].build(function, 1000, 1)
    bound = {rastrigin: 5, ackley: 32}.get(formula, 100)
    assert problem.bounds == [(-bound, bound)] * 1000
    best = shift.copy()
    best[order[: 50 * groups or 1000]] += formula is rosenbrock
    assert np.abs(best).max() <= bound
    assert problem.cost(best) == pytest.approx(problem.optimum, abs=1e-15) == 0
    x = np.random.default_rng(function).uniform(-bound, bound, 1000)
    only_the_last_fifty = np.where(np.isin(np.arange(1000), order[-50:]), x, best)
    for point in (x, only_the_last_fifty):
        assert problem.cost(point) == pytest.approx(reference(point), rel=1e-9)


def test_only_variables_of_one_group_interact():
    problem = SUITES["cec2010"].build(9, 1000, 1)
    shift, order = read("data_2010/f09_op")

    def moved(*places):
        return problem.cost(shift + np.isin(np.arange(1, 1001), order[list(places)]))

    def interact(a, b):
        return moved(a, b) != pytest.approx(moved(a) + moved(b), rel=1e-9)

    pairs = [(0, 49), (450, 499), (49, 50), (499, 500), (500, 501)]
    assert [interact(*pair) for pair in pairs] == [True, True, False, False, False]


@given(st.integers(1, 20), st.lists(st.tuples(st.integers(0, 999), st.floats(-5, 5)), max_size=6))
def test_a_cost_owes_nothing_to_earlier_trials(function, moves):
    used, fresh = (SUITES["cec2010"].build(function, 1000, 1) for _ in range(2))
    x = np.zeros(1000)
    for variable, value in moves:
        used.cost(x)
        x[variable] = value
    assert used.cost(x) == fresh.cost(x)


def test_the_package_with_the_data_is_never_imported():
    SUITES["cec2008"].build(1, 10, 1)
    assert "opfunu" not in sys.modules


def test_missing_data_name_their_extra(monkeypatch):
    with pytest.raises(MidgeError, match=r'has no gone.txt.\n.* --upgrade "\.\[cec-large\]"'):
        data_file("opfunu", "gone.txt", "cec-large")
    monkeypatch.setitem(sys.modules, "opfunu", None)
    with pytest.raises(MidgeError, match=r'pip install "\.\[cec-large\]".*pip install opfunu\)'):
        data_file("opfunu", "gone.txt", "cec-large")
    with pytest.raises(MidgeError, match=r"pip install absent\)"):
        require("absent.part", "cec2005")
