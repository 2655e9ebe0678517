"""What is said of a call that is not allowed. A board loads these words only then."""

if False:
    from typing import Any


def misuse(what: str, *facts: "Any") -> Exception:
    """`what` is the method or the argument."""
    if what == "out":
        return ValueError("out needs %d elements, not %d" % facts)
    if what == "budget":
        return ValueError("minimize needs a budget, not None")
    if what == "tell":
        return RuntimeError("tell() with no trial pending: call ask() first")
    why = "the %s is reached" % facts if any(facts) else "the budget is spent"
    return RuntimeError("ask() when done: " + why)
