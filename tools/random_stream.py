"""Write the generator's stream, three bytes for each draw, for a statistical test.

python tools/random_stream.py | dieharder -g 200 -d 0
"""

import contextlib
import sys
from typing import Any

import numba
import numpy as np

from midge.core import rng
from midge.setup.assembly import new_state

uniform = numba.njit(rng.uniform)


@numba.njit  # type: ignore[untyped-decorator]
def fill(states: Any, out: Any) -> None:
    for i in range(0, len(out), 3):
        word = int(uniform(states[0]) * 2**24)
        for byte in range(3):
            out[i + byte] = word >> 8 * byte & 255


def main() -> None:
    seeded = vars(new_state([(0, 1)], None, None, seed=1, noisy=False))
    words = {name: value for name, value in seeded.items() if name.startswith("rng_")}
    states = np.array([tuple(words.values())], dtype=[(name, np.int64) for name in words])
    out = np.empty(3 << 20, np.uint8)
    with contextlib.suppress(BrokenPipeError):
        while True:
            fill(states, out)
            sys.stdout.buffer.write(out.data)


if __name__ == "__main__":
    main()
