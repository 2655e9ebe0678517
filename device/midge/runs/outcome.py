"""What a user's trial returns: a cost or a dict of measures, and perhaps a time series."""

import sys
from array import array

from ..core.cost import unwrapped
from ..core.floats import REAL

if False:
    from typing import Any

_MOST_SAMPLES = 1000
_MOST_SIGNALS = 8


def finish(returned: "Any") -> "Any":
    """Run it to its end if it came from an `async def`."""
    if not hasattr(returned, "send"):
        return returned
    on_board = sys.implementation.name == "micropython"
    asyncio = __import__("uasyncio" if on_board else "asyncio")  # the name that 1.19 knows too
    try:
        result = asyncio.run(returned)
    finally:
        if on_board:  # or tasks left from this trial would drive the rig during the next
            asyncio.new_event_loop()
    return result


def split(returned: "Any") -> "tuple[float | None, str, Any]":
    """Return the cost, or None and the reason why there is none, and then the series if any.

    In place of the series, a dict gives a `Measured`, which holds it.
    """
    series = None
    if isinstance(returned, (tuple, list)) and len(returned) == 2:
        returned, series = returned
    if isinstance(returned, dict):
        if "cost" not in returned:
            return None, 'returned a dict with no "cost" in it', None
        from .measures import Measured

        returned, series = returned["cost"], Measured(returned, series)
    try:
        cost = float(unwrapped(returned) + 0)  # the addition turns text away
        if cost - cost == 0.0 and not isinstance(returned, bool):
            return cost, "", series
    except (TypeError, ValueError, OverflowError):
        pass
    return None, "returned %s, not a finite number" % repr(returned)[:60], series


def columns(series: "Any") -> "list[tuple[str, Any]]":
    """Return named arrays of one length, the time axis first, thinned to 1000 samples at most.

    A series is a list of numbers, a list of (time, value), or a dict of lists, of which the
    shorter ones are filled up with NaN. Any other shape raises an exception.
    """
    if not isinstance(series, dict):
        if isinstance(series[0], (tuple, list)):
            series = {"time": [row[0] for row in series], "response": [row[1] for row in series]}
        else:
            series = {"response": series}
    axis = "time" if "time" in series else "t" if "t" in series else None
    signals = sorted(name for name in series if name != axis and len(series[name]))[:_MOST_SIGNALS]
    if not signals:
        raise ValueError("it is empty")
    length = max(len(series[name]) for name in signals)
    kept = range(0, length, -(-length // _MOST_SAMPLES))
    found = [] if axis else [("sample", array(REAL, kept))]
    missing = float("nan")
    for name in ([axis] if axis else []) + signals:
        signal = series[name]
        samples: Any = (signal[i] if i < len(signal) else missing for i in kept)
        found.append((str(name), array(REAL, samples)))
    return found
