"""What is known of a loop, as plain attributes, so that it can travel as JSON."""

if False:
    from typing import Any

    Gains = tuple[float, ...]  # (kp, ki, kd) in the user's units

DIP = 0.7  # the level of a trial's last setpoint


def phases(length: int) -> "tuple[int, int, int]":
    """The periods at which a trial's load comes, its setpoint drops, and it ends."""
    return length // 2, length * 5 // 6, length


class Loop:
    # As the user gave it (settings.py)
    setpoint: float
    low: float  # the output's range
    high: float
    rest: float
    floor: float  # the limits of the reading
    ceiling: float
    period: float
    periods: int  # in one `duration`
    robustness: float
    derivative: bool
    seed: "int | None"
    overshoot: float  # the goal's weights
    activity: float
    load: float
    present: "Gains | None"

    # As the rig has shown it (exploration.py)
    origin: float  # the reading at level 0
    step: float  # from there to the setpoint
    unit: float  # the output, less `rest`, at a drive of 1
    least: float  # the range of the drive
    most: float
    highest: float  # the level that no experiment should pass
    noise: float  # the standard deviation of a reading
    repeats: int  # equal readings in a row, from one experiment into the next
    frozen_after: int  # so many equal readings show a stuck sensor; 0 if they never do
    lead: float  # how long the level goes on rising after the drive is cut
    stays: bool  # whether the level holds when the drive is cut
    push: float  # a drive that moved the level briskly
    pace: float  # how far it then rose in a period

    # The next trial (decision.py)
    gains: "Gains"
    horizon: int  # `periods`, or more if the loop cannot settle in that time
    length: int  # of the trial
    burden: float  # the load, as a drive
    fall: float  # how far the level should follow the drop of the setpoint
    leap: float  # the most that the level can truly move in a period
    pause: int  # periods at rest, in which the fast lags die away

    def __init__(self, facts: "dict[str, Any] | None" = None) -> None:
        for name, value in (facts or {}).items():
            setattr(self, name, value)
