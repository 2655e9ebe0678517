"""How many points `additive` keeps, and when it hands over. `auto` counts its memory by these."""

from ..core.floats import REAL

if False:
    from ..core.state import State

_FEWEST_POINTS = 32
_MOST_ON_A_BOARD = 40  # a step's time grows with the cube of this
_MOST_WITH_DOUBLES = 80  # a Pico can still take over such a run
_MODEL_ALONE = 10  # trials per variable; so few leave none for a descent
_MODEL_FIRST = 15  # trials for each variable but one
_SHORTEST_MODEL = 30


def usual_points(s: "State") -> int:
    """One for every two trials of the model, as far as the machine allows."""
    most = _MOST_WITH_DOUBLES if REAL == "d" else _MOST_ON_A_BOARD
    trials = usual_handover(s) or s.budget
    return min(max(trials // 2, _FEWEST_POINTS), most) if trials else _MOST_ON_A_BOARD


def usual_handover(s: "State") -> int:
    """The trials before the descent; 0 for no descent."""
    if s.noisy or 0 < s.budget <= _MODEL_ALONE * s.n:
        return 0
    trials: int = max(_MODEL_FIRST * (s.n - 1), _SHORTEST_MODEL)
    return min(trials, s.budget - s.budget // 4) if s.budget else trials
