"""What the exploration and the trials share: a script that drives the rig, under watch."""

from .record import CAPACITY, ONE, Record
from .sensor import Fault, Sensor

if False:
    from collections.abc import Iterator
    from typing import Any

    from .facts import Loop


class Experiment:
    """A subclass's `script` yields a drive for each period, and finds the result in `level`."""

    def __init__(self, loop: "Loop") -> None:
        self.loop = loop
        self.done = self.cut_short = False
        self.failure = ""
        self.elapsed = self.overruns = 0
        self.sensor = Sensor(loop)
        self.level = self.slope = 0.0  # smoothed, without lag on a ramp
        self._weight = 0.0
        self._unrecorded = 0
        self._drive = self._drive_before = 0.0
        self._records: list[Record] = []
        self._script = self.script()
        self._watched = self._strained = self._stalls = 0
        self._mark = 0.0

    def script(self) -> "Iterator[float]":
        raise NotImplementedError

    @property
    def record(self) -> Record:
        """The finest that has had room for everything."""
        return self._records[0]

    def step(self, reading: "Any") -> float:
        """Return the next output."""
        loop = self.loop
        try:
            self.sensor.take(reading)
            if not self.sensor.count:
                return loop.rest
            self.elapsed += 1
            if self._records:
                self._note()
            if loop.repeats > 0.95 * loop.periods and not self._is_holding():
                raise Fault("the sensor is stuck at %g, whatever the output" % self.sensor.now)
            self._drive_before = self._drive
            self._drive = next(self._script)
            return min(max(loop.rest + loop.unit * self._drive, loop.low), loop.high)
        except Fault as fault:
            self.failure = fault.args[0]
        except StopIteration:
            pass
        self.done = True
        return loop.rest

    def _is_holding(self) -> bool:
        """Only then may a coarse sensor read the same for long."""
        return abs(1.0 - self.level) < 0.05 and self._drive < 0.9 * self.loop.most

    def begin(self, level: float, shortest: int, longest: int) -> None:
        """Record from here on, for a number of periods between the two."""
        self.level = level
        self.slope = 0.0
        self._unrecorded = 1  # a reading is recorded only with the hindsight of the next
        self._records = [Record(shortest // CAPACITY + 1)]
        while self._records[-1].stride * CAPACITY <= longest:
            self._records.append(Record(self._records[-1].stride * 3 // 2 + 1))
        for record in self._records:
            record.start = level
        self.smooth()

    def smooth(self) -> None:
        """Filter just enough for the slope to foretell the level."""
        loop = self.loop
        noise = loop.noise / abs(loop.step)
        self._weight = 1.0 / (1.0 + max(loop.periods / 200, (noise * loop.periods) ** 0.67))

    def _note(self) -> None:
        loop, weight = self.loop, self._weight
        if self._unrecorded:
            self._unrecorded = 0
        else:
            past = (self.sensor.past - loop.origin) / loop.step
            drive, level = round(ONE * self._drive_before), round(ONE * min(max(past, -1.0), 3.0))
            full = [record for record in self._records if not record.add(drive, level)]
            if full and len(self._records) > 1:
                del self._records[0]
        error = (self.sensor.now - loop.origin) / loop.step - self.level - self.slope
        self.level += self.slope + weight * (2.0 - weight) * error
        self.slope += weight * weight * error

    def blur(self) -> float:
        """How far noise alone may move `level`."""
        return 0.005 + 3.0 * self.loop.noise / abs(self.loop.step) * self._weight**0.5

    def watch(self, drive: float, short: float) -> None:
        """Raise a Fault if the level, which is `short` of its goal, does not answer the drive."""
        loop = self.loop
        if short < 0.05 or not self._watched:
            self._watched, self._strained, self._mark = 1, 0, self.level
            if short < 0.05:
                self._stalls = 0
            return
        self._watched += 1
        self._strained += drive > 0.9 * loop.most
        window = 0.25 * loop.periods + min(loop.lead, 0.15 * loop.periods)
        if self._watched < window:
            return
        risen, self._watched = self.level - self._mark, 0
        self._stalls = self._stalls + 1 if risen < 0.005 and short > 0.15 else 0
        at_full = self._strained > 0.9 * window and risen < 0.08 * (1.0 - self.level)
        if at_full or self._stalls > 1 + (loop.repeats < window):
            raise Fault(self._why_stalled(risen, window))

    def _why_stalled(self, risen: float, window: float) -> str:
        causes = "the setpoint is out of reach, or the sensor has come loose"
        if self.loop.repeats > window:
            causes = "the sensor is stuck, or the setpoint is out of reach"
        elif risen < -self.blur():
            causes = "the actuator has failed, or the sensor has come loose"
        return "the output takes the reading no further than %g: %s" % (self.sensor.now, causes)
