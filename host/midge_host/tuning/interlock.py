"""Whether the rig is known to be safe. It is one state, and the journal holds it."""

import contextlib
from collections.abc import Callable

from .. import signals
from ..errors import MidgeError
from .events import RigState
from .history import History
from .parameter import Values
from .rigs import Outcome, Rig, Unsafe


class Interlock:
    """Every use of a rig goes through this: "driven" is on disk before a trial begins."""

    def __init__(self, history: History, rig: Rig) -> None:
        self._history = history
        self._rig = rig

    def run(self, number: int, values: Values, room: int) -> Outcome:
        """`room` is the most bytes that the trial's reason and values take in the journal."""
        self._history.record(RigState(state="driven"))
        self._history.journal.reserve(room + 500)
        return self._rig.run(number, values)

    def await_safe(self) -> None:
        self._settle(self._rig.await_safe)

    def stop(self) -> None:
        """End any trial that is running, and wait for the hook."""
        if self._history.rig.state == "driven":
            self._settle(self._rig.stop)

    def _settle(self, wait: Callable[[], None]) -> None:
        with signals.held(forcible=True):
            try:
                try:
                    wait()
                except signals.Forced:
                    raise Unsafe("the exit was forced before the safe hook had ended.") from None
            except Unsafe as error:
                self._history.rig = RigState(state="unsafe", cause=error.cause)
                with contextlib.suppress(MidgeError):  # a full disk must not hide this
                    self._history.record(self._history.rig)
                raise
            if self._history.rig.state != "safe":
                self._history.record(RigState(state="safe"))
