"""Give an optimizer the extras that its arguments call for.

Their classes are imported late, so that they outlast the unloading of this module.
"""

from ..core.checks import flag
from ..extras.untried import REMEMBERED
from .scales import split as split  # a board keeps each module's name for ever

if False:
    from typing import Any

    from ..core.state import State, Steps

_RULES = ("target", "patience", "time_limit")


def extend(
    s: "State", steps: "Steps", forms: "list[Any] | None", goals: "dict[str, Any]", auto: bool
) -> "Any":
    """Return None if they call for none. `goals` holds `maximize` and the rules for stopping."""
    rules = dict(goals)
    maximize = flag(rules.pop("maximize", False), "the argument maximize")
    for i, form in enumerate(forms or ()):
        if form and form[0] == "log-int":
            s.scale[i] = 3  # the gate takes it for "log"
    has_grid = any(scale >= 2 and low < high for scale, low, high in zip(s.scale, s.low, s.high))
    untried = auto and has_grid and not s.noisy and s.budget <= REMEMBERED
    if not (forms or maximize or untried or _any_rule(rules)):
        return None
    from ..extras.layer import Extras

    extras = Extras(s, *steps)
    extras.sign = -1.0 if maximize else 1.0
    if forms:
        from ..extras.space import Space

        extras.space = Space(forms)
    if untried:
        from ..extras.untried import Untried

        extras.untried = Untried()
    set_rules(extras, rules)
    return extras


def set_rules(extras: "Any", rules: "dict[str, Any]") -> None:
    if _any_rule(rules) and not extras.rules:
        from ..extras.stopping import Rules, Stopwatch

        extras.rules, extras.watch = Rules(extras.s.noisy, extras.sign), Stopwatch()
        extras.rules.note(*extras.answer())
    if extras.rules:
        extras.rules.limit(rules)


def _any_rule(rules: "dict[str, Any]") -> bool:
    for name in rules:
        if name not in _RULES:
            raise TypeError("unexpected keyword argument %r" % name)
    return any(given is not None for given in rules.values())
