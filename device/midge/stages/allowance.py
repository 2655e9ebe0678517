"""How many points `additive` keeps, and when it hands over. `auto` counts its memory by these."""

from ..core.floats import REAL

if False:
    from ..core.state import State

_FEWEST_POINTS = 32
_MOST_ON_A_BOARD = 40  # a step's time grows with the cube of this
_MOST_WITH_DOUBLES = 96


def usual_points(s: "State") -> int:
    """One for every two trials of the model, as far as the machine allows."""
    most = _MOST_WITH_DOUBLES if REAL == "d" else _MOST_ON_A_BOARD
    trials = usual_handover(s) or s.budget
    return min(max(trials // 2, _FEWEST_POINTS), most) if trials else _MOST_ON_A_BOARD


def usual_handover(s: "State") -> int:
    """The trials before the descent; 0 for no descent."""
    if s.noisy or 0 < s.budget <= 25 * s.n:
        return 0
    return 20 * s.n
