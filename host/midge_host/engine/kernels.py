"""The compiled entry points, written once for all algorithms.

`compiler` copies each of them with `propose`, `accept` and `state_at` bound to one algorithm.
"""

from collections.abc import Callable
from typing import Any

from midge.core.gate import done, record, to_user
from midge.core.state import State

_UNBOUND: Any = None
propose: Callable[[State], None] = _UNBOUND
accept: Callable[[State, float], None] = _UNBOUND
state_at: Callable[[int], State] = _UNBOUND

TELL, ASK = 1, 2
ACCEPT, PROPOSE = 4, 8  # the algorithm's steps alone, for extras, which work the gate themselves


def advance(address: int, actions: int, cost: float, out: Any) -> bool:
    """Tell, ask, or both. Return False on reaching an action that is not allowed now."""
    s = state_at(address)
    if actions & TELL:
        if not s.pending:
            return False
        cost = record(s, cost)
    if actions & (TELL | ACCEPT):
        accept(s, cost)
    if actions & ASK:
        if done(s):
            return False
        if s.evaluations and not s.pending:  # the first trial is in place from the start
            actions |= PROPOSE
    if actions & PROPOSE:
        propose(s)
    if actions & ASK:
        s.pending = True
        to_user(s, s.asked, out)
    return True


def run(address: int, objective: Any, steps: int, x: Any) -> bool:
    """Take up to `steps` whole steps. Return whether any budget is left."""
    s = state_at(address)
    for _ in range(steps):
        if done(s):
            break
        if s.evaluations and not s.pending:
            propose(s)
        to_user(s, s.asked, x)
        accept(s, record(s, objective(x)))
    return not done(s)
