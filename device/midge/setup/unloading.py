"""Hand the memory of the set-up code back. Only a board needs that."""

import sys

# One string, since a board never frees the short ones that a tuple would hold.
ONLY_FOR_SETUP = "setup core.bounds core.maker core.state link.arguments runs.resume"


def unload() -> None:
    """Call it last: it empties the globals of its caller too.

    The collector takes any word that looks like an address for a pointer, and each function points
    to its module's globals. Were those left full, one such word would keep all the code alive.
    """
    if sys.implementation.name != "micropython":
        return
    modules = _taken_out()
    special = "__"  # `dir` makes some of those up, and setting them would grow the table
    globals().clear()  # first, to make room for the rest. Only locals and built-ins work now.
    for module in modules:
        for key in dir(module):  # MicroPython 1.19 shows no module's __dict__
            if key[:2] != special:
                setattr(module, key, None)


def _taken_out() -> "list[object]":
    """Remove the set-up modules, and the packages that are only folders, from `sys.modules`."""
    taken: list[object] = []
    for name, module in list(sys.modules.items()):
        if name.startswith("midge."):
            if hasattr(module, "__path__"):  # its modules stay without it
                delattr(sys.modules["midge"], name[6:])
            elif not any(name[6:].startswith(start) for start in ONLY_FOR_SETUP.split()):
                continue
            taken.append(sys.modules.pop(name))
    return taken
