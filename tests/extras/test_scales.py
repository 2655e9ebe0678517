"""Negative gains, steps, choices and log-scale integers, and no trial paid for twice."""

import itertools
import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midge import Optimizer, minimize
from midge.core.exact import from_json, to_json


def trials_of(cost, bounds, budget, algorithm="auto", **keywords):
    seen = []
    opt = minimize(
        lambda x: seen.append(tuple(x)) or cost(x), bounds, algorithm, budget=budget, **keywords
    )
    return seen, opt


def values_of(bound, count=400):
    return [x for (x,) in trials_of(lambda x: 0, [bound], count, "random", seed=1)[0]]


@pytest.mark.parametrize(
    ("bound", "values"),
    [
        ((0, 0.5, "step", 0.1), [0.0, 0.1, 0.2, 0.3, 0.4, 0.5]),
        ((-1, 0.2, "step", 0.5), [-1.0, -0.5, 0.0]),
        ((10, 24, "step", 5), [10, 15, 20]),
        ((2, 2, "step", 5), [2]),
        ((1, 6, "log-int"), [1, 2, 3, 4, 5, 6]),
        ((-3, -1, "LOG-INT"), [-3, -2, -1]),
        ((7, 7, "log-int"), [7]),
        (([8, 1, 2.5], "choice"), [1, 2.5, 8]),
        ((["off", "on"], "choice"), ["off", "on"]),
    ],
)
def test_every_value_is_tried_and_no_other(bound, values):
    assert repr(sorted(set(values_of(bound)))) == repr(values)


@pytest.mark.parametrize("bound", [(-50, -0.05, "log"), (1, 1000, "log-int")])
def test_each_decade_gets_its_share(bound):
    values = values_of(bound, 900)
    assert all(bound[0] <= x <= bound[1] for x in values)
    nearest = min(map(abs, bound[:2]))
    for decade in range(3):
        assert 230 < sum(1 <= abs(x) / nearest / 10**decade < 10 for x in values) < 390


@given(st.integers(-9999, 9999), st.integers(1, 999), st.integers(1, 500), st.integers(1, 6))
def test_decimal_steps_are_exact_up_to_the_last(low, step, count, digits):
    low, step, high = (float(Decimal(x).scaleb(-digits)) for x in (low, step, low + count * step))
    opt = Optimizer([(low, high, "step", step)], "random", x0=[high], seed=1)
    for trial in range(5):
        [x] = opt.ask()
        assert x == high or trial
        assert (Decimal(repr(x)) - Decimal(repr(low))) % Decimal(repr(step)) == 0
        opt.tell(0)


@pytest.mark.parametrize(
    ("bound", "x0", "message"),
    [
        ((-1, 1, "log"), None, "both bounds above 0, or both below"),
        ((0, 9, "log-int"), None, "both bounds above 0"),
        ((1, 9.5, "log-int"), None, "integer"),
        ((0, 1, "step"), None, r'\(low, high, "step", size\)'),
        ((0, 1, 0.5), None, '"step"'),
        ((0, 1, "step", 0), None, "above 0"),
        ((0, 1, "step", 2), None, "larger than the range"),
        ((0, 1, "step", 1e-9), None, "more than 4000000 values"),
        (([], "choice"), None, "1 to 1000"),
        (("abc", "choice"), None, "a list"),
        (([1, 1.0], "choice"), None, "twice"),
        (([None], "choice"), None, "not None"),
        ((0, 1, "step", 0.25), [0.3], "from 0.0 to 1.0 in steps of 0.25, not 0.3"),
        ((["a"], "choice"), ["b"], r"one of \['a'\], not 'b'"),
        ((-5, -1, "log"), [2], "from -5.0 to -1.0, not 2"),
    ],
)
def test_bad_variables_are_named(bound, x0, message):
    with pytest.raises(ValueError, match=message):
        Optimizer([bound], x0=x0)


def test_a_switch_is_tried_both_ways():
    for seed in range(20):
        assert minimize(lambda x: x[0], [(0, 1, "int")], budget=2, seed=seed).best_x == [0]


@pytest.mark.parametrize("budget", [30, 60, 450])
def test_a_grid_has_no_repeats_while_untried_points_remain(budget):
    def cost(x):
        return (x[0] - 13) ** 2 + (x[1] - 4) ** 2

    seen, opt = trials_of(cost, [(0, 20, "int")] * 2, budget, seed=1)
    assert len(set(seen[:441])) == min(budget, 441)
    assert (len(seen), opt.best_x) == (budget, [13, 4])


@pytest.mark.parametrize("memory", [1100, 2000, 10**6])
@pytest.mark.parametrize("cost", [lambda x: None, lambda x: 1, lambda x: x[0] + x[2]])
def test_all_kinds_of_grid_are_covered_exactly_once(memory, cost):
    bounds = [(1, 4, "log-int"), (["a", "b"], "choice"), (0, 1, "step", 0.5), (3, 3)]
    opt = Optimizer(bounds, budget=23, x0=[2, "b", 0.5, 3], seed=2, options={"memory": memory})
    seen = [(4, "a", 1.0, 3.0)]
    opt.add(seen[0], 7)
    while not opt.done:
        seen.append(tuple(opt.ask()))
        opt = Optimizer.restore(opt.snapshot())
        opt.tell(cost(seen[-1]))
    assert sorted(seen) == list(itertools.product([1, 2, 3, 4], "ab", [0, 0.5, 1], [3]))


@pytest.mark.parametrize("budget", [40, 200])
def test_mixed_variables_have_no_repeats_either(budget):
    seen, opt = trials_of(lambda x: x[0] + abs(x[1] - 2), [(0, 1), (0, 3, "int")], budget, seed=1)
    assert len(set(seen)) == budget
    assert opt.best_cost < 0.02


leaves = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(allow_nan=False), st.text())


@given(st.lists(leaves | st.dictionaries(st.text(), leaves, max_size=2), max_size=4))
def test_stored_data_comes_back_exactly_and_on_one_line(data):
    assert b"\n" not in to_json(data)
    assert repr(from_json(to_json(data))) == repr(data)
    assert math.isnan(from_json(to_json(math.nan)))
