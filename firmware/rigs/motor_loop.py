"""The speed of a DC motor with a PWM driver and a one-channel encoder.

midge autotune motor_loop.py --setpoint 1500 --output 0:1 --period 0.02 --duration 2 \
    --limits -1:3000 --port auto
"""

from time import ticks_diff, ticks_ms

import pins
from machine import Pin

drive = pins.output(15, 20_000)
pulses = counted = 0
counted_at = ticks_ms()


def count_pulse(_: Pin) -> None:
    global pulses
    pulses += 1


Pin(14, Pin.IN, Pin.PULL_UP).irq(count_pulse, Pin.IRQ_RISING)


def read() -> float:
    """Pulses a second since the last call. Only the interrupt writes `pulses`, so none is lost."""
    global counted, counted_at
    fresh, now = pulses - counted, ticks_ms()
    speed = 1000 * fresh / max(ticks_diff(now, counted_at), 1)
    counted, counted_at = counted + fresh, now
    return speed


def write(duty: float) -> None:
    drive.duty_u16(int(65535 * duty))
