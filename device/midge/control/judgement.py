"""Did a trial settle, and did it do what the model says?"""

from .facts import phases
from .record import ONE

if False:
    from collections.abc import Callable

    from .closed_loop import ClosedLoop
    from .facts import Loop
    from .model import Model
    from .record import Record

_BAND = 0.03  # of the step: within it a loop has settled
_AGREEMENT = 0.05


def strays(level: "Callable[[float], float]", length: int, stride: float) -> float:
    """The larger root mean square error at the end of the step and at the end of the load."""
    load_at, drop_at, _ = phases(length)
    worst = 0.0
    for end, tail in ((load_at, 0.1 * length), (drop_at, 0.07 * length)):
        count = max(2, int(tail / stride))
        errors = (level(end - stride * (k + 0.5)) - 1.0 for k in range(count))
        worst = max(worst, sum(error * error for error in errors) / count)
    return worst**0.5


def settled(loop: "Loop", record: "Record") -> bool:
    stride = record.stride
    error = strays(lambda period: record.levels[int(period / stride)] / ONE, loop.length, stride)
    return error**2 < _BAND**2 + 2.0 * _variance(loop, record)


def predict(closed: "ClosedLoop", loop: "Loop", model: "Model", start: float) -> float:
    """Run the planned trial on the model, and return how far it strays."""
    closed.run(model, loop.gains, phases(loop.length), loop.burden, start, model.soaked, False)
    return strays(closed.level, loop.length, closed.span)


def agrees(closed: "ClosedLoop", loop: "Loop", model: "Model", record: "Record") -> bool:
    predict(closed, loop, model, record.start)
    stride = record.stride
    count = loop.length // stride
    misses = (record.levels[k] / ONE - closed.level(stride * (k + 0.5) + 0.5) for k in range(count))
    return sum(miss * miss for miss in misses) / count < _AGREEMENT**2 + 2.0 * _variance(
        loop, record
    )


def _variance(loop: "Loop", record: "Record") -> float:
    return (loop.noise / loop.step) ** 2 / record.stride
