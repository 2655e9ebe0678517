import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midge.pid import PID

GAIN = st.floats(0, 1e6)


def test_the_three_terms_are_in_parallel_form_and_per_second():
    pid = PID(kp=2, ki=3, kd=4, period=0.25, output=(-100, 100))
    assert pid.update(10, 0) == 2 * 10 + 3 * 10 * 0.25
    lag = 4 / 2 / 8
    assert pid.update(10, 1) == 2 * 9 + 3 * (10 + 9) * 0.25 - 4 * 1 / (lag + 0.25)


def test_a_new_setpoint_gives_the_derivative_no_kick():
    pid = PID(1, 0, 50, 0.1, (-100, 100))
    assert [pid.update(setpoint, 2) for setpoint in (2, 2, 7)] == [0, 0, 5]


@pytest.mark.parametrize("sign", [1, -1])
def test_it_leaves_an_end_of_the_range_as_soon_as_the_error_turns(sign):
    pid = PID(0.1 * sign, 0.5 * sign, 0, 1, (0, 1))
    assert {pid.update(50 * sign, 0) for _ in range(1000)} == {1}
    assert pid.update(50 * sign, 50.5 * sign) < 1


def test_taking_over_and_changing_gains_give_no_bump():
    pid = PID(2, 1e-9, 0, 1, (0, 100))
    pid.reset(output=40)
    assert pid.update(10, 7) == 40
    pid.gains = (9, 1e-9, 0)
    assert pid.update(10, 7) == pytest.approx(40)


@given(GAIN, GAIN, GAIN, st.lists(st.tuples(st.floats(), st.floats() | st.none()), max_size=12))
def test_the_output_is_always_a_number_in_range(kp, ki, kd, inputs):
    pid = PID(kp, ki, kd, 0.01, (-1, 3))
    assert all(-1 <= pid.update(*each) <= 3 for each in (*inputs, (1.0, 0.0), (1.0, 0.0)))


def test_a_bad_reading_holds_the_output_and_leaves_no_trace():
    one, other = (PID(1, 1, 0, 0.1, (-9, 9)) for _ in range(2))
    held = one.update(1, 0)
    other.update(1, 0)
    assert [one.update(1, bad) for bad in (math.nan, None, math.inf)] == [held] * 3
    assert one.update(1, 0.5) == other.update(1, 0.5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1, -1, 0, 1, (0, 1)), "one sign"),
        ((math.nan, 1, 0, 1, (0, 1)), "finite"),
        ((1, 1, 0, 0, (0, 1)), "period"),
        ((1, 1, 0, 1, (1, 0)), "low below high"),
        ((1, 1, 0, 1, 255), "output"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        PID(*arguments)


def test_on_a_board_it_loads_nothing_else(micropython):
    program = """
import midge
before = set(sys.modules)
from midge.pid import PID
print(set(sys.modules) - before, PID(2, 3, 0, 0.25, (0, 99)).update(10, 0))"""
    assert micropython(program).strip() == "{'midge.pid'} 27.5"
