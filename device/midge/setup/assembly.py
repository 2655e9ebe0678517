"""Turn the user's arguments into a state and its two step functions."""

from ..core.bounds import is_basic, store_bounds, store_start
from ..core.checks import flag, whole
from ..core.gate import INF
from ..core.maker import Maker
from ..core.rng import uniform
from ..core.state import State
from . import catalog
from .seeding import store_seed
from .unloading import unload

if False:
    from collections.abc import Sequence
    from typing import Any

    from ..core.state import Steps


def assemble(
    bounds: "Sequence[Sequence[Any]]",
    algorithm: str,
    budget: "int | None",
    x0: "Sequence[float] | None",
    seed: "int | None",
    noisy: bool,
    options: "dict[str, Any] | None",
    goals: "dict[str, Any]",
) -> "tuple[str, State, Steps, Any]":
    """The last of the result is the extras, or None."""
    try:
        forms = None
        if not is_basic(bounds):
            from .goals import split

            forms, bounds, x0 = split(bounds, x0)
        s = new_state(bounds, budget, x0, seed, noisy)
        make = Maker(s, options)
        auto = catalog.key(algorithm) == "auto"
        if auto:
            from .auto import choose

            algorithm = choose(s, make)
        steps = equip(s, make, algorithm)
        make.refuse_unknown()
        extras = None
        if forms or goals or (auto and 2 in list(s.scale)):
            from .goals import extend

            extras = extend(s, steps, forms, goals, auto)
    finally:
        unload()
    return make.algorithm, s, steps, extras


def new_state(
    bounds: "Sequence[Sequence[Any]]",
    budget: "int | None",
    x0: "Sequence[float] | None",
    seed: "int | None",
    noisy: bool,
) -> State:
    """A state with bounds, a gate and a generator, but no algorithm yet."""
    s = State()
    store_bounds(s, bounds)
    store_start(s, x0)
    s.budget = check_budget(budget)
    s.noisy = flag(noisy, "the argument noisy")
    s.evaluations = 0
    s.pending = False
    s.answer_cost = INF
    store_seed(s, seed)
    return s


def equip(s: State, make: Maker, algorithm: str) -> "Steps":
    """Add an algorithm to the state. Its first trial is x0, or else a uniform point."""
    entry = catalog.find(algorithm)
    make.algorithm, make.restart = entry.name, entry.restart
    s.trial = s.asked = make.vector()
    s.elite = s.answer = make.vector()
    for i in range(s.n):
        s.trial[i] = s.elite[i] = s.origin[i] if s.has_x0 else uniform(s)
    s.elite_cost = INF
    s.first = 0
    s.length = s.n
    module = catalog.load("algorithms." + entry.module)
    catalog.tidy()
    steps: Steps = module.setup(s, make)
    if s.noisy and not hasattr(module, "WEIGHS_NOISE"):
        steps = catalog.load("stages.race").setup(s, make, steps)
    return steps


def check_budget(budget: "int | None") -> int:
    return 0 if budget is None else whole(budget, "the budget of trials", 1, 1000000000)
