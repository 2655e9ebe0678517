"""What a log's output did, and so what the log can show."""

from dataclasses import dataclass

import numpy as np

from ..logs.column import Floats


@dataclass(frozen=True)
class Excitation:
    constant: bool  # but for a ripple
    stepwise: bool  # held between changes, as no controller's is
    repeated: bool  # it spent time at more than one value, so a drift can be told from a response
    both_ways: bool
    graded: bool  # it had three values or more, so a curve can show
    from_zero: bool  # it came near 0, so a dead zone can show
    mirrored: float = 0.0  # ±1 if it moved at once with or against the reading, as a controller's


def excitation_of(outputs: Floats, readings: Floats) -> Excitation:
    outputs = outputs[:-2]  # nothing has followed the last yet
    moves, span, largest = np.diff(outputs), float(np.ptp(outputs)), float(np.abs(outputs).max())
    stepwise = bool(np.mean(moves == 0.0) > 0.5 or len(np.unique(outputs)) < 4)
    leaps = np.abs(moves).max() > max(0.5 * span, 8.0 * np.median(np.abs(moves)))
    constant = not span or (
        span < 0.05 * largest and not stepwise and not leaps and _ripples(outputs)
    )
    if constant:
        return Excitation(True, True, False, False, False, True)
    away = np.abs(outputs - np.median(outputs)) > 0.15 * span
    shares = np.histogram(outputs, 10)[0] / len(outputs)
    fell = (np.maximum.accumulate(outputs) - outputs).max()
    rose = (outputs - np.minimum.accumulate(outputs)).max()
    return Excitation(
        constant=False,
        stepwise=stepwise,
        repeated=bool(away.mean() > 0.08),
        both_ways=bool(min(fell, rose) > 0.3 * span),
        graded=int((shares > 0.01).sum()) > 2,
        from_zero=bool(np.abs(outputs).min() < 0.3 * largest),
        mirrored=0.0 if stepwise else _mirrored(outputs, readings[:-2]),
    )


def _mirrored(outputs: Floats, readings: Floats) -> float:
    moves, changes = np.diff(outputs), np.diff(readings)
    together = np.nan_to_num(moves * changes)
    # By their signs, so that a few steps of the setpoint count for little.
    share = np.sign(together).sum() / max(np.count_nonzero(together), 1)
    return float(np.sign(share)) if abs(share) > 0.5 else 0.0


def _ripples(outputs: Floats) -> bool:
    """As a measured supply does: it is noise, or it sags once and stays."""
    late = outputs[len(outputs) // 2 :]
    return bool(late.std() < 1.5 * np.diff(late).std() or np.ptp(late) < 0.1 * np.ptp(outputs))
