"""Machines with several loops. Each function gives the cost of one trial, infinite if it trips."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from .methods import Point

_STEPS = 600
_GRAVITY = 9.81


class Cart(NamedTuple):
    """A cart that must move without dropping its pole. SI units."""

    mass: float
    bob: float
    length: float
    force: float  # the motor's limit
    lag: float  # of the motor
    move: float
    duration: float
    effort: float  # the charge for force


class Servo(NamedTuple):
    """A motor that turns a load through a spring, under current, speed and position loops."""

    winding: float  # its time constant, in s
    acceleration: float  # of the whole at full current, in rad/s²
    load_share: float  # of the inertia
    frequency: float  # of the load on its spring, in rad/s
    duration: float
    effort: float  # the charge for moving the voltage


class Column(NamedTuple):
    """Two products, and two valves that each act on both. Row by row: top, then bottom."""

    gains: tuple[float, float, float, float]
    lags: tuple[float, float, float, float]
    delays: tuple[float, float, float, float]
    duration: float
    valve: float  # its limit
    effort: float  # the charge for moving the valves


@njit(cache=True)  # type: ignore[untyped-decorator]
def _clamp(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@njit(cache=True)  # type: ignore[untyped-decorator]
def cart_cost(cart: Cart, gains: Point) -> float:
    """The gains are on the angle, its rate, the position and the speed."""
    dt = cart.duration / _STEPS
    angle, rate, position, speed, force, total = 0.05, 0.0, -cart.move, 0.0, 0.0, 0.0
    for _ in range(_STEPS):
        wanted = gains[0] * angle + gains[1] * rate + gains[2] * position + gains[3] * speed
        force += (_clamp(wanted, cart.force) - force) * dt / (cart.lag + dt)
        sin, cos = math.sin(angle), math.cos(angle)
        swing = cart.bob * sin * (cart.length * rate * rate - _GRAVITY * cos)
        acceleration = (force + swing) / (cart.mass + cart.bob * sin * sin)
        rate += dt * (_GRAVITY * sin - acceleration * cos) / cart.length
        speed += dt * acceleration
        angle += dt * rate
        position += dt * speed
        if abs(angle) > 1.0 or abs(position) > 5.0 * cart.move:
            return math.inf
        total += abs(position) / cart.move + 2.0 * abs(angle) + cart.effort * abs(force)
    return total / _STEPS


@njit(cache=True)  # type: ignore[untyped-decorator]
def servo_cost(servo: Servo, gains: Point) -> float:
    """Current P and I, speed P and I, position P, and then, if given, feed-forward and a filter."""
    steps = 2 * _STEPS
    dt = servo.duration / steps
    forward = gains[5] if len(gains) > 5 else 0.0
    smoothing = dt / (dt + (gains[6] if len(gains) > 6 else 2.0 * dt))
    current = voltage = motor = motor_speed = load = load_speed = seen_speed = 0.0
    current_sum = speed_sum = total = 0.0
    for k in range(steps):
        target = min(5.0 * k / steps, 1.0)
        target_speed = 5.0 / servo.duration if target < 1.0 else 0.0
        ripple = 0.2 * (k * 7919 % 13 - 6) / 6  # of the speed sensor
        seen_speed += (motor_speed + ripple - seen_speed) * smoothing
        speed_error = gains[4] * (target - motor) + forward * target_speed - seen_speed
        speed_sum = _clamp(speed_sum + gains[3] * speed_error * dt, 1.0)
        current_error = _clamp(gains[2] * speed_error + speed_sum, 1.0) - current
        current_sum = _clamp(current_sum + gains[1] * current_error * dt, 2.0)
        current += (voltage - 0.01 * motor_speed - current) * dt / servo.winding
        previous, voltage = voltage, _clamp(gains[0] * current_error + current_sum, 2.0)
        pull = servo.frequency * (
            servo.frequency * (motor - load) + 0.1 * (motor_speed - load_speed)
        )
        torque = servo.acceleration * (current - 0.3 * (2 * k >= steps))
        motor_speed += dt * (torque - servo.load_share * pull) / (1.0 - servo.load_share)
        load_speed += dt * pull
        motor += dt * motor_speed
        load += dt * load_speed
        if abs(target - load) > 4.0:
            return math.inf
        total += abs(target - load) + servo.effort * abs(voltage - previous)
    return total / steps


@njit(cache=True)  # type: ignore[untyped-decorator]
def column_cost(column: Column, gains: Point) -> float:
    """PI or PID for each loop in turn. The top's set point steps first, the bottom's half-way."""
    dt = column.duration / _STEPS
    each = len(gains) // 2
    valves = np.zeros((2, _STEPS + 1))
    paths, sums, filtered = np.zeros(4), np.zeros(2), np.zeros(2)
    total = 0.0
    for k in range(_STEPS):
        for loop in range(2):
            output = paths[2 * loop] + paths[2 * loop + 1]
            error = (loop == 0 or 2 * k >= _STEPS) - output
            if abs(error) > 10.0:
                return math.inf
            slope = (output - filtered[loop]) / (3.0 * dt)
            filtered[loop] += slope * dt
            sums[loop] = _clamp(sums[loop] + gains[each * loop + 1] * error * dt, column.valve)
            damping = gains[each * loop + 2] * slope if each == 3 else 0.0
            valve = _clamp(gains[each * loop] * error + sums[loop] - damping, column.valve)
            total += abs(error) + column.effort * abs(valve - valves[loop, k])
            valves[loop, k + 1] = valve
        for path in range(4):
            valve = valves[path % 2, max(k + 1 - round(column.delays[path] / dt), 0)]
            paths[path] += (column.gains[path] * valve - paths[path]) * dt / column.lags[path]
    return total / _STEPS
