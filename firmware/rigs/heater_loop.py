"""A heater on a MOSFET with a TMP36 sensor. Fit a thermal fuse too: a MOSFET can fail closed.

midge autotune heater_loop.py --setpoint 50 --output 0:1 --period 1 --duration 300 \
    --limits 0:70 --watchdog 5 --port auto
"""

import pins

element = pins.output(16, 100)
volts = pins.voltmeter(26)


def read() -> float:
    """Degrees Celsius. A loose sensor reads far below the limits."""
    return 100 * (sum(volts() for _ in range(16)) / 16 - 0.5)


def write(power: float) -> None:
    element.duty_u16(int(65535 * power))
