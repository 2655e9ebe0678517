"""Variables that the gate does not know, each as a function of one that it does.

| The user's variable | The gate's                       | Its form                               |
|---------------------|----------------------------------|----------------------------------------|
| negative, log       | the magnitude, log               | "log", -1, low, high                   |
| log-int             | the magnitude, log, half wider   | "log-int", sign, low, high             |
| step                | the number of steps, int         | "step", and a grid: see `value_of`     |
| choice              | the index, int                   | "choice", the choices                  |
"""

if False:
    from collections.abc import Sequence
    from typing import Any


class Space:
    """`forms` has one for each variable, or None where the gate needs no help."""

    def __init__(self, forms: "list[Any]") -> None:
        self.forms = forms

    def outward(self, inner: "Sequence[Any]") -> "list[Any]":
        return [value_of(form, x) if form else x for form, x in zip(self.forms, inner)]


def value_of(form: "list[Any]", inner: "Any") -> "Any":
    kind = form[0]
    if kind == "choice":
        return form[1][inner]
    if kind == "step":
        _, low, step, divisor, _, start, high = form
        if start and inner == start[0]:
            return start[1]  # exactly as given
        # Whole numbers over a power of ten make 0.3 of three steps of 0.1, and not 0.300...04.
        return min((low + inner * step) / divisor, high) if divisor else low + inner * step
    _, sign, low, high = form
    return sign * inner if kind == "log" else min(max(sign * int(inner + 0.5), low), high)
