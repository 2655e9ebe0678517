"""The loop at the setpoint, frequency by frequency. Frequencies are in radians a period.

Responses are a size and a phase that is never wrapped, since some ports have no complex numbers.
"""

from math import atan2, cos, degrees, pi, sin, sqrt

if False:
    from collections.abc import Iterator, Sequence

    from .model import Model


def frequencies(model: "Model", horizon: int, count: int) -> "Iterator[float]":
    """Rising, evenly on a log scale, and with that of a resonance among them."""
    frequency = 0.7 / horizon
    ratio = (min(pi, 25.0 / (model.delay + 1.0)) / frequency) ** (1.0 / (count - 1))
    resonance = 0.0 if model.lags() else 1.0 / model.swing
    for _ in range(count):
        if frequency / ratio < resonance < frequency:
            yield resonance
        yield frequency
        frequency *= ratio


def plant_response(model: "Model", frequency: float) -> "tuple[float, float]":
    step = model.slow_step(1.0)
    turns = model.soak_time * frequency
    soaked = step * model.soak * turns / (1.0 + turns * turns)
    loss = step * model.slope + soaked * turns
    slow = loss - 2.0 * sin(0.5 * frequency) ** 2, abs(sin(frequency)) + soaked
    fast = 1.0 - (model.swing * frequency) ** 2, model.damped_lag() * frequency
    size = sqrt((slow[0] ** 2 + slow[1] ** 2) * (fast[0] ** 2 + fast[1] ** 2))
    phase = atan2(slow[1], slow[0]) + atan2(fast[1], fast[0]) + model.delay * frequency
    return step * model.local_rate() / model.rate / size, -phase


def pid_response(terms: "Sequence[float]", cotangent: float) -> "tuple[float, float]":
    """`terms` are from `per_step`, and `cotangent` is that of half the frequency."""
    kp, ki, kd, memory = terms
    lag = (1.0 - memory) * cotangent
    derivative = 2.0 * kd / ((1.0 + memory) ** 2 + lag * lag)
    real = kp + 0.5 * ki + derivative * (1.0 + memory)
    imaginary = derivative * lag - 0.5 * ki * cotangent
    return sqrt(real * real + imaginary * imaginary), atan2(imaginary, real)


def cotangent_of_half(frequency: float) -> float:
    return cos(0.5 * frequency) / sin(0.5 * frequency)


def margins(model: "Model", terms: "Sequence[float]", horizon: int) -> "dict[str, float]":
    """The gain margin as a factor, the phase margin in degrees, and the sensitivity peak.

    An unstable loop has an infinite peak.
    """
    nearest = 1.0
    gain_margin = phase_margin = float("inf")
    was = None
    for frequency in frequencies(model, 10 * horizon, 160):
        size, phase = plant_response(model, frequency)
        gain, lead = pid_response(terms, cotangent_of_half(frequency))
        size, phase = size * gain, phase + lead + pi + (0.0 if terms[0] > 0.0 else -2.0 * pi)
        nearest = min(nearest, 1.0 + size * size - 2.0 * size * cos(phase))
        if was and was[0] >= 1.0 > size:
            share = (was[0] - 1.0) / (was[0] - size)
            phase_margin = min(phase_margin, degrees(was[1] + share * (phase - was[1])))
        if was and (was[1] - 1e-5) // (2.0 * pi) > (phase - 1e-5) // (2.0 * pi):
            share = min(was[1] % (2.0 * pi) / (was[1] - phase), 1.0)
            crossing = was[0] + share * (size - was[0])
            if crossing < 1.0 or phase_margin <= 0.0 or frequency > 3.0:
                gain_margin = min(gain_margin, 1.0 / crossing)
                nearest = min(nearest, (1.0 - crossing) ** 2)
        was = size, phase
    stable = phase_margin > 0.0 and size < 1.0 and nearest > 0.0 and terms[0] > 0.0
    peak = nearest**-0.5 if stable else float("inf")
    return {"gain_margin": gain_margin, "phase_margin_deg": phase_margin, "ms": peak}
