"""Costs, series and names as users really give them."""

import math

import numpy as np
import pytest

import midge
import midge_host
from midge.tuner import Tuner
from midge_host.tuning.exports import read_series
from midge_host.tuning.rigs.outcome import outcome_of

both_places = pytest.mark.parametrize("source", ["python", "board"])


@pytest.fixture(params=["portable", "compiled", "tuner", "board"])
def pending(request):
    with midge_host.Board("sim") as board:
        makers = {"portable": midge.Optimizer, "compiled": midge_host.Optimizer, "tuner": Tuner}
        opt = makers.get(request.param, board.optimizer)([(0, 1)], "random", budget=5)
        opt.ask()
        yield opt


def test_a_cost_is_a_number_or_an_array_of_one(pending):
    for cost in [1.5], "high", np.array([1.0, 2.0]), {}, 1j:
        with pytest.raises((TypeError, ValueError)) as error:
            pending.tell(cost)
        assert f"a cost must be one number or None, not {cost!r}" == str(error.value)
    for cost in np.array([1.5]), np.array([[1.25]]), np.array(1.0), np.float32(0.5):
        pending.tell(cost)
        assert pending.best_cost == cost.item()
        pending.ask()


def test_a_trial_may_return_an_array_of_one():
    assert outcome_of((np.array([1.5]), None), print).cost == 1.5
    assert midge_host.minimize(lambda x: x, [(1, 2)], "random", budget=3).fun >= 1


@both_places
def test_signals_keep_their_case_and_their_length(bench, source):
    bench.write(source, budget=1)
    bench.edit("rig.py", "[kp, taps]", "{'V': [1, 2, 3], 'v': [7], 'none': []}")
    bench.tune()
    (_, samples), upper, (name, lower) = read_series(bench.out, 1)
    assert (samples, upper, name, lower[0]) == ([0, 1, 2], ("V", [1, 2, 3]), "v", 7)
    assert all(map(math.isnan, lower[1:]))


def test_a_series_too_large_for_the_heap_is_called_that(bench):
    bench.write(
        "board", budget=1, hook="pass\nclass Huge:\n    __len__ = lambda _: len([0] * 10**8)"
    )
    bench.edit("rig.py", "[kp, taps]", "{'speed': Huge()}")
    assert "too large for the board's heap" in bench.tune().stderr
    assert bench.best["failed"] == 0


@both_places
@pytest.mark.parametrize("in_code", ["\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}"])
def test_a_micro_sign_is_a_name(bench, source, in_code):
    bench.write(source, budget=2)
    bench.edit("rig.py", "kp", in_code)
    bench.edit("tuning.toml", "kp =", '"\N{MICRO SIGN}" =')
    bench.tune()
    assert (bench.best["failed"], bench.rows[0]["\N{MICRO SIGN}"]) == (0, "0.5")


@both_places
def test_a_trials_error_has_its_line(bench, source):
    bench.write(source, budget=2, hook="1 / (n - 2)").tune()
    assert bench.rows[1]["failure"].endswith("by zero (rig.py, line 10)")


@pytest.mark.parametrize("bounds", ["-1e300, high = 1e300", '1e-300, high = 1e300, scale = "log"'])
def test_the_widest_bounds_get_a_report(bench, bounds):
    bench.write("manual = true", budget=3)
    bench.edit("tuning.toml", '0.05, high = 50, scale = "log"', bounds)
    assert "Report:" in bench.tune(input="1e-320\n1.7e308\n1\n").stderr
