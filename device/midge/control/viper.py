"""kernel.py in fixed point, for the viper emitter: a board spends most of a float on allocating it.

This file is installed as source, since machine code depends on the processor and the release.
Values are in units of 2**-20. A gain is a 13-bit mantissa and a shift, so products fit 32 bits.
Viper loads no negative number from memory, so those are stored with a bias.
No index may be among a function's first three variables, which live in registers: on a Cortex-M0,
MicroPython 1.27 scales it in place. Older releases cannot jump over 2 KB there, so the
controller is a function of its own.
"""
# ruff: noqa: F821 (viper defines the pointer types)
# mypy: disable-error-code="name-defined"

from array import array
from math import frexp

import micropython
from micropython import const

if False:
    from typing import Any

# Where `simulate` puts its counts, shares and gains
_STEPS = const(0)
_AT = const(1)
_DELAY = const(2)
_LOAD_AT = const(3)
_DROP_AT = const(4)
_Y = const(5)
_X = const(6)
_Z = const(7)
_DEAD_ZONE = const(8)
_CURVE = const(9)
_LATE = const(10)
_FRICTION = const(11)
_HOLD = const(12)
_BEND = const(13)
_TAPER = const(14)
_BOTTOM = const(15)
_OBSERVER = const(16)
_LEAST = const(17)
_MOST = const(18)
_BURDEN = const(19)
_DIP = const(20)
_MEMORY = const(21)
_INTEGRAL = const(22)
_SCATTER = const(23)
_DAMPING = const(24)
_SPRING = const(26)
_SLOPE = const(28)
_RATE = const(30)
_SOAK = const(32)
_SOAKING = const(34)
_KP = const(36)
_KI = const(38)
_KD = const(40)
# What `_control` keeps between steps
_ERROR = const(42)
_CHANGE = const(43)
_DERIVATIVE = const(44)
_OUTPUT = const(45)
_MOVED = const(46)


def traces(size: int) -> "Any":
    return array("H", bytes(2 * size))


def level(trace: "Any", at: int) -> float:
    return trace[at] / 8192 - 1.0


def simulate(
    counts: "Any", shares: "Any", gains: "Any", drives: "Any", levels: "Any", trace: "Any"
) -> "tuple[float, float, float, float]":
    numbers = array("i", bytes(4 * (_MOVED + 1)))
    at = 0
    for count in counts:
        numbers[at] = count
        at += 1
    for share in shares:
        numbers[at] = int(share * 1048576.0) + 0x10000000
        at += 1
    for gain in gains:
        mantissa, exponent = frexp(min(gain, 500.0))
        numbers[at] = int(mantissa * 8192.0) if exponent > -22 else 0
        numbers[at + 1] = 9 - exponent
        at += 2
    numbers[_DERIVATIVE] = numbers[_OUTPUT] = 0x10000000
    _simulate(numbers, drives, levels, trace)
    scale = 1.0 / (65536 * counts[0])
    return numbers[0] * scale, numbers[1] * scale, numbers[_MOVED] * scale, numbers[2] / 1048576


def product(trace: "Any", length: int, one: int, other: int) -> float:
    numbers = array("i", (length, one * length + length, other * length + length))
    _product(numbers, trace)
    return (numbers[0] * 4096.0 + numbers[1]) / 67108864.0


@micropython.viper
def _product(n: ptr32, trace: ptr16):  # type: ignore[no-untyped-def]
    high = 0
    low = 0
    k = n[0]
    one = n[1] - k
    other = n[2] - k
    while k:
        k -= 1
        base = trace[k]
        term = (trace[one + k] if one >= 0 else 16384) - base
        term *= (trace[other + k] if other >= 0 else 16384) - base
        high += term >> 12
        low += term & 4095
    n[0] = high
    n[1] = low


@micropython.viper
def _control(n: ptr32):  # type: ignore[no-untyped-def]
    bias = 0x10000000
    a = n[_DERIVATIVE] - bias
    a = (a >> 9) * ((n[_MEMORY] - bias) >> 7) >> 4
    a -= ((n[_CHANGE] - bias) >> 4) * n[_KD] >> n[_KD + 1]
    b = 0x4000000  # 64, which saturates any output
    a = b if a > b else 0 - b if a < 0 - b else a
    n[_DERIVATIVE] = a + bias
    error = (n[_ERROR] - bias) >> 4
    direct = (error * n[_KP] >> n[_KP + 1]) + a
    least = n[_LEAST] - bias
    most = n[_MOST] - bias
    integral = n[_INTEGRAL] - bias
    a = integral + (error * n[_KI] >> n[_KI + 1])
    if a > integral:
        b = most - direct if direct > 0 else most
        if b > integral:
            integral = a if a < b else b
    else:
        b = least - direct if direct < 0 else least
        if b < integral:
            integral = a if a > b else b
    n[_INTEGRAL] = integral + bias
    a = direct + integral
    a = (most if a > most else least if a < least else a) + bias
    b = a - n[_OUTPUT]
    n[_MOVED] = n[_MOVED] + ((b if b > 0 else 0 - b) >> 4)
    n[_OUTPUT] = a


@micropython.viper
def _simulate(numbers, drives: ptr16, levels: ptr16, trace: ptr16):  # type: ignore[no-untyped-def]
    n = ptr32(numbers)
    control = _control
    bias = 0x10000000
    one = 0x100000
    y = n[_Y] - bias
    x = n[_X] - bias
    z = n[_Z] - bias
    earlier = x
    seen = y
    peak = 0
    goal = one
    speed = 0
    below = 0
    above = 0
    for k in range(n[_STEPS]):
        level = ((levels[k] ^ 32768) - 32768) << 7
        if n[_LOAD_AT]:
            if k == n[_DROP_AT]:
                goal = n[_DIP] - bias
            a = y + (((n[_SCATTER] - bias) >> 4) * (level >> 10) >> 6)  # the reading
            n[_ERROR] = goal - a + bias
            n[_CHANGE] = a - seen + bias
            seen = a
            control(numbers)
            a = n[_OUTPUT]
            if k >= n[_LOAD_AT]:
                a -= n[_BURDEN] - bias
            drives[k] = ((a if a > n[_LEAST] else n[_LEAST]) - bias) >> 7
        force = n[_X] - bias
        if k >= n[_DELAY]:
            a = ((drives[k - n[_DELAY]] ^ 32768) - 32768) << 7
            b = (a if a > 0 else 0 - a) - (n[_DEAD_ZONE] - bias)  # past the dead zone
            b = b if b > 0 else 0
            b += (((n[_CURVE] - bias) >> 6) * ((b - one) >> 6) >> 13) * (b >> 5) >> 10
            force = b if a > 0 else 0 - b
        a = force + (((n[_LATE] - bias) >> 7) * ((earlier - force) >> 4) >> 9) - x - speed
        earlier = force
        speed += (a >> 4) * n[_DAMPING] >> n[_DAMPING + 1]
        x += (speed >> 4) * n[_SPRING] >> n[_SPRING + 1]
        b = n[_FRICTION] - bias  # friction
        x -= b if x > b else 0 - b if x < 0 - b else x
        e = (y - one) >> 6
        a = (e << 6) + (((n[_BEND] - bias) >> 7) * (e * e >> 14) >> 7)
        a = x - (n[_HOLD] - bias) - ((a >> 5) * n[_SLOPE] >> n[_SLOPE + 1] << 1)
        b = (y - z) >> 4
        a -= b * n[_SOAK] >> n[_SOAK + 1]
        z += b * n[_SOAKING] >> n[_SOAKING + 1]
        b = 8192 + (((n[_TAPER] - bias) >> 7) * e >> 14)  # the taper
        a = (a >> 5) * (b if b > 1024 else 1024) >> 13
        y += a * n[_RATE] >> n[_RATE + 1] << 1
        b = n[_BOTTOM] - bias
        y = b if y < b else 3 * one if y > 3 * one else y
        if n[_LOAD_AT]:
            a = y - one
            peak = y if y > peak else peak
            if y < goal:
                below += (goal - y) >> 4
            else:
                above += (y - goal) >> 4
        else:
            a = level - y
            y += ((n[_OBSERVER] - bias) >> 7) * (a >> 4) >> 9
        a = (a + 64) >> 7
        trace[n[_AT] + k] = 32767 if a > 16383 else 0 if a < -16384 else a + 16384
    n[0] = below
    n[1] = above
    n[2] = peak


def _fingerprint() -> float:
    """A few steps of both modes, with negative numbers in them."""
    drives, levels = array("h", [0] * 12), array("h", range(-3000, 3000, 500))
    shares = (0.1, 0.0, 0.2, 0.05, -0.3, 0.4, 0.01, 0.3, 0.2, -0.2, -1.0, 0.1)
    shares += (-0.5, 1.0, 0.1, -0.5, 0.4, 0.0, 0.05)  # type: ignore[assignment]
    gains = (0.6, 0.5, 0.4, 0.3, 0.1, 0.05, 0.9, 0.1, 0.3)
    trace = traces(24)
    total = sum(simulate((12, 12, 1, 4, 8), shares, gains, drives, levels, trace))
    simulate((12, 0, 1, 0, 0), shares, gains, drives, levels, trace)
    return total + product(trace, 12, -1, -1)


# Emitters have had faults: that of 1.19 on x64 gets this wrong. The figure is kernel.py's.
if abs(_fingerprint() - 6.677) > 0.01:
    raise ValueError("viper miscalculates")
