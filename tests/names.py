"""The algorithms that every shared test runs over."""

from midge_host.names import METHODS

PORTABLE = METHODS
OWN = ["stencil", "surrogate"]
PUBLISHED = [name for name in PORTABLE if name not in OWN]
FIRST_RELEASED = [*OWN, *PUBLISHED]
