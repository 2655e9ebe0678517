"""Random numbers that are the same on every platform.

This is the design of Chris Doty-Humphrey's Small Fast Chaotic generator, on 24-bit words: no
intermediate reaches 2**30, so a board allocates no integer, and float32 holds each result exactly.
A constant stands in for its counter, to save time. Each step is invertible, so the expected period
is 2**71, and one seed in 2**40 has a period under 2**32.
"""

if False:
    from .state import State


def uniform(s: "State") -> float:
    """Return a multiple of 2**-24 in [0, 1)."""
    b = s.rng_b
    c = s.rng_c
    word = (s.rng_a + b + 0x9E3779) & 0xFFFFFF
    s.rng_a = b ^ (b >> 7)
    s.rng_b = (c * 9) & 0xFFFFFF
    s.rng_c = (((c & 0x7FFF) << 9 | c >> 15) + word) & 0xFFFFFF
    return word / 16777216.0
