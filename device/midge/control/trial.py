"""The gains on the rig: a step to the setpoint, a load, and a step down."""

from ..pid import PID
from .experiment import Experiment
from .facts import DIP, phases
from .sensor import Fault

if False:
    from collections.abc import Iterator


class Trial(Experiment):
    def script(self) -> "Iterator[float]":
        loop, sensor = self.loop, self.sensor
        readings = []
        for _ in range(3):
            readings.append(sensor.now)
            yield 0.0
        load_at, drop_at, end = phases(loop.length)
        # The median of three is safe from a spike, but is two periods old on a slope.
        start = sorted(readings[1:] + [sensor.now])[1]
        self.begin((start - loop.origin) / loop.step, end + loop.pause, 0)
        self.record.warm = True
        kp, ki, kd = loop.gains
        pid = PID(kp, ki, kd, loop.period, (loop.low, loop.high))
        ahead = 0.0 if loop.least else 0.3 * loop.lead  # a controller that can brake beats a cut
        for period in range(end):
            goal = 1.0 if period < drop_at else DIP
            output = pid.update(loop.origin + goal * loop.step, sensor.now)
            drive = (output - loop.rest) / loop.unit
            yield max(drive - loop.burden, loop.least) if period >= load_at else drive
            if period < drop_at:
                self.watch(drive if period < load_at else 0.0, 1.0 - self.level)
                held = self.level
            if drive > 0.0 and self.level + ahead * self.slope > loop.highest + self.blur():
                self.cut_short = True
                break
        else:
            if loop.fall > 4.0 * self.blur() and held - self.level < 0.1 * loop.fall:
                raise Fault(
                    "the reading stays near %g when the output drops: the sensor is stuck, or the"
                    " actuator is stuck on" % sensor.now
                )
        for _ in range(loop.pause):
            yield 0.0
