"""What the user says of the loop, checked."""

from ..core.checks import number

if False:
    from typing import Any

    from .facts import Loop

FEWEST_PERIODS = 20
MOST_PERIODS = 1000000
_WEIGHTS = (("overshoot", 3.0, 100.0), ("activity", 0.1, 100.0), ("load", 0.1, 0.5))


def check_rig(
    loop: "Loop",
    setpoint: "Any",
    output: "Any",
    period: "Any",
    duration: "Any",
    limits: "Any",
    rest: "Any",
) -> None:
    loop.setpoint = number(setpoint, "setpoint")
    loop.low, loop.high = _range(output, "output")
    loop.floor, loop.ceiling = (-1e30, 1e30) if limits is None else _range(limits, "limits")
    if not loop.floor < loop.setpoint < loop.ceiling:
        raise ValueError("setpoint %g must lie inside limits %r" % (loop.setpoint, limits))
    loop.rest = min(max(0.0, loop.low), loop.high)
    if rest is not None:
        loop.rest = _between(rest, "rest", loop.low, loop.high)
    loop.period = _between(period, "period, in seconds,", 1e-4, 86400.0)
    periods = number(duration, "duration") / loop.period
    if not FEWEST_PERIODS - 0.01 < periods < MOST_PERIODS + 0.5:
        raise ValueError(
            "duration must be from %d to %d periods, not %g: give both in seconds"
            % (FEWEST_PERIODS, MOST_PERIODS, periods)
        )
    loop.periods = int(periods + 0.5)


def check_goal(
    loop: "Loop", robustness: "Any", terms: "Any", seed: "Any", weights: "Any", present: "Any"
) -> None:
    loop.robustness = _between(robustness, "robustness", 1.1, 10.0)
    if str(terms).lower() not in ("pid", "pi"):
        raise ValueError('terms must be "pid" or "pi", not %r' % (terms,))
    loop.derivative = terms.lower() == "pid"
    loop.seed = seed
    if seed is not None and not isinstance(seed, int) and number(seed, "seed") % 1:
        raise ValueError("seed must be an integer or None, not %r" % seed)
    weights = weights or {}
    if not isinstance(weights, dict) or set(weights) - {name for name, _, _ in _WEIGHTS}:
        raise ValueError("weights must be a dict of overshoot, activity or load, not %r" % weights)
    for name, default, most in _WEIGHTS:
        setattr(loop, name, _between(weights.get(name, default), "the weight " + name, 0.0, most))
    loop.present = None
    if present is not None:
        kp, ki, kd = loop.present = _numbers(present, "present", "(kp, ki, kd)")
        if not kp or kp * ki < 0.0 or kp * kd < 0.0:
            raise ValueError("present gains need a kp, and one sign, not %r" % (loop.present,))


def _numbers(values: "Any", name: str, form: str) -> "tuple[float, ...]":
    if not isinstance(values, (tuple, list)) or len(values) != form.count(",") + 1:
        raise ValueError("%s must be %s, not %r" % (name, form, values))
    return tuple(number(value, "each number in " + name) for value in values)


def _range(ends: "Any", name: str) -> "tuple[float, float]":
    low, high = _numbers(ends, name, "(low, high)")
    if not number(high - low, "the span of " + name) > 0.0:
        raise ValueError("%s must be (low, high) with low below high, not %r" % (name, ends))
    return low, high


def _between(value: "Any", name: str, low: float, high: float) -> float:
    if not low <= number(value, name) <= high:
        raise ValueError("%s must be from %g to %g, not %r" % (name, low, high, value))
    return float(value)
