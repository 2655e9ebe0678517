"""The generator's first state."""

from ..core.checks import number
from ..core.rng import uniform

if False:
    from typing import Any

    from ..core.state import State


def store_seed(s: "State", seed: "Any") -> None:
    if seed is None:
        seed = entropy()
    elif not isinstance(seed, int) and number(seed, "the random seed") % 1:
        raise ValueError("the random seed must be an integer or None, not %r" % seed)
    s.rng_b = s.rng_c = 0
    s.rng_a = int(seed < 0)
    rest = abs(int(seed))
    while True:
        s.rng_c ^= rest & 0xFFFFFF
        for _ in range(16):
            uniform(s)
        rest >>= 24
        if not rest:
            return


def entropy() -> int:
    import os
    import time

    ticks = time.ticks_us() if hasattr(time, "ticks_us") else 0  # a board's noise may be weak
    if hasattr(os, "urandom"):
        return int.from_bytes(os.urandom(8), "big") ^ ticks
    import random  # ports without urandom still seed this one at boot

    return random.getrandbits(29) ^ ticks
