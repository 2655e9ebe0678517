"""The first experiment, which knows neither the rig's gain nor its sign nor its delay.

It listens at rest, and raises the drive from almost nothing until the level stirs. How long the
level then coasts tells it how early to cut each later push. It climbs in pushes, and sways near
the setpoint like a relay.
"""

from .experiment import Experiment
from .sensor import Fault

if False:
    from collections.abc import Iterator

    from .facts import Loop

_FIRST_DRIVE = 0.015
_DOUBLING = 0.07  # durations
_LONGEST = 3.5  # durations, after listening


class Exploration(Experiment):
    def __init__(self, loop: "Loop") -> None:
        loop.origin = loop.noise = loop.lead = loop.push = loop.pace = loop.leap = 0.0
        loop.frozen_after = loop.repeats = 0
        loop.step = loop.ceiling - loop.floor  # until the real one is known
        loop.unit, loop.stays = 0.0, False
        super().__init__(loop)
        self._drift = 0.0
        self._begun = 0

    def script(self) -> "Iterator[float]":
        loop = self.loop
        yield from self._listen()
        yield from self._stir()
        top = min(0.95, loop.highest - 0.22)
        yield from self._rise(0.35 * top)
        if self._has_time(2.0):
            yield from self._rise(0.65 * top)
        yield from self._fall(self.level - 0.12)
        # Where the level stays, the first trial needs what is left of the step.
        if not loop.stays and self._has_time(1.4):
            yield from self._rise(top)
            for swing in (0.1, 0.15):
                if self._has_time(1.1):
                    yield from self._fall(top - swing)
                    yield from self._rise(top)
            yield from self._fall(0.5)
        elif loop.stays and loop.least:
            yield from self._shake()
        for _ in range(2 + int(min(loop.lead, 0.1 * loop.periods))):
            yield 0.0

    def _has_time(self, durations: float) -> bool:
        return self.elapsed - self._begun < durations * self.loop.periods

    def _listen(self) -> "Iterator[float]":
        """Find the level and the noise, and let a rig that is still moving calm down."""
        loop, sensor = self.loop, self.sensor
        window = max(9, loop.periods // 20)
        readings: list[float] = []
        while len(readings) < min(window, 25):
            readings.append(sensor.now)
            yield 0.0
        changes = sorted(abs(b - a) for a, b in zip(readings, readings[1:]))
        bends = [abs(a - 2.0 * b + c) for a, b, c in zip(readings, readings[1:], readings[2:])]
        loop.noise = sorted(bends)[len(bends) // 2] / 1.65
        loop.origin = sorted(readings)[len(readings) // 2]
        if changes[len(changes) // 5] > 0.0 and loop.noise > 0.3 * changes[len(changes) // 2]:
            loop.frozen_after = 40  # chance would hardly repeat so noisy a reading
        yield 0.0
        while True:
            loop.step = loop.setpoint - loop.origin
            moved = 0.0
            for _ in range(window):
                moved += (sensor.past - loop.origin) / window
                yield 0.0
            loop.origin += moved
            loop.step = step = loop.setpoint - loop.origin
            moved = 0.0 if abs(moved) < 5.0 * loop.noise / window**0.5 else moved
            self._drift = moved / (step or 1.0) / window
            if -1.5 < self._drift * loop.periods < 0.2:
                break
            if self.elapsed > 3 * loop.periods:
                raise Fault("the reading moves by itself at rest: let the rig settle first")
        if abs(step) <= 4.0 * loop.noise:
            raise Fault(
                "the setpoint is within the noise of the reading, %g: the sensor gives nothing but"
                " noise, or the setpoint must be further away" % loop.origin
            )
        room = ((loop.ceiling if step > 0.0 else loop.floor) - loop.setpoint) / step
        loop.highest = 1.0 + min(0.2, 0.7 * room)

    def _stir(self) -> "Iterator[float]":
        """Find a drive that raises the level, and so the sign of the plant."""
        loop = self.loop
        up, down = loop.high - loop.rest, loop.rest - loop.low
        sign = 1.0 if not down or (up and loop.step > 0.0) else -1.0
        self._begun = self.elapsed
        self._face(sign)
        yield from self._ramp()
        if self.level < 0.0:
            yield from self._coast(-1.0)
            if not loop.least:
                raise Fault(
                    "the output drives the reading away from the setpoint: check that the rig"
                    " is not already past it, the wiring, and that `rest` leaves the rig idle"
                )
            for _ in range(2 + int(loop.lead)):
                yield 0.0
            self._face(-sign)
            loop.push *= 0.5
            yield from self._rise(0.0)
        else:
            yield from self._coast(1.0)

    def _face(self, sign: float) -> None:
        loop = self.loop
        up, down = loop.high - loop.rest, loop.rest - loop.low
        reach = max(up, down)
        level = self.level
        loop.unit = sign * reach
        loop.most, loop.least = (up / reach, -down / reach)
        if sign < 0.0:
            loop.most, loop.least = -loop.least, -loop.most
        self.begin(level, loop.periods * 3 // 4, int((_LONGEST + 0.5) * loop.periods))

    def _ramp(self) -> "Iterator[float]":
        loop = self.loop
        growth = 2.0 ** (1.0 / max(_DOUBLING * loop.periods, 2.0))
        loop.push = _FIRST_DRIVE * loop.most
        lowest = unaided = 0.0
        started = self.elapsed
        while True:
            loop.push = min(loop.push * growth, loop.most)
            yield loop.push
            unaided += self._drift
            lowest = min(lowest, self.level)
            stirred = 0.04 + self.blur()
            if self.level - 0.5 * lowest > stirred + 1.5 * max(unaided, 0.0):
                return
            if self.level < 1.5 * (min(unaided, 0.0) - stirred):
                return
            waited = (self.elapsed - started) / loop.periods
            if waited > (0.8 if self.level - lowest < 2.0 * self.blur() else 1.5):
                raise Fault(self._why_unmoved())

    def _why_unmoved(self) -> str:
        cause = "the actuator is not connected, or the sensor gives nothing but noise"
        if self.loop.repeats > self.loop.periods // 2:
            cause = "the sensor is stuck, or the actuator is not connected"
        elif self.level > 2.0 * self.blur():
            cause = "the setpoint is out of reach, or `duration` is far too short"
        return "the reading stays near %g at full output: %s" % (self.sensor.now, cause)

    def _rise(self, goal: float, sign: float = 1.0) -> "Iterator[float]":
        """Push until the level will coast to `goal`. With a negative `sign`, push down."""
        loop = self.loop
        wait = 1.5 * loop.lead
        wanted = 0.3 / max(0.07 * loop.periods, wait)
        started = self.elapsed
        self.smooth()
        self.watch(0.0, 0.0)
        while sign * (goal - self.level) > max(0.0, sign * self.slope * loop.lead):
            if not self._has_time(_LONGEST) or (sign < 0.0 and self.elapsed - started > 10 * wait):
                break
            if self.elapsed - started > wait and sign * self.slope < wanted:
                # The higher the level, the less room there is for what the delay still hides.
                doubling = max(0.04 * loop.periods, wait * (1.0 + 4.0 * abs(self.level)), 2.0)
                loop.push = min(loop.push * (1.0 + 0.7 / doubling), loop.most)
            yield max(sign * loop.push, loop.least)
            if sign > 0.0:
                self.watch(loop.push, 1.0)
        if self.elapsed > started:
            yield from self._coast(sign)

    def _coast(self, sign: float) -> "Iterator[float]":
        """Rest until the level has turned. Learn the lead, and ease off if it went far."""
        loop = self.loop
        start = peak = sign * self.level
        pace = sign * self.slope
        lead = waited = 1
        blur = 0.5 * self.blur()
        while waited < 1.25 * lead + 2.0 + 0.2 * loop.lead and waited < 0.5 * loop.periods:
            yield 0.0
            waited += 1
            pace = max(pace, sign * self.slope)
            if sign * self.level > peak + max(blur, 0.1 * (peak - start)):
                peak, lead = sign * self.level, waited
            elif sign * self.slope > 0.3 * pace and not loop.lead:
                lead = waited
        loop.lead = float(max(lead, 0.7 * loop.lead))
        loop.pace = pace
        if peak - start > 0.2:
            loop.push *= max(0.2 / (peak - start), 0.5)

    def _shake(self) -> "Iterator[float]":
        """Short, strong pulses that add up to nothing show the fast lags of a gliding plant."""
        loop = self.loop
        drive = min(3.0 * loop.push, loop.most, -loop.least)
        for sign in (1.0, -1.0, -1.0, 1.0):
            for _ in range(1 + int(0.2 * loop.lead)):
                yield sign * drive

    def _fall(self, goal: float) -> "Iterator[float]":
        """Let the level sink, or push it down if it will not."""
        loop = self.loop
        start = self.level
        for _ in range(int(0.12 * loop.periods + min(loop.lead, 0.05 * loop.periods))):
            if self.level <= goal:
                return
            yield 0.0
        loop.stays = self.level > start - 0.06
        if loop.stays and loop.least and self._has_time(1.6):
            yield from self._rise(0.5 * start, -1.0)
