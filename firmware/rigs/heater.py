"""A heater on a MOSFET with a TMP36 sensor. It must cool down before each trial.

Set the pins and the limits for your heater, then name this file in a tuning file, with a timeout
that covers the cooling too:

    board = "heater.py:trial"
    timeout = 1000
    watchdog = 5

Fit a thermal fuse as well: software cannot open a MOSFET that has failed closed.
"""

from time import sleep_ms

import pins

from midge.rig import keep_alive

COOL = 30.0  # degrees Celsius at which a trial may start
TARGET = 50.0
HOTTEST = 70.0  # a trial fails past this
SECONDS = 300

element = pins.output(16, 100)
volts = pins.voltmeter(26)


def next_reading() -> float:
    """Wait for a second, and return the mean temperature over it."""
    total = 0.0
    for _ in range(10):
        keep_alive()
        sleep_ms(100)
        total += volts()
    celsius = (total / 10 - 0.5) * 100
    if celsius < 0.0:
        raise RuntimeError("the sensor is loose")
    return celsius


def trial(kp: float, ki: float) -> "tuple[float, dict[str, list[float]]]":
    """Heat to the target. The cost is the mean error in degrees; overshoot counts three times."""
    while next_reading() > COOL:  # here and not in safe(), which must return at once
        pass
    temperatures = []
    integral = cost = 0.0
    for _ in range(SECONDS):
        temperature = next_reading()
        if temperature > HOTTEST:
            raise RuntimeError("too hot")
        error = TARGET - temperature
        power = kp * error + integral
        if 0.0 < power < 1.0 or error * power < 0.0:  # anti-windup
            integral += ki * error
        element.duty_u16(int(65535 * min(max(power, 0.0), 1.0)))
        cost += max(error, -3.0 * error) / SECONDS
        temperatures.append(temperature)
    return cost, {"temperature": temperatures}


def safe() -> None:
    element.duty_u16(0)
