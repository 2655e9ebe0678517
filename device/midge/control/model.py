"""The family of plants, with time in periods:

    drive → dead zone → curve → delay → fast stage → slow stage → level

    fast stage:  swing²·x'' + lag·x' + x = its input − friction·sign(x)
    slow stage:  y' = rate·(1 + taper·e)·(x − hold − slope·(e + bend·e²/2) − soak·(y − z))
    its mass:    soak_time·z' + z = y                      walls or bricks that warm up late

Here e = y − 1. So `hold` keeps the level at the setpoint, and with no `slope` the plant integrates.
"""

from math import exp, sin, sqrt

if False:
    Numbers = tuple[float, ...]


class Model:
    def __init__(self, like: "Model | None" = None) -> None:
        self.rate = self.slope = self.lag = self.swing = self.delay = 0.0
        self.offset = 0.0  # the x that keeps the level at 0
        self.bend = self.taper = self.dead_zone = self.curve = self.friction = 0.0
        self.soak, self.soak_time = 0.0, 1.0
        self.soaked = 0.0  # z, less the level, at the start of a record that is not from rest
        self.bottom = -1.0  # the level falls no lower, as friction stops a motor at 0
        self.lift = self.preload = 0.0  # a correction to the first level, and the first x
        for name, value in like.__dict__.items() if like else ():
            setattr(self, name, value)

    def hold(self) -> float:
        return self.offset + self.slope * (1.0 - 0.5 * self.bend)

    def holding_drive(self) -> float:
        hold = abs(self.hold())
        drive = 2.0 * hold / (1.0 - self.curve + self._steepness(hold) + 1e-9) + self.dead_zone
        return drive if self.hold() >= 0.0 else -drive

    def local_rate(self) -> float:
        """The slope of the level that a small change of the drive causes at the setpoint."""
        return self.rate * self._steepness(max(abs(self.hold()), 0.05))

    def _steepness(self, hold: float) -> float:
        return sqrt(max((1.0 - self.curve) ** 2 + 4.0 * self.curve * hold, 0.01))

    def damped_lag(self) -> float:
        """No record is long enough to show a damping ratio under 0.05."""
        return max(self.lag, 0.1 * self.swing, 0.001)

    def lags(self) -> "tuple[float, ...]":
        """The fast stage's two time constants; none if it resonates."""
        lag = self.damped_lag()
        if lag < 2.0 * self.swing:
            return ()
        slower = 0.5 * (lag + sqrt(max(lag * lag - 4.0 * self.swing**2, 0.0)))
        return slower, self.swing**2 / slower

    def slow_step(self, span: float) -> float:
        """The `rate` of one step of `span` periods, with which a linear plant is exact."""
        decay = self.rate * (self.slope + self.soak) * span
        return self.rate * span * (_risen(decay) / decay if decay > 1e-6 else 1.0)

    def stepped(self, span: float, later: float) -> "tuple[int, Numbers, Numbers]":
        """A kernel's delay, shares and gains, for steps of `span` and `later` more delay."""
        damping, spring, missing = self._fast_step(span)
        delay = max((self.delay + later) / span + missing, 0.0)
        entry = (self.dead_zone, self.curve, delay % 1.0, self.friction * spring)
        shares = entry + (self.hold(), 0.5 * self.bend, self.taper, self.bottom)
        mass = (self.soak, span / (self.soak_time + span))
        return int(delay), shares, (damping, spring, self.slope, self.slow_step(span)) + mass

    def _fast_step(self, span: float) -> "tuple[float, float, float]":
        """The stage's poles as (damping, spring), and the delay in steps that they leave out."""
        lag, lags = self.damped_lag(), self.lags()
        if lags:
            one, other = (_risen(span / max(each, 1e-3)) for each in lags)
            pull, damping = one * other, one + other - one * other
        else:
            decay = 0.5 * lag / self.swing**2
            turn = min(span * sqrt(max(self.swing**-2 - decay * decay, 0.0)), 2.5)
            fade = _risen(decay * span)
            pull = fade * fade + 4.0 * (1.0 - fade) * sin(0.5 * turn) ** 2
            damping = fade * (2.0 - fade)
        return damping, pull / damping, min(max(lag / span + 1.0 - damping / pull, 0.0), 1.0)


def _risen(x: float) -> float:
    """1 − exp(−x), which float32 would round away for a small x."""
    return x * (1.0 - 0.5 * x) if x < 0.003 else 1.0 - exp(-min(x, 50.0))
