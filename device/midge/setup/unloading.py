"""Hand the memory of the set-up code back. Only a board needs that."""

import sys


def unload() -> None:
    """Call it last: it empties the globals of its caller too.

    The collector takes any stale word on the stack for a pointer, and each function points to its
    module's globals. Were those left full, one such word would keep all the code alive.
    """
    if sys.implementation.name != "micropython":
        return
    modules = sys.modules
    # One string, since a board never frees the short ones that a tuple would hold.
    only_for_setup = "setup core.bounds core.maker core.state link.arguments runs.resume"
    for name, module in list(modules.items()):
        if name.startswith("midge."):
            if hasattr(module, "__path__"):  # an empty package; its modules stay without it
                delattr(modules["midge"], name[6:])
            elif not any(name[6:].startswith(start) for start in only_for_setup.split()):
                continue
            del modules[name]
            for key in dir(module):  # MicroPython 1.19 shows no module's __dict__
                if key[:2] != "__":
                    setattr(module, key, None)
