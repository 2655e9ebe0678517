"""Run a model under a controller."""

from array import array

from ..pid import FILTER_RATIO
from .facts import DIP
from .record import ONE

if False:
    from typing import Any

    from .facts import Gains, Loop
    from .model import Model

STEPS = 256  # at most, in one run


class ClosedLoop:
    """After `run`, `trace` has the level at the end of each step of `span` periods."""

    def __init__(self, kernel: "Any", loop: "Loop", steps: int = STEPS) -> None:
        self._kernel = kernel
        self._loop = loop
        self._steps = steps
        self.drives = array("h", bytes(2 * steps))
        self._noise = array("h", bytes(2 * steps))
        self.trace = kernel.traces(steps)
        self.span, self.periods = 1.0, 0
        word = 1
        for k in range(steps):  # the same noise for all gains makes their costs smooth
            total = 0
            for _ in range(3):
                word = (word * 75 + 74) % 65537
                total += word - 32768
            self._noise[k] = total * ONE // 32768

    def run(
        self,
        model: "Model",
        gains: "Gains",
        phases: "tuple[int, int, int]",
        burden: float,
        start: float = 0.0,
        soaked: float = 0.0,
        noisy: bool = True,
    ) -> "tuple[float, float, float, float]":
        """Return the mean error below and above, the mean change of the drive, and the peak."""
        loop = self._loop
        self.periods = phases[2]
        self.span = span = max(1.0, phases[2] / self._steps)
        load_at, drop_at, steps = (round(period / span) for period in phases)
        # A coarse step delays the controller, so the plant's own delay is cut by as much.
        delay, shares, plant = model.stepped(span, 0.5 * (1.0 - span))
        kp, ki, kd, memory = per_step(loop, gains, span)
        noise = loop.noise / abs(loop.step) if noisy else 0.0
        idle = (min(max(0.0, loop.low), loop.high) - loop.rest) / loop.unit
        shares = (
            (start, 0.0, start + soaked)
            + shares
            + (0.0, loop.least, loop.most, burden, DIP, memory)
        )
        below, above, moved, peak = self._kernel.simulate(
            (steps, 0, delay, load_at, drop_at),
            shares + (idle, noise / span**0.5),
            plant + (kp, ki, kd),
            self.drives,
            self._noise,
            self.trace,
        )
        if span > 1.0:  # most of what noise does to the drive falls between the steps
            unseen = _jitter(*per_step(loop, gains, 1.0)) - _jitter(kp, ki, kd, memory) / span**1.5
            moved = moved / span + 0.7 * noise * unseen
        return below, above, moved, peak

    def level(self, period: float) -> float:
        return self._kernel.level(self.trace, max(round(period / self.span) - 1, 0))


def per_step(loop: "Loop", gains: "Gains", span: float) -> "tuple[float, float, float, float]":
    """What `PID` multiplies by, in drive per level, if it is called every `span` periods."""
    kp, ki, kd = gains
    scale, seconds = loop.step / loop.unit, span * loop.period
    lag = kd / kp / FILTER_RATIO
    return kp * scale, ki * scale * seconds, kd * scale / (lag + seconds), lag / (lag + seconds)


def _jitter(kp: float, ki: float, kd: float, memory: float) -> float:
    """The deviation of the drive's changes under white noise with a deviation of 1."""
    tail = kd * kd * (1.0 - memory) ** 3 / (1.0 + memory)
    return ((kp + ki + kd) ** 2 + (kp + kd * (2.0 - memory)) ** 2 + tail) ** 0.5
