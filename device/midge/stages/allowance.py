"""How many points `additive` keeps, and when it hands over. `auto` counts its memory by these."""

from ..core.floats import REAL

if False:
    from ..core.state import State

# A step's time grows with the cube of the points. Doubles mean a computer, and 80 are as many as
# a Pico can take over from one.
_POINTS_ON_A_BOARD = (24, 40)
_POINTS_WITH_DOUBLES = (48, 80)
_MODEL_ALONE = 10  # trials per variable; so few leave none for a descent
_MODEL_FIRST = 15  # trials for each variable but one
_SHORTEST_MODEL = 30


def usual_points(s: "State") -> int:
    """Two for every five trials of the model, as far as the machine allows."""
    fewest, most = _POINTS_WITH_DOUBLES if REAL == "d" else _POINTS_ON_A_BOARD
    trials: int = usual_handover(s) or s.budget
    return min(max(trials * 2 // 5, fewest), most) if trials else most


def usual_handover(s: "State") -> int:
    """The trials before the descent; 0 for no descent."""
    if s.noisy or 0 < s.budget <= _MODEL_ALONE * s.n:
        return 0
    trials: int = max(_MODEL_FIRST * (s.n - 1), _SHORTEST_MODEL)
    return min(trials, s.budget - s.budget // 4) if s.budget else trials
