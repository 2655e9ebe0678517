"""The guess of the columns is right, or it is not made."""

import numpy as np
import pytest

from midge.pid import PID
from midge_host import MidgeError


@pytest.fixture(scope="module")
def signals(heater, lagged):
    """By letter: an open-loop test in lower case, and a closed loop in upper case."""
    t, u, y = np.transpose(heater)
    chance = np.random.default_rng(2)
    goals, levels, outputs = np.where(t < 45, 50.0, 40.0), [21.0], []
    pid = PID(2.5, 0.25, 0, 0.5, (0, 100))
    for goal in goals:
        outputs.append(pid.update(goal, levels[-1] + chance.normal(0, 0.03)))
        levels.append(levels[-1] + (21 + 0.8 * outputs[-1] - levels[-1]) / 24)
    closed = {"R": goals, "U": outputs, "Y": levels[:-1], "E": goals - levels[:-1]}
    others = {"v": 0.12 * u, "f": 1.8 * y + 32, "z": 21 + 0.3 * lagged(u, 60, 9), "0": 0 * t}
    others |= {"a": chance.normal(21, 0.1, len(t)), "w": 40.0 * (t > 30), "c": 0 * t + 50}
    return {"t": t, "u": u, "y": y, **others, **closed}


@pytest.fixture
def guess(read, signals):
    def run(header, letters, **hints):
        rows = np.transpose([signals[letter] for letter in letters])
        text = "".join(",".join(f"{value:.3f}" for value in row) + "\n" for row in rows)
        log, _, remarks = read(header + "\n" + text, **hints)
        return (log.columns["output"], log.columns["reading"]), " ".join(remarks.warnings)

    return run


@pytest.mark.parametrize(
    ("header", "letters", "output", "reading"),
    [
        ("t,u,y", "tuy", "u", "y"),
        ("t,T,u", "tyu", "u", "T"),
        ("t,r,y,u", "tRYU", "u", "y"),
        ("time,input,output", "tuy", "input", "output"),
        ("Time,Setpoint,Input,Output", "tRYU", "Output", "Input"),
        ("time,setpoint,input,output,error,kp", "tRYUEc", "output", "input"),
        ("time,SP,PV,OP", "tRYU", "OP", "PV"),
        ("time,target_rpm,motorRPM,motor_pwm", "tRYU", "motor_pwm", "motorRPM"),
        ("time,speed_cmd,speed,pwm_cmd", "tRYU", "pwm_cmd", "speed"),
        ("time,settemp,heater_temp,heater", "tRYU", "heater", "heater_temp"),
        ("time,Voltage (V),Velocity (rad/s)", "tuy", "Voltage (V)", "Velocity (rad/s)"),
        ("time,duty,Voltage (V)", "tuy", "duty", "Voltage (V)"),
        ("time,valve position,flow", "tuy", "valve position", "flow"),
        ("time,fan_pwm,fan_speed", "tuy", "fan_pwm", "fan_speed"),
        ("time,pwm,ambient temp,temp", "tuay", "pwm", "temp"),
        ("time,pwm,temp_a,temp_b", "tuay", "pwm", "temp_b"),
        (
            "time,Heater 1,Heater 2,Temperature 1,Temperature 2",
            "t0uzy",
            "Heater 2",
            "Temperature 2",
        ),
        ("Tiempo (s),Entrada,Salida", "tuy", "Entrada", "Salida"),
        ("aika,teho,lampo", "tuy", "teho", "lampo"),
        ("", "tyu", 3, 2),
        ("", "tcy", 2, 3),
        ("", "tRYU", 4, 3),
        ("", "tRUY", 3, 4),
    ],
)
def test_names_and_shapes_give_the_roles(guess, header, letters, output, reading):
    assert guess(header, letters)[0] == (output, reading)


@pytest.mark.parametrize(
    ("header", "letters", "chosen", "warning"),
    [
        ("time,Q1,T1,T2", "tuyz", ("Q1", "T1"), "For 'T2', use --reading"),
        ("time,pwm,volts,rpm", "tuvy", ("pwm", "rpm"), "For 'volts', use --output"),
        ("time,pwm,temp_c,temp_f", "tuyf", ("pwm", "temp_c"), "For 'temp_f', use --reading"),
        ("time,phase,output,temp", "twuy", ("output", "temp"), "For 'phase', use --output"),
        ("", "tuy", (2, 3), "by its shape"),
    ],
)
def test_a_runner_up_is_named_with_its_flag(guess, header, letters, chosen, warning):
    columns, warnings = guess(header, letters)
    assert columns == chosen
    assert warning in warnings


@pytest.mark.parametrize(
    ("header", "letters", "message"),
    [
        ("time,pwm,temp_a,temp_b", "tuyz", "'temp_a' or 'temp_b'. Choose one with --reading"),
        ("time,heater,fan,temp", "tuwy", "'heater' or 'fan'. Choose one with --output"),
        ("", "tuyz", "column 3 or column 4. Choose one with --reading"),
        ("", "tyz", "--output and --reading"),
        ("time,setpoint,temp", "tRY", "no output column: 'setpoint' is a setpoint"),
        ("time,rpm_cmd,rpm,error", "tRYE", "no output column"),
        ("time,input,output", "tRY", "no output column"),
        ("time,pwm,volts", "tuv", "no reading"),
        ("time,temp", "ty", "no output column"),
        ("", "tRY", "no output column: column 2 is a setpoint"),
        ("", "tRYE", "no output column: column 2 is a setpoint"),
    ],
)
def test_a_tie_or_a_missing_output_is_refused(guess, header, letters, message):
    with pytest.raises(MidgeError, match=message):
        guess(header, letters)


def test_a_flag_takes_a_name_in_any_case_or_a_number(guess):
    header = "time,pwm,Top (°C),Bottom (°C)"
    for wanted in ("Bottom (°C)", "bottom", "4"):
        assert guess(header, "tuyz", reading=wanted) == (("pwm", "Bottom (°C)"), "")
    with pytest.raises(ValueError, match=r"The log has: 1 'time', 2 'pwm'"):
        guess(header, "tuyz", reading="5")
    with pytest.raises(ValueError, match="--output-range 0:100"):
        guess(header, "tuyz", output="0:100")


def test_one_flag_settles_a_channel_and_the_other_drive_is_warned_of(guess):
    columns, warnings = guess("time,Q1,Q2,T1,T2", "twuzy", reading="T2")
    assert columns == ("Q2", "T2")
    assert "leaves out 'Q1'" in warnings


def test_a_setpoint_that_is_named_as_the_output_is_warned_of(guess):
    assert "whole closed loop" in guess("time,setpoint,temp", "tRY", output="setpoint")[1]
