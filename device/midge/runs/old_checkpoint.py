"""Checkpoints of version 1. This is loaded only for those."""

from .. import Optimizer
from .first_auto import first_options

if False:
    from typing import Any

    from .policy import Policy

_USUAL_MAX_FAILURES = 5  # it did not say which was in force


def upgrade(
    old: "dict[str, Any]", snapshot: bytes, policy: "Policy", budget: int
) -> "tuple[dict[str, Any], bytes]":
    """Return the notes and snapshots of today's version."""
    opt = Optimizer.restore(snapshot)
    searched, checked, failures = opt.evaluations, old["checked"], old["failures"]
    now: dict[str, Any] = {"searched": searched, "told": searched, "checked": checked}
    before = {}  # right if nothing has passed
    if opt.best_x:
        now.update({"winner": opt.best_x, "winner_cost": opt.best_cost, "start_unknown": True})
        before = dict(now)
        if old["tallies"]:
            now["check"] = [opt.best_x == policy.start] + [
                tally + [0.0] for tally in old["tallies"]
            ]
        # Other failures stay as they are: the optimizer as it was before them is gone.
        failures = checked if checked <= failures else 0
        before["checked"] = 0
    # It did not hold the budget either, but the search's share shows whether that has risen.
    least = old["search"] + checked
    policy.now.checked = checked
    risen = policy.search_share(budget) > old["search"]
    notes = {
        "budget": least if risen or budget < least else budget,
        "search_budget": old["search"],
        "failures": failures,
        "voided_at": -1,
        "attempts": old["attempts"],
        "stops": 0,
        "stopped_under": _USUAL_MAX_FAILURES if failures >= _USUAL_MAX_FAILURES else 0,
        "unsafe": False,
        "settings": old["settings"],
        "added": 0,
        "method": {},
        "standings": [now, before],
        "sound": len(snapshot) if failures and opt.best_x else 0,
    }
    settings = old["settings"]
    if settings["algorithm"].lower() == "auto":
        options = first_options(
            opt.algorithm, settings["bounds"], settings["noisy"], settings["options"]
        )
        notes["method"] = {"algorithm": opt.algorithm, "options": options}
    return notes, (snapshot + snapshot if notes["sound"] else snapshot)
