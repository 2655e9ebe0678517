"""One fixed run with every extra, in text that CPython and MicroPython both read."""

BOUNDS = [
    (-50, -0.05, "log"),
    (0, 1, "step", 0.1),
    (["slow", "very fast: é😀", 4], "choice"),
    (1, 1024, "log-int"),
]
SETTINGS = {"budget": 14, "x0": [-20.0, 0.3, "slow", 4], "seed": 1, "maximize": True, "patience": 9}
EARLIER = ([-2.0, 0.7, "very fast: é😀", 3], -30.0, -1.0)


def outcome(x):
    kp, share, mode, taps = x
    cost = abs(kp + 9) + 5 * abs(share - 0.6) + (mode == "slow") + abs(taps - 9) / 9
    return {"cost": -cost, "violation": -kp - 6}


def course(opt, steps=14):
    """The trials, and then the answer."""
    seen = []
    if not opt.evaluations:
        opt.add(*EARLIER)
    while not opt.done and len(seen) < steps:
        seen.append(list(opt.ask()))
        opt.tell(**outcome(seen[-1]))
    return seen + [list(opt.best_x), opt.best_cost]
