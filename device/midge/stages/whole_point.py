"""Moves that rewrite every gene."""

from ..core.rng import uniform

if False:
    from ..core.state import State, Vector


def select_all(s: "State") -> None:
    """Make the block the whole vector."""
    s.first = 0
    s.length = s.n


def copy(s: "State", source: "Vector", target: "Vector") -> None:
    for i in range(s.n):
        target[i] = source[i]


def propose_uniform(s: "State") -> None:
    select_all(s)
    trial = s.trial
    for i in range(s.n):
        trial[i] = uniform(s)
