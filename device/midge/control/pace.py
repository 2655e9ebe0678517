"""Run an experiment in real time."""

import gc

try:
    from time import sleep_us, ticks_diff, ticks_us
except ImportError:  # CPython
    from time import perf_counter, sleep  # type: ignore[attr-defined]

    def ticks_us() -> int:  # type: ignore[misc]
        return int(1e6 * perf_counter())

    def ticks_diff(new: int, old: int) -> int:  # type: ignore[misc]
        return new - old

    def sleep_us(microseconds: int) -> None:  # type: ignore[misc]
        sleep(microseconds / 1e6)


if False:
    from collections.abc import Callable
    from typing import Any

    from ..runs.guard import Guard

_STRETCH_US = 1000000  # the guard's timeout is renewed so often
_PATIENCE_MS = 3000  # with a `read` or a `write` that hangs


def conduct(
    experiment: "Any",
    read: "Callable[[], Any]",
    write: "Callable[[float], Any]",
    guard: "Guard",
    stream: "Any" = None,
) -> None:
    """Step until the experiment is done. An error becomes its `failure`.

    A `stream` gets each sample by `add`, and is given the time to spare by `work`.
    """
    clock = _Clock(experiment.loop.period)

    def stretch() -> int:
        clock.passed = 0
        while not experiment.done and clock.passed < _STRETCH_US:
            experiment.overruns += clock.wait(guard, stream, experiment)
            if experiment.done:  # the stream has stopped it
                break
            reading = read()
            output = experiment.step(reading)
            write(output)
            if stream:
                stream.add(output, reading)
        return 0

    while not experiment.done:
        failure = guard.attempt(stretch, _PATIENCE_MS + clock.period // 1000)[1]
        if failure:
            experiment.failure, experiment.done = "read() or write() failed: " + failure, True


class _Clock:
    """It counts down, since ticks wrap within the longer periods."""

    def __init__(self, seconds: float) -> None:
        self.period = round(seconds * 1e6)
        self.passed = 0
        self._collection = 0  # microseconds that one takes; 0 where it is left to the interpreter
        if hasattr(gc, "mem_free"):
            started = ticks_us()
            gc.collect()
            self._collection = ticks_diff(ticks_us(), started) + 1
        self._left = self._count = 0
        self._ticks: Any = None

    def wait(self, guard: "Guard", stream: "Any", experiment: "Any") -> bool:
        """Wait for the next period, and return whether it begins late."""
        self._count += 1
        guard.check()
        # Left alone, the collector would strike between a reading and its output.
        if self._count % 16 == 0 and 0 < self._collection < 0.7 * self._spare():
            gc.collect()
        while True:
            if stream:
                stream.work(self._spare())
            left = self._spare()
            if left <= 0 or experiment.done:
                break
            sleep_us(min(left, 20000))
            if left > 20000:
                guard.check()
        late = left < -self.period // 2  # less is made up for, but never with a burst
        self._left = self.period + (0 if late else left)
        return late

    def _spare(self) -> int:
        now = ticks_us()
        passed = 0 if self._ticks is None else ticks_diff(now, self._ticks)
        self._ticks = now
        self._left -= passed
        self.passed += passed
        return self._left
