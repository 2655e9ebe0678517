"""cbfo with restarts. Naming the pair here lets the linker make one module of it."""

from ..stages.restart import with_restarts
from . import cbfo

if False:
    from ..core.maker import Maker
    from ..core.state import State, Steps


def setup(s: "State", make: "Maker") -> "Steps":
    return with_restarts(s, make, cbfo.setup(s, make), cbfo.reset)
