"""With a new model in hand: judge the last trial, search, and plan another or conclude."""

from .closed_loop import ClosedLoop
from .description import describe
from .design import arrives, cost, peak, search, time_needed
from .judgement import agrees, predict, settled
from .record import ONE

if False:
    from .facts import Gains, Loop
    from .model import Model
    from .planner import Planner

_DURATIONS = 5  # of rig time, unless `duration` proves too short
_MOST_TRIALS = 4
_WORTH_A_TRIAL = 0.02  # the share of the cost that a second trial must save; later ones, more
_AS_GOOD = 1.03
_CONFIRMED = "these gains settled on the rig, as the model said"


def decide(planner: "Planner") -> None:
    loop, model = planner.loop, planner.model
    closed = ClosedLoop(planner.kernel, loop)
    if not planner.trials:
        loop.horizon = loop.periods
        plan(closed, loop, model, _design(planner, closed))
        return
    tried = loop.gains
    usable, doubt = _judge(planner, closed)
    if planner.verdict:
        return
    if usable and not (doubt and planner.kept and planner.kept[0] == "confirmed"):
        planner.kept = "unconfirmed" if doubt else "confirmed", doubt or _CONFIRMED, tried, model
    gains = _design(planner, closed, tried if doubt else None)
    saved = 1.0 - cost(closed, loop, model, gains) / cost(closed, loop, model, tried)
    plan(closed, loop, model, gains)
    allowed = _DURATIONS * max(loop.horizon, planner.explored / 2.5)
    in_time = planner.elapsed + loop.length + loop.pause + 8 <= allowed
    wanted = doubt or saved > _WORTH_A_TRIAL * planner.trials**2
    if in_time and wanted and planner.trials < _MOST_TRIALS and not planner.late:
        return
    untried = (
        "unconfirmed",
        "these gains are untried. Others were tried, and " + doubt,
        gains,
        model,
    )
    verdict, planner.reason, planner.gains, planner.model = planner.kept or untried
    planner.summary, planner.margins = describe(loop, planner.model, planner.gains or gains)
    planner.verdict = verdict


def _judge(planner: "Planner", closed: ClosedLoop) -> "tuple[bool, str]":
    """Whether the gains just tried can be offered, and why not as confirmed, if not."""
    loop, model, record = planner.loop, planner.model, planner.records[1]
    sensitivity = peak(loop, model, loop.gains)
    near = sensitivity < 1.25 * loop.robustness
    if planner.cut_short or not settled(loop, record):
        short = model.holding_drive() > loop.most * (1.0 if planner.trials > 1 else 1.25)
        if short and max(record.levels) < 0.97 * ONE:
            planner.fail("the setpoint is out of reach: even the full output falls short of it")
        if near and predict(closed, loop, model, record.start) < 0.02:
            planner.caution *= 0.6  # the model cannot see what went wrong
        return False, "they overshot too far" if planner.cut_short else "they did not settle"
    if planner.late:
        return near, "they settled, but the loop could not keep its period: choose a longer one"
    if sensitivity > loop.robustness:
        planner.caution *= 0.9
        return near, "they settled, but their sensitivity peak on the model is %.2f" % sensitivity
    if not agrees(closed, loop, model, record):
        return True, "they settled, but the rig did not do what the model says"
    return True, ""


def _design(planner: "Planner", closed: ClosedLoop, doubted: "Gains | None" = None) -> "Gains":
    """Search, with a longer horizon if `duration` is too short for the plant."""
    loop, model = planner.loop, planner.model
    longest = 3 * loop.periods
    if time_needed(loop, model) > 1.4 * loop.horizon:
        loop.horizon = min(int(time_needed(loop, model)), longest)
    while True:
        gains = search(closed, loop, model, (planner.rival,), planner.caution, planner.breathe)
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
