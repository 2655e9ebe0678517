"""Black-box optimization in a few kilobytes, for MicroPython and CPython.

    opt = Optimizer([(0.05, 50, "log"), (0, 2)], budget=60, x0=[0.5, 0.1])
    while not opt.done:
        opt.tell(run_trial(opt.ask()))
    print(opt.best_x)

The ask-and-tell interface is here, and not in a module of its own, which would cost a board RAM.
Only what the manual documents is public.
"""

from .core.gate import INF, done, record, to_user

if False:
    from collections.abc import Callable, MutableSequence, Sequence
    from typing import Any, Self

__version__ = "1.0.0"


class Optimizer:
    """Minimise a cost over `bounds`: a (low, high) or (low, high, "log" or "int") per variable.

    `budget` is the number of trials, `x0` the first of them, and `noisy` says that a repeated
    trial gives another cost. `options` holds the algorithm's parameters.
    """

    algorithm: str  # the method in use; never "auto"

    def __init__(
        self,
        bounds: "Sequence[Sequence[Any]]",
        algorithm: str = "auto",
        *,
        budget: "int | None" = None,
        x0: "Sequence[float] | None" = None,
        seed: "int | None" = None,
        noisy: bool = False,
        options: "dict[str, Any] | None" = None,
    ) -> None:
        from .setup.assembly import assemble

        self.algorithm, self._state, (self._propose, self._accept) = assemble(
            bounds, algorithm, budget, x0, seed, noisy, options
        )

    def ask(self, out: "MutableSequence[Any] | None" = None) -> "Any":
        """Return the trial to run, in a new list or in `out`. It stays the same until `tell`."""
        s = self._state
        if out is None:
            out = [0.0] * s.size
        elif len(out) != s.size:
            raise ValueError("out needs %d elements, not %d" % (s.size, len(out)))
        if not s.pending:
            if done(s):
                raise RuntimeError("ask() when done: the budget is spent")
            if s.evaluations:  # the first trial is in place from the start
                self._propose(s)
            s.pending = True
        to_user(s, s.asked, out)
        return out

    def tell(self, cost: "float | None") -> None:
        """Report the cost of the pending trial; None, NaN or an infinity if it failed."""
        s = self._state
        if not s.pending:
            raise RuntimeError("tell() with no trial pending: call ask() first")
        if not isinstance(cost, (int, float)) and cost is not None:
            from .core.cost import as_cost

            cost = as_cost(cost)
        self._accept(s, record(s, INF if cost is None else float(cost)))

    @property
    def done(self) -> bool:
        return done(self._state)

    @property
    def evaluations(self) -> int:
        return self._state.evaluations

    @property
    def best_cost(self) -> float:
        """The cost of `best_x`, estimated if costs are noisy; infinite until a trial succeeds."""
        return self._state.answer_cost

    @property
    def best_x(self) -> "list[Any] | None":
        """The values to use; None until a trial succeeds."""
        s = self._state
        if s.answer_cost == INF:
            return None
        out = [0.0] * s.size
        to_user(s, s.answer, out)
        return out

    def snapshot(self) -> bytes:
        """Return the whole state, for `restore`."""
        from .core.snapshot import pack

        return pack(self.algorithm, self._state)

    @classmethod
    def restore(cls, data: bytes, *, budget: "int | None" = None) -> "Self":
        """Continue from a snapshot with the same trials, up to a new `budget` if one is given."""
        from .setup.restore import unpack

        self = object.__new__(cls)
        self.algorithm, self._state, (self._propose, self._accept) = unpack(data, budget)
        return self


def minimize(
    fun: "Callable[[Any], float | None]",
    bounds: "Sequence[Sequence[Any]]",
    algorithm: str = "auto",
    *,
    budget: int,
    **settings: "Any",
) -> Optimizer:
    """Call `fun(x)` `budget` times and return the finished Optimizer, which takes `settings`."""
    if budget is None:
        raise ValueError("minimize needs a budget, not None")
    opt = Optimizer(bounds, algorithm, budget=budget, **settings)
    while not opt.done:
        opt.tell(fun(opt.ask()))
    return opt
