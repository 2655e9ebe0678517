"""What the example rigs need of a board, the same on a Pico and on an ESP32."""

import sys

from machine import ADC, PWM, Pin

if False:
    from collections.abc import Callable


def output(pin: int, hertz: int) -> PWM:
    """A PWM that is off from the start. Left to itself, an ESP32's begins at half duty."""
    Pin(pin, Pin.OUT, value=0)
    if sys.platform == "esp32":
        return PWM(Pin(pin), freq=hertz, duty_u16=0)
    pwm = PWM(Pin(pin))  # a Pico takes no keywords before MicroPython 1.21
    pwm.freq(hertz)
    pwm.duty_u16(0)
    return pwm


def voltmeter(pin: int) -> "Callable[[], float]":
    """An ESP32's converter is not linear, so its factory calibration is used: 0.15 to 1.75 V."""
    if sys.platform == "esp32":
        calibrated = ADC(Pin(pin), atten=ADC.ATTN_6DB)
        return lambda: calibrated.read_uv() / 1e6
    adc = ADC(Pin(pin))
    return lambda: adc.read_u16() * 3.3 / 65535
