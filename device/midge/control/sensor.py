"""Screen the readings: limits, gaps, lone spikes, a frozen sensor, and how noisy they are."""

if False:
    from typing import Any

    from .facts import Loop

_GAPS_IN_A_ROW = 3
_LONE = 8  # periods after a spike in which another is taken for real


class Fault(Exception):
    """The rig cannot be tuned. The message names the likely cause."""


class Sensor:
    """After `take`, `now` is a reading to act on, and `past` the one before, with hindsight."""

    def __init__(self, loop: "Loop") -> None:
        self._loop = loop
        self.count = 0
        self.now = self.past = self._last = self._before = self._earlier = 0.0
        self._gaps = self._gaps_in_a_row = self._calm = 0
        self._fastest = loop.leap * abs(loop.step)
        self._held = False

    def take(self, reading: "Any") -> None:
        loop = self._loop
        new = self._screened(reading)
        if not self.count:
            if self._gaps_in_a_row:
                return
            self.past = self._last = new
        self.count += 1
        loop.repeats = loop.repeats + 1 if new == self._last else 0
        if 0 < loop.frozen_after <= loop.repeats:
            raise Fault("the sensor is stuck at %g: its noise has stopped" % new)
        margin = 6.0 * loop.noise + 0.02 * abs(loop.step)
        older, old = self.past, self._last
        self._calm += 1
        lone = self._calm > _LONE or self._calm == self.count
        if lone and abs(2.0 * old - older - new) > 2.0 * (margin + abs(new - older)):
            old, lone, self._calm = 0.5 * (older + new), False, 0
        change = old - older
        self._fastest = max(self._fastest, abs(change))
        # A jump is believed only once the next reading bears it out.
        self._held = lone and not self._held and abs(new - old) > 2.0 * (margin + self._fastest)
        self.now = old + change if self._held else new
        self._weigh_noise(change, margin)
        self.past, self._last = old, new

    def _screened(self, reading: "Any") -> float:
        loop = self._loop
        value = float("nan") if reading is None else float(reading)
        if value < loop.floor or value > loop.ceiling:
            limits = (value, loop.floor, loop.ceiling)
            raise Fault("the reading %g is past the limits, %g to %g" % limits)
        if value == value:
            self._gaps_in_a_row = 0
            return value
        self._gaps += 1
        self._gaps_in_a_row += 1
        if self._gaps_in_a_row >= _GAPS_IN_A_ROW or self._gaps > 5 + self.count // 5:
            raise Fault("the readings are NaN or None: check the sensor and its wiring")
        return self._last

    def _weigh_noise(self, change: float, margin: float) -> None:
        """A third difference leaves little of a smooth move, and 3.57 deviations of white noise."""
        rough = min(abs(change - 2.0 * self._before + self._earlier), 2.0 * margin) / 3.57
        if self.count > 2:
            loop = self._loop
            loop.noise += (rough - loop.noise) / (self.count + 16)
        self._earlier, self._before = self._before, change
