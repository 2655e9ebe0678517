"""The two inner loops, in floats. The host compiles them with numba.

viper.py has the same in fixed point, for boards: a change here needs its twin there.
`simulate` steps the equations of model.py. With a `load_at` it closes the loop through the
equations of `PID`, takes `levels` as the noise, writes `drives`, and traces the level. Without,
it follows `drives` and traces how far it misses `levels`.
"""

from array import array

from ..core.floats import REAL
from .record import ONE

if False:
    from typing import Any

_FLOAT = 4 if REAL == "f" else 8


def traces(size: int) -> "Any":
    return array(REAL, bytes(_FLOAT * size))


def level(trace: "Any", at: int) -> float:
    return trace[at]


def simulate(
    counts: "Any", shares: "Any", gains: "Any", drives: "Any", levels: "Any", trace: "Any"
) -> "tuple[float, float, float, float]":
    steps, at, delay, load_at, drop_at = counts
    y, x, z, dead_zone, curve, late, friction, hold, bend, taper, bottom, observer = shares[:12]
    least, most, burden, dip, memory, integral, scatter = shares[12:]
    damping, spring, slope, rate, soak, soaking, kp, ki, kd = gains
    earlier = start = x
    speed = derivative = below = above = moved = output = 0.0
    seen = peak = y
    goal = 1.0
    for k in range(steps):
        if load_at:
            if k == drop_at:
                goal = dip
            reading = y + scatter * levels[k] / ONE
            derivative = memory * derivative - kd * (reading - seen)
            seen = reading
            direct = kp * (goal - reading) + derivative
            step = ki * (goal - reading)
            if step > 0.0:
                integral = max(integral, min(integral + step, most - max(direct, 0.0)))
            else:
                integral = min(integral, max(integral + step, least - min(direct, 0.0)))
            drive = min(max(direct + integral, least), most)
            moved += abs(drive - output)
            output = drive
            drives[k] = int(ONE * (max(drive - burden, least) if k >= load_at else drive))
        force = start
        if k >= delay:
            drive = drives[k - delay] / ONE
            size = max(abs(drive) - dead_zone, 0.0)
            force = size * (1.0 + curve * (size - 1.0)) * (1.0 if drive > 0.0 else -1.0)
        speed += damping * (force + late * (earlier - force) - x - speed)
        earlier = force
        x += spring * speed
        x -= min(max(x, -friction), friction)
        e = y - 1.0
        loss = hold + slope * (e + bend * e * e) + soak * (y - z)
        z += soaking * (y - z)
        y += rate * (x - loss) * max(1.0 + taper * e, 0.125)
        y = min(max(y, bottom), 3.0)
        if load_at:
            trace[at + k] = y
            peak = max(peak, y)
            below += max(goal - y, 0.0)
            above += max(y - goal, 0.0)
        else:
            trace[at + k] = miss = levels[k] / ONE - y
            y += observer * miss
    return below / steps, above / steps, moved / steps, peak


def product(trace: "Any", length: int, one: int, other: int) -> float:
    """Σ (row `one` − row 0)·(row `other` − row 0). Row −1 stands for zeros."""
    total = 0.0
    for k in range(length):
        base = trace[k]
        left = -base if one < 0 else trace[one * length + k] - base
        total += left * (-base if other < 0 else trace[other * length + k] - base)
    return total
