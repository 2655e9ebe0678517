"""The speed loop of a DC motor with a PWM driver and a one-channel encoder.

Set the pins and the limits for your motor, then name this file in a tuning file:

    board = "motor.py:trial"
"""

from time import sleep_ms, ticks_add, ticks_diff, ticks_ms

import pins
from machine import Pin

from midge.rig import keep_alive

PERIOD_MS = 20
STEPS = 100
TARGET = 1500.0  # encoder pulses per second
FASTEST = 2 * TARGET  # a trial fails past this
COAST_MS = 1000  # long enough for the motor to stop

drive = pins.output(15, 20_000)
pulses = 0


def count_pulse(_: Pin) -> None:
    global pulses
    pulses += 1


Pin(14, Pin.IN, Pin.PULL_UP).irq(count_pulse, Pin.IRQ_RISING)


def trial(kp: float, ki: float) -> "tuple[float, dict[str, list[float]]]":
    """Step from rest to the target. The cost is the mean error, as a share of the target."""
    for _ in range(COAST_MS // PERIOD_MS):  # every trial must start from the same state
        keep_alive()
        sleep_ms(PERIOD_MS)
    times, speeds = [], []
    integral = cost = 0.0
    counted, due = pulses, ticks_ms()
    for step in range(STEPS):
        keep_alive()
        due = ticks_add(due, PERIOD_MS)
        sleep_ms(max(0, ticks_diff(due, ticks_ms())))
        fresh = pulses - counted  # only the interrupt writes `pulses`, so none is lost
        counted += fresh
        speed = fresh * 1000 / PERIOD_MS
        if speed > FASTEST:
            raise RuntimeError("overspeed")
        error = 1.0 - speed / TARGET
        integral = min(max(integral + ki * error * PERIOD_MS / 1000, 0.0), 1.0)
        drive.duty_u16(int(65535 * min(max(kp * error + integral, 0.0), 1.0)))
        cost += abs(error) / STEPS
        times.append(step * PERIOD_MS / 1000)
        speeds.append(speed)
    if not any(speeds):
        raise RuntimeError("no pulses: the motor is stalled, or the encoder is loose")
    return cost, {"time": times, "speed": speeds}


def safe() -> None:
    drive.duty_u16(0)
