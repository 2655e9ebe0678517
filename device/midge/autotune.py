"""Tune a PID loop from a few of its own responses, on the board.

tuner = Autotuner(setpoint=200, output=(0, 1), period=1.5, duration=360, limits=(0, 260))
tuner.run(read, write)
print(tuner.verdict, tuner.gains)
pid = tuner.controller()
"""

from .control.facts import Loop
from .control.planner import Planner, forget

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .pid import PID


class Autotuner:
    """Explores the rig, fits a model, searches the gains on it, and tries them on the rig.

    `duration` is roughly the seconds that a move to `setpoint` and its settling take. A reading
    outside `limits` ends the run. `rest` is the safe output, and `robustness` the highest
    sensitivity peak allowed. `present` gains are kept if they are as good as the search's.
    """

    def __init__(
        self,
        setpoint: float,
        output: "Sequence[float]",
        period: float,
        duration: float,
        limits: "Sequence[float] | None" = None,
        *,
        rest: "float | None" = None,
        robustness: float = 2.0,
        terms: str = "pid",
        seed: "int | None" = None,
        weights: "dict[str, float] | None" = None,
        present: "Sequence[float] | None" = None,
    ) -> None:
        from .control.settings import check_goal, check_rig

        self._loop = loop = Loop()
        try:
            check_rig(loop, setpoint, output, period, duration, limits, rest)
            check_goal(loop, robustness, terms, seed, weights, present)
        finally:
            forget("settings")
        self._planner = Planner(loop)
        self._experiment: Any = self._planner.next_experiment()

    def step(self, reading: "float | None") -> float:
        """Take a reading and return the output for the next period. Call it once a period.

        A call that computes for long comes only after one that has returned `rest`.
        """
        try:
            if self._experiment and not self._experiment.done:
                return self._experiment.step(reading)
            self._review()
        except Exception as error:  # raising would leave the last output in force
            self._fail("%s: %s" % (type(error).__name__, error))
        finally:
            if self._experiment and self._experiment.failure:
                self._review()
        return self._loop.rest

    def run(
        self, read: "Callable[[], Any]", write: "Callable[[float], Any]", *, watchdog: "Any" = None
    ) -> None:
        """Keep the period until done, and write `rest` first and last, however it ends.

        An error in `read` or `write` fails the run. `watchdog` is a `machine.WDT`.
        """
        from .runs.guard import STILL_ON, Guard

        guard = Guard(lambda: write(self._loop.rest), watchdog)
        self._planner.breathe = guard.check
        try:
            guard.make_safe()
            while self._experiment:
                from .control.pace import conduct

                conduct(self._experiment, read, write, guard)
                forget("pace")
                guard.make_safe()
                self._review()
        except BaseException as error:
            self._fail("the run was stopped by %r" % error)
            raise
        finally:
            try:
                guard.make_safe()
            finally:
                if guard.unsafe:
                    print(STILL_ON.replace("safe()", "write(rest)"))
        if self.overruns:
            print("warning: periods that began late: %d" % self.overruns)

    def controller(self) -> "PID":
        """A fresh PID with the gains: the same that was simulated and tried."""
        from .pid import PID

        loop = self._loop
        if not self.gains:
            raise RuntimeError("there are no gains: " + (self.reason or "the run is not done"))
        kp, ki, kd = self.gains
        return PID(kp, ki, kd, loop.period, (loop.low, loop.high))

    def _review(self) -> None:
        if self._experiment:
            self._planner.note(self._experiment)
            self._experiment = None  # its memory is needed
            self._planner.think()
            self._experiment = self._planner.next_experiment()

    def _fail(self, reason: str) -> None:
        self._experiment = None
        if not self.done:
            self._planner.fail(reason)

    @property
    def done(self) -> bool:
        return self._planner.verdict is not None

    @property
    def verdict(self) -> "str | None":
        """One of "confirmed", "unconfirmed" and "failed"; None until done."""
        return self._planner.verdict

    @property
    def reason(self) -> str:
        return self._planner.reason

    @property
    def gains(self) -> "tuple[float, ...] | None":
        """(kp, ki, kd), in parallel form and per second; None until done, and if it failed."""
        return self._planner.gains

    @property
    def model(self) -> "dict[str, Any] | None":
        """The plant at the setpoint, in the user's units."""
        return self._planner.summary

    @property
    def margins(self) -> "dict[str, float] | None":
        return self._planner.margins

    @property
    def overruns(self) -> int:
        """How many periods `run` began late."""
        return self._planner.overruns
