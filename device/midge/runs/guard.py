"""Keeping a rig safe while the user's trial drives it."""

import sys

from .outcome import finish, split

if False:
    from collections.abc import Callable
    from typing import Any

try:
    from time import ticks_diff, ticks_ms
except ImportError:  # CPython
    from time import monotonic  # type: ignore[attr-defined]

    def ticks_ms() -> int:  # type: ignore[misc]
        return int(1000 * monotonic())

    def ticks_diff(new: int, old: int) -> int:  # type: ignore[misc]
        return new - old


STILL_ON = "THE RIG MAY STILL BE ON: safe() did not run to its end. Switch it off by hand."
_LAST_RESORT_MS = 5000  # after the timeout; a host tries Ctrl-C before then
_guard: "Guard | None" = None


def keep_alive() -> None:
    """Call this in a trial's loops: it feeds the watchdog, and ends a trial that must end.

    That is one past its timeout, or whose host has fallen silent. Elsewhere this does nothing.
    """
    if _guard:
        _guard.check()


class Stop(BaseException):
    """Ends a trial. Like KeyboardInterrupt, it gets past the trial's `except Exception`."""


class Guard:
    """`safe` and `watchdog` may be None. `on_check` is called by `keep_alive`, and may Stop."""

    def __init__(self, safe: "Any", watchdog: "Any" = None, on_check: "Any" = None) -> None:
        global _guard
        _guard = self
        self.watchdog = watchdog
        self.unsafe = False  # whether the last call of `safe` was left unfinished
        self._safe = safe
        self._on_check = on_check
        self._running = False
        self._timeout_ms = self._started = 0

    def check(self) -> None:
        if self.watchdog:
            self.watchdog.feed()
        if self._running:
            if 0 < self._timeout_ms < ticks_diff(ticks_ms(), self._started):
                raise Stop("timed out after %g s" % (self._timeout_ms / 1000))
            if self._on_check:
                self._on_check()

    def attempt(self, trial: "Callable[[], Any]", timeout_ms: int) -> "tuple[Any, str, Any]":
        """Return the cost, the reason if it failed, and the series. Call `make_safe` next."""
        self.check()
        timer = _start_timer(timeout_ms + _LAST_RESORT_MS, self._give_up) if timeout_ms else None
        self._timeout_ms = timeout_ms
        self._started = ticks_ms()
        self._running = True
        try:
            returned = finish(trial())
            self.check()  # a trial that is late has failed, even if nothing could stop it
            return split(returned)
        except Stop as stop:
            return None, stop.args[0], None
        except (Exception, SystemExit) as error:
            return None, describe(error), None
        finally:
            self._running = False
            if timer:
                timer.deinit()

    def make_safe(self) -> None:
        """Call `safe`. Tools send Ctrl-C in bursts, so it starts again if one cuts it short."""
        interrupts = 0
        self.unsafe = bool(self._safe)
        while self.unsafe and interrupts < 5:
            try:
                self.check()
                finish(self._safe())
                self.unsafe = False
            except KeyboardInterrupt:
                interrupts += 1
        if interrupts:
            raise KeyboardInterrupt
        self.check()

    def _give_up(self, _: object) -> None:
        """No exception gets from a timer's callback into a trial, so only a reset can end it."""
        import machine

        self._running = False
        try:
            self.make_safe()
        finally:
            machine.reset()


def describe(error: BaseException) -> str:
    return ("%s: %s" % (type(error).__name__, error))[:200] + _place(error)


def _place(error: BaseException) -> str:
    """The last line of the user's own code that the error came through."""
    try:
        from io import StringIO

        text = StringIO()
        if hasattr(sys, "print_exception"):
            sys.print_exception(error, text)
        else:
            __import__("traceback").print_exception(error, file=text)
        for line in reversed(text.getvalue().split("\n")):
            if line.startswith('  File "') and ", line " in line:
                _, file, rest = line.split('"', 2)
                folders = file.replace("\\", "/").split("/")
                if "midge" not in folders[-3:]:
                    return " (%s, %s)" % (folders[-1], rest.split(", ")[1])
    except (ImportError, MemoryError, ValueError):
        pass
    return ""


def _start_timer(period_ms: int, action: "Callable[[Any], None]") -> "Any":
    """Only a virtual timer will do: the rig may be using any of the hardware's."""
    if sys.platform == "esp32" and sys.implementation.version < (1, 29):
        return None  # there -1 stands for a hardware timer
    try:
        from machine import Timer
        from micropython import schedule

        timer = Timer(-1)
    except (ImportError, ValueError):
        return None
    # On some ports the callback is a hard interrupt, where `safe` could not allocate.
    timer.init(mode=Timer.ONE_SHOT, period=period_ms, callback=lambda _: schedule(action, None))
    return timer
