"""What the methods for few trials share: a start near x0, and a `step` that says how boldly."""

from ..core.rng import uniform

if False:
    from ..core.maker import Maker
    from ..core.state import State

STEP = (0.2, 1e-6, 1.0)  # the default and the limits, as shares of each range


def setup(s: "State", make: "Maker") -> None:
    step = make.option("step", *STEP)
    if not s.has_x0:  # from near the centre, nothing is far
        for i in range(s.n):
            s.trial[i] = s.elite[i] = 0.5 + step * (uniform(s) - 0.5)
