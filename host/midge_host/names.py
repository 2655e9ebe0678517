"""The names of the algorithms."""

from midge.setup import catalog

METHODS = [entry.name for entry in catalog.entries()]  # what `auto` could choose among
PORTABLE = ["auto", *METHODS]
HOST_ONLY = catalog.HOST_ONLY.split()
ALL = [*PORTABLE, *HOST_ONLY]


def proper_name(name: object) -> str | None:
    return next((known for known in ALL if catalog.key(known) == catalog.key(name)), None)
