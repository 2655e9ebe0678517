"""From a rig's records to the model that fits them best, and a slower one that fits as well."""

from .fitting import Fitter
from .model import Model
from .record import ONE

if False:
    from .findings import Findings
    from .fitting import Parameter

_ANY = 1e9  # for a parameter of which nothing is likely
_DOUBT = 0.1  # the share by which a rival's misfit may be higher
# How the lead may be split between the delay, the lag and the swing
_STARTS = ((0.6, 0.3, 0.1), (0.1, 1.0, 0.3), (0.15, 0.1, 0.25))


def identify(found: "Findings") -> None:
    """Set its `model` and `rival`."""
    loop, records, known = found.loop, found.records, found.model
    stride = max(record.stride for record in records)
    push = max(max(record.drives) for record in records) / ONE
    # A plant that glides either way has friction where others have a mass that soaks.
    unused = ("soak", "soaked", "bend") if loop.stays and loop.least else ("friction",)
    free = parameters(loop.periods, stride, loop.lead, push)
    free = [each for each in free if each[0] not in unused and (known or each[0] != "soaked")]
    fitter = Fitter(found.kernel, records, free, found.breathe)
    fitter.memory = max(0.05 * loop.periods, loop.lead)
    guess = Model(known)
    guess.soak_time = 0.4 * loop.periods
    guess.bottom = min(min(min(record.levels) for record in records) / ONE, 0.0)
    guess.bottom = min(guess.bottom + 2.0 * loop.noise / abs(loop.step), 0.0)
    lead = loop.lead
    best, least = guess, _ANY
    if known:
        best, least = fitter.improve(guess, 8)
        guess, lead = Model(best), best.delay + best.lag + stride
    else:
        guess.rate = max(loop.pace, 0.1 / loop.periods) / push
        guess.slope = 0.3 * push
    for delay, lag, swing in _STARTS:
        guess.delay, guess.lag, guess.swing = delay * lead, lag * lead, swing * lead
        model, misfit = fitter.improve(Model(guess), 3 if known else 6)
        if misfit < least:
            best, least = model, misfit
    best, least = fitter.improve(best, 12)
    found.model, found.rival = best, slower_rival(fitter, best, least, _DOUBT, stride)
    fitter.trace = None  # a stale word on the stack may keep the fitter


def parameters(periods: int, stride: int, lead: float, push: float) -> "list[Parameter]":
    """`push` is the largest drive that was tried, and `lead` about the delay and the fast lags."""
    short = 0.5 * lead + stride
    return [
        ("rate", 1e-3 / periods, 30.0 / stride, 0.0, _ANY),
        ("slope", 0.0, 3.0, 0.2 * push, _ANY),
        ("offset", -1.0, 1.0, 0.3 * push, 0.3 * push),
        ("delay", 0.0, periods, short, _ANY),
        ("lag", 0.0, periods, short, _ANY),
        ("swing", 0.0, periods, short, 4.0 * short),
        ("dead_zone", 0.0, 0.9 * push, 0.3 * push, 0.3 * push),
        ("curve", -0.5, 0.95, 1.0, 0.4),
        ("bend", -2.0, 1.5, 2.0, 1.0),
        ("taper", -1.5, 0.8, 1.0, 0.5),
        ("friction", 0.0, 0.9 * push, 0.3 * push, 0.3 * push),
        ("soak", 0.0, 2.0, 0.3 * push, 0.5 * push),
        ("soaked", -1.0, 1.0, 2.0, 0.7),
    ]


def slower_rival(fitter: Fitter, best: Model, least: float, doubt: float, stride: int) -> Model:
    """About the longest delay whose misfit is within the share `doubt` of the `least`.

    A good fit does not bound the gains: a lag and a delay look alike, and only one limits them.
    """
    rival = Model(best)
    rival.delay += 0.15 * stride  # a record shows nothing finer
    extra = 0.25 * best.lag + 0.1 * best.delay + 0.25 * stride
    for _ in range(3):
        model = Model(best)
        model.delay += extra
        model.lag = max(best.lag - extra, 0.3 * best.lag)
        model.swing *= model.lag / best.lag if best.lags() and best.lag else 1.0
        model, misfit = fitter.improve(model, 3, "delay")
        excess = max(misfit / least - 1.0, 0.0) / doubt
        if excess < 1.3 and model.delay > rival.delay:
            rival = model
        if 0.6 < excess < 1.3:
            break
        extra *= min(max((0.9 / (excess + 1e-6)) ** 0.5, 0.2), 2.5)
    return rival
