"""Everything that an optimizer knows, as plain attributes.

A field is an int, a float, a bool or a flat array, and keeps the type that it is first given.
That is what lets a snapshot store any algorithm, and the host lay it out as a C struct.
"""

if False:  # MicroPython has no `typing`, and compiles this block away
    from collections.abc import Callable
    from typing import Any

    Vector = Any  # array.array when interpreted, a bare pointer when compiled: index it, no more
    Propose = Callable[["State"], None]
    Accept = Callable[["State", float], None]
    Steps = tuple[Propose, Accept]


class State:
    """The fields that all algorithms have. Each one's `setup` adds its own."""

    # The user's variables (bounds.py). Algorithms see only the n free ones, each in [0, 1].
    size: int
    n: int
    low: "Vector"
    plain: bool  # all variables are free and linear, and there is no x0
    span: "Vector"  # empty unless plain
    high: "Vector"  # empty if plain, like `scale`
    scale: "Vector"  # 0 linear, 1 log, 2 int, 3 log and then rounded (extras/space.py)
    x0: "Vector"  # in the user's units; empty if not given
    origin: "Vector"  # x0 in the unit box

    # The gate (gate.py)
    budget: int  # 0 for none
    evaluations: int
    pending: bool
    noisy: bool
    asked: "Vector"  # what the user evaluates: `trial`, unless a wrapper steps in
    answer: "Vector"  # what the user is told is best: `elite`, unless a wrapper steps in
    answer_cost: float

    # The search (stages/moves.py). The trial differs from the elite only in one cyclic block.
    trial: "Vector"
    elite: "Vector"
    elite_cost: float
    first: int
    length: int

    if False:

        def __getattr__(self, name: str) -> "Any": ...
        def __setattr__(self, name: str, value: "Any") -> None: ...
