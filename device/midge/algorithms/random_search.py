"""Independent uniform points. The baseline, and a way to survey a cost."""

from ..stages.moves import challenge
from ..stages.whole_point import propose_uniform

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    return propose_uniform, accept


def accept(s: "State", cost: float) -> None:
    challenge(s, cost)
