"""A sensor's flaws: noise, coarse steps and spikes."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, median_filter

from ..logs.column import Floats

_WINDOW = 7  # so a spike is up to three readings long
# What drivers return for a failed reading, such as the DS18B20's in °C and in °F
_FAILURES = (-127.0, -196.6, -999.0, -9999.0, 9999.0, 65535.0, -32768.0)


def resolution(readings: Floats) -> float:
    """The step between values, or 0 if they are too few to show one."""
    values = np.unique(readings)
    return float(np.quantile(np.diff(values), 0.25)) if len(values) > 3 else 0.0


def noise(readings: Floats) -> float:
    """The standard deviation of a reading, from the bends of all but the sharpest."""
    bends = np.sort(np.abs(np.diff(readings, 2)))
    calm = bends[: int(0.95 * len(bends))]
    return max(float(np.sqrt(np.mean(calm**2) / 6.0)) / 0.87, resolution(readings) / 12**0.5)


def spikes(outputs: Floats, readings: Floats) -> NDArray[np.bool_]:
    """Readings that leap away from their neighbours and back, with no pulse to cause it."""
    failed = np.isin(readings, _FAILURES)
    if failed.any() and not failed.all():
        others = readings[~failed]
        room = 0.2 * np.ptp(others)
        failed &= (readings < others.min() - room) | (readings > others.max() + room)
    if (~failed).sum() < _WINDOW:
        return failed
    outputs, readings = outputs[~failed], readings[~failed]
    smooth = median_filter(readings, _WINDOW, mode="mirror")
    away = np.abs(readings - smooth)
    limit = max(10 * np.quantile(away, 0.8), 4 * resolution(smooth), 0.05 * np.ptp(smooth))
    found = away > limit
    # At an end a spike cannot come back, so it must be far beyond the pace of its neighbours.
    for end, inner in ((slice(0, 3), slice(3, 7)), (slice(-3, None), slice(-7, -3))):
        found[end] &= away[end] > max(10 * np.ptp(smooth[inner]), 0.5 * np.ptp(smooth))
    if 0.1 * away[0] < away[1] < 0.9 * away[0]:  # a quick response to a step just before the log
        found[:3] = False
    pulses = np.abs(outputs - median_filter(outputs, _WINDOW, mode="nearest"))
    pulses = (pulses > 0.3 * np.ptp(outputs)) & ~maximum_filter1d(found, 3, origin=1)
    found &= ~maximum_filter1d(pulses, _WINDOW, origin=3)
    if np.ptp(smooth) or not found.any():
        failed[~failed] = found
    return failed
