"""A model, as users read it."""

from math import pi

if False:
    from typing import Any

    from .facts import Loop
    from .model import Model


def describe(loop: "Loop", model: "Model") -> "dict[str, Any]":
    """The plant at the setpoint: `gain` is reading per output, and per second if it integrates."""
    seconds = loop.period
    mass = 1.0 + model.rate * model.soak * model.soak_time  # what soaks adds to the slowest lag
    decay = model.rate * model.slope / mass
    integrating = decay * loop.horizon < 0.1
    gain = model.local_rate() * loop.step / loop.unit
    gain /= seconds * mass if integrating else model.rate * model.slope
    rings = model.damped_lag() < 1.4 * model.swing  # better damped, it has no peak
    fast = model.lags() or (() if rings else (0.5 * model.lag,) * 2)
    lags = [lag for lag in fast + (() if integrating else (1.0 / decay,)) if lag > 0.02]
    return {
        "gain": gain,
        "integrating": integrating,
        "lags_s": [lag * seconds for lag in sorted(lags, reverse=True)],
        "delay_s": model.delay * seconds,
        "dead_zone": (model.dead_zone + model.friction) * abs(loop.unit),
        "resonance_hz": 0.5 / (pi * model.swing * seconds) if rings else None,
        "damping": 0.5 * model.damped_lag() / model.swing if rings else None,
    }
