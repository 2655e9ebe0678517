"""The viper kernel against the float one. This text is sent to the board, like probe.py."""

from array import array

if False:
    from typing import Any


def draws() -> "Any":
    word = 1
    while True:
        word = (word * 75 + 74) % 65537
        yield word / 65537


def drawn_model(shares: "Any") -> "Any":
    from midge.control.model import Model

    model = Model()
    for name, low, high in (
        ("rate", 0.02, 0.2),
        ("slope", 0.0, 0.6),
        ("offset", -0.05, 0.05),
        ("lag", 1.0, 5.0),
        ("swing", 0.0, 1.5),
        ("delay", 0.0, 3.0),
        ("bend", -0.5, 1.0),
        ("taper", -0.5, 0.5),
        ("curve", -0.4, 0.8),
        ("dead_zone", 0.0, 0.1),
        ("friction", 0.0, 0.03),
        ("soak", 0.0, 0.3),
        ("soak_time", 20.0, 60.0),
    ):
        setattr(model, name, low + (high - low) * next(shares))
    return model


def outcome(kernel: "Any", model: "Any", levels: "Any", closed: int) -> "list[float]":
    """What the fit, or with `closed` the search, takes from a kernel."""
    steps, kp = len(levels), 0.06 / model.rate
    delay, shares, gains = model.stepped(1.0, 0.0)
    controller = (0.0 if closed else 0.05, -0.5, 1.0, 0.1, 0.7, 0.4, 0.0, 0.01)
    shares, gains = (0.1, 0.0, 0.2) + shares + controller, gains + (kp, kp / 30, kp)
    drives = array("h", [5000 if k % 40 < 25 else -3000 for k in range(steps)])
    trace = kernel.traces(2 * steps)
    for row in (0, 1):
        counts = (steps, row * steps, delay + 3 * row, 60 * closed, 100 * closed)
        sums = kernel.simulate(counts, shares, gains, drives, levels, trace)
    if closed:
        return list(sums) + [kernel.level(trace, k) for k in range(0, steps, 7)]
    return [kernel.product(trace, steps, *pair) / steps for pair in ((-1, -1), (1, -1), (1, 1))]


def fixed_point(models: int) -> "tuple[bool, str]":
    from midge.control import kernel

    try:
        viper = __import__("midge.control.viper", None, None, ("simulate",))
    except (ImportError, SyntaxError, ValueError, NotImplementedError) as error:
        return True, "no viper here, so floats are used (%s)" % error
    shares, worst = draws(), 0.0
    for run in range(models):
        model = drawn_model(shares)
        levels = array("h", [int(16000 * next(shares) - 8000) for _ in range(120)])
        floats, fixed = (outcome(each, model, levels, run % 2) for each in (kernel, viper))
        worst = max(worst, max(abs(one - other) for one, other in zip(floats, fixed)))
    return 0.0 < worst < 0.004, "viper is within %.4f of floats" % worst
