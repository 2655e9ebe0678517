"""With a new model in hand: judge the last trial, search, and plan another or conclude."""

from .closed_loop import ClosedLoop, per_step
from .description import describe
from .design import arrives, cost, peak, search, time_needed
from .frequency import margins
from .judgement import agrees, predict, settled
from .record import ONE

if False:
    from .facts import Gains, Loop
    from .findings import Findings
    from .model import Model

_DURATIONS = 5  # of rig time, unless `duration` proves too short
_MOST_TRIALS = 4
_WORTH_A_TRIAL = 0.02  # the share of the cost that a second trial must save; later ones, more
_AS_GOOD = 1.03
_CONFIRMED = "these gains settled on the rig, as the model said"


def decide(found: "Findings") -> None:
    loop, model = found.loop, found.model
    closed = ClosedLoop(found.kernel, loop)
    if not found.trials:
        loop.horizon = loop.periods
        plan(closed, loop, model, _design(found, closed))
        return
    tried = loop.gains
    usable, doubt = _judge(found, closed)
    if found.verdict:
        return
    if usable and not (doubt and found.kept and found.kept[0] == "confirmed"):
        found.kept = "unconfirmed" if doubt else "confirmed", doubt or _CONFIRMED, tried, model
    gains = _design(found, closed, tried if doubt else None)
    saved = 1.0 - cost(closed, loop, model, gains) / cost(closed, loop, model, tried)
    plan(closed, loop, model, gains)
    allowed = _DURATIONS * max(loop.horizon, found.explored / 2.5)
    in_time = found.elapsed + loop.length + loop.pause + 8 <= allowed
    wanted = doubt or saved > _WORTH_A_TRIAL * found.trials**2
    if in_time and wanted and found.trials < _MOST_TRIALS and not found.late:
        return
    untried = (
        "unconfirmed",
        "these gains are untried. Others were tried, and " + doubt,
        gains,
        model,
    )
    verdict, found.reason, found.gains, found.model = found.kept or untried
    found.summary = describe(loop, found.model)
    found.margins = margins(found.model, per_step(loop, found.gains or gains, 1.0), loop.horizon)
    found.verdict = verdict


def _judge(found: "Findings", closed: ClosedLoop) -> "tuple[bool, str]":
    """Whether the gains just tried can be offered, and why not as confirmed, if not."""
    loop, model, record = found.loop, found.model, found.records[1]
    sensitivity = peak(loop, model, loop.gains)
    near = sensitivity < 1.25 * loop.robustness
    if found.cut_short or not settled(loop, record):
        short = model.holding_drive() > loop.most * (1.0 if found.trials > 1 else 1.25)
        if short and max(record.levels) < 0.97 * ONE:
            found.fail("the setpoint is out of reach: even the full output falls short of it")
        if near and predict(closed, loop, model, record.start) < 0.02:
            found.caution *= 0.6  # the model cannot see what went wrong
        return False, "they overshot too far" if found.cut_short else "they did not settle"
    if found.late:
        return near, "they settled, but the loop could not keep its period: choose a longer one"
    if sensitivity > loop.robustness:
        found.caution *= 0.9
        return near, "they settled, but their sensitivity peak on the model is %.2f" % sensitivity
    if not agrees(closed, loop, model, record):
        return True, "they settled, but the rig did not do what the model says"
    return True, ""


def _design(found: "Findings", closed: ClosedLoop, doubted: "Gains | None" = None) -> "Gains":
    """Search, with a longer horizon if `duration` is too short for the plant."""
    loop, model = found.loop, found.model
    longest = 3 * loop.periods
    if time_needed(loop, model) > 1.4 * loop.horizon:
        loop.horizon = min(int(time_needed(loop, model)), longest)
    while True:
        gains = search(closed, loop, model, (found.rival,), found.caution, found.breathe)
        hopeless = loop.horizon >= longest or model.holding_drive() > loop.most
        if hopeless or arrives(closed, loop, model, gains):
            break
        loop.horizon = min(loop.horizon * 7 // 4, longest)
    if doubted == loop.present:
        loop.present = None
    return kept_if_as_good(closed, loop, model, gains)


def kept_if_as_good(closed: ClosedLoop, loop: "Loop", model: "Model", gains: "Gains") -> "Gains":
    present = loop.present
    if present and peak(loop, model, present) <= loop.robustness:
        good_enough = _AS_GOOD * cost(closed, loop, model, gains)
        return present if cost(closed, loop, model, present) <= good_enough else gains
    return gains


def plan(closed: ClosedLoop, loop: "Loop", model: "Model", gains: "Gains") -> None:
    """Give the trial the time that the gains need, and a load that they can bear in it."""
    loop.gains, loop.length, loop.burden = gains, loop.horizon, 0.0
    loop.leap = model.slow_step(1.0) * (loop.most - loop.least) / (1.0 + model.lag)
    loop.pause = 3 + int(min(model.delay + 2.0 * model.lag + model.swing, 0.2 * loop.horizon))
    while predict(closed, loop, model, 0.5) > 0.02 and loop.length < 1.5 * loop.horizon:
        loop.length = loop.length * 5 // 4
    room = loop.most - model.holding_drive()
    loop.burden = max(min(0.1 * (loop.most - loop.least), 0.5 * room), 0.0)
    for _ in range(14):
        strays = predict(closed, loop, model, 0.5)
        lowest = min(closed.level(loop.length * (0.5 + 0.02 * k)) for k in range(16))
        if strays < 0.024 and lowest > 0.6:
            break
        loop.burden *= 0.7
    loop.fall = closed.level(loop.length * 5 // 6) - closed.level(loop.length)
