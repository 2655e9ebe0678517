"""How far a search may go, by how its trials have treated the rig. It is 1 to begin with.

A trial is rough if it fails, or is clearly worse than the start. Each one makes the search more
careful, and that wears off slowly. Costs are compared in spreads of the samples.
"""

from ..core.gate import INF

if False:
    from ..core.state import State

_AFTER_ROUGH = 0.7
_AFTER_GENTLE = 1.03
_LEAST = 0.2
_MOST_ON_A_PLATEAU = 2.5
_ROUGH_SPREADS = 2.5  # above the lowest cost; less may be noise
_PLATEAU_SPREADS = 2.0  # a start that is no further above it has not been left behind


def setup(s: "State") -> None:
    s.boldness = 1.0
    s.start_cost = INF


def update(s: "State", cost: float, lowest: float, spread: float) -> None:
    if s.evaluations <= 1 or s.start_cost == INF:  # earlier runs' trials come before the start
        s.start_cost = cost
    elif cost == INF or (cost > s.start_cost and cost - lowest > _ROUGH_SPREADS * spread > 0.0):
        s.boldness = max(s.boldness * _AFTER_ROUGH, _LEAST)
    else:
        on_a_plateau = s.start_cost - lowest <= _PLATEAU_SPREADS * spread
        s.boldness = min(s.boldness * _AFTER_GENTLE, _MOST_ON_A_PLATEAU if on_a_plateau else 1.0)
