"""The requests by which a host orders a trial, and fetches what came of it."""

import json
from binascii import hexlify

from ..runs.outcome import columns
from .session import Session
from .words import named_value, reals

if False:
    from typing import Any


class TrialSession(Session):
    def __init__(self) -> None:
        super().__init__()
        self.order: Any = None  # the values and the timeout of a trial that is to run
        self.unsafe = ""  # why the last call of `safe` failed

    def handle(self, verb: str, words: "list[str]") -> str:
        if verb == "rig":
            return "ok " + hexlify(self.unsafe.encode()).decode()
        if verb != "run":
            return super().handle(verb, words)
        data, self._data = self._data, b""
        if self.unsafe:
            return "error unsafe safe() has failed"
        if len(data) != int(words[0]):
            return "error lost the values are gone"
        values = dict(named_value(word) for word in bytes(data).decode().split())
        self.order = values, int(words[1])
        return "busy trial"

    def keep(self, failure: str, series: "Any") -> None:
        """Hold a trial's details for `get`. A bad series is no reason to lose its cost."""
        notes: dict[str, Any] = {"failure": failure, "flaw": ""}
        if hasattr(series, "measures"):
            pairs = series.measures.items()
            notes["measures"] = {name: hexlify(reals([x])).decode() for name, x in pairs}
            series = series.series
        try:
            self._data = _pack(notes, [] if series is None else columns(series))
        except Exception as error:
            notes["flaw"] = "%s: %s" % (type(error).__name__, error)
            self._data = _pack(notes, [])


def _pack(notes: "dict[str, Any]", series: "list[tuple[str, Any]]") -> bytearray:
    notes["columns"] = [name for name, _ in series]
    data = bytearray(json.dumps(notes).encode() + b"\n")
    for _, samples in series:
        for start in range(0, len(samples), 50):  # each is an object while it is being packed
            data += reals(samples[start : start + 50])
    return data
