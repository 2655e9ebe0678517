"""One trial of a rig that a board serves. See docs/protocol.md."""

import json
import math
import time
from collections.abc import Mapping
from dataclasses import dataclass

from . import frames
from .arguments import named_value
from .connection import Connection
from .link import Lost, reply_fields

# After how many quiet seconds the order is repeated unasked. The board may not be reading, and a
# full input buffer would hold Ctrl-C back, so these are few.
_PROBES_BEFORE_START = (0.3, 2.0, 15.0)
_PROBES = (2.0, 15.0)


@dataclass(frozen=True)
class Ending:
    stopped: bool  # from outside, so that it says nothing about the values
    cost: float | None
    safe: bool


@dataclass(frozen=True)
class Details:
    failure: str
    flaw: str  # why the series is left out
    series: list[tuple[str, list[float]]]
    measures: dict[str, float]


class RemoteTrial:
    """It starts with the first `wait`. Every method raises Lost if the board is."""

    def __init__(
        self, connection: Connection, values: Mapping[str, float | str], timeout: float
    ) -> None:
        self.ending: Ending | None = None
        self.running = True  # false once `safe` has taken over
        self._connection = connection
        self._link = connection.link
        self._width = connection.greeting.float_bytes
        words = (named_value(name, value, self._width) for name, value in values.items())
        data = " ".join(words).encode()
        connection.put(data)
        self._sequence, self._order = self._link.compose(
            f"run {len(data)} {math.ceil(1000 * timeout)}"
        )
        self._heard_at = time.monotonic()
        self._probes = [0.0, *_PROBES_BEFORE_START]

    def await_end(self, seconds: float) -> None:
        """Wait until the user's trial has returned, or `seconds` have passed."""
        deadline = time.monotonic() + seconds
        while self.running and time.monotonic() < deadline:
            self._listen()

    def await_safe(self, seconds: float) -> Ending:
        deadline = time.monotonic() + seconds
        while self.ending is None:
            if time.monotonic() > deadline:
                raise Lost(f"it did not confirm safe() within {seconds:g} s")
            self._listen()
        return self.ending

    def stop(self) -> None:
        """Ctrl-C ends it at once on the REPL's line. On others, a new request does."""
        self._link.send(frames.INTERRUPT)
        self._order = self._link.compose("rig")[1]
        self._link.send(self._order)

    def details(self) -> Details:
        line, _, data = self._connection.fetch("get 0").partition(b"\n")
        try:
            notes = json.loads(line.decode(errors="replace"), strict=False)
        except ValueError:
            raise Lost("it has restarted") from None
        names, samples = notes["columns"], frames.unpack_reals(data, self._width)
        length = len(samples) // max(len(names), 1)
        series = [(name, samples[i * length : (i + 1) * length]) for i, name in enumerate(names)]
        measures = {
            name: frames.unpack_reals(bytes.fromhex(bits), self._width)[0]
            for name, bits in notes.get("measures", {}).items()
        }
        return Details(notes["failure"], notes["flaw"], series, measures)

    def _listen(self) -> None:
        if self._probes and time.monotonic() >= self._heard_at + self._probes[0]:
            del self._probes[0]
            self._link.send(self._order)
        reply = self._link.await_reply(self._sequence, time.monotonic() + 0.05)
        if reply is None:
            if self._link.at_prompt:
                raise Lost("it is back at the REPL")
            return
        self.running = reply.text == "busy trial"
        if reply.text.startswith("busy"):
            self._heard_at, self._probes = time.monotonic(), list(_PROBES)
            if self.running:
                self._link.send(self._order)
            return
        state, bits, safe = reply_fields(reply.text)
        [cost] = frames.unpack_reals(bytes.fromhex(bits), self._width)
        self.ending = Ending(state == "stopped", cost if math.isfinite(cost) else None, safe == "1")
