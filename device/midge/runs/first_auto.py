"""The options that `auto` of release 1.0 gave its methods. Its runs go on with them."""

if False:
    from typing import Any


def first_options(method: str, bounds: "Any", noisy: bool, options: "dict[str, Any]") -> "Any":
    """`options` are those that were given to `auto`, and `method` is what it chose."""
    n = max(sum(bound[0] < bound[1] for bound in bounds), 1)
    step = options.get("step", 0.2)
    room = options.get("memory", 1000000000) - 17 * len(bounds)
    if method == "surrogate":
        points = 32
        while points > 12 and 1100 + 4 * ((points + 1) * (n + 5 + points // 2) + 3 * n) > room:
            points -= 2
        return {"step": step, "points": points}
    if method == "stencil":
        room -= 500 + 8 * n if noisy else 0
        return {"step": step, "turning": n <= 20 and 1200 + 4 * n * (8 + n) <= room}
    return {"radius": step}
