"""The course of a run: an exploration, and then trials until there is a verdict.

Each part's code is loaded when its turn comes, and a board forgets it afterwards.
"""

import gc
import sys

from .findings import Findings

if False:
    from typing import Any


class Planner(Findings):
    """After each experiment call `note` and `think`. Until a verdict, `loop` has the next trial."""

    def next_experiment(self) -> "Any":
        if self.verdict:
            return None
        if self.records:
            from .trial import Trial

            return Trial(self.loop)
        from .exploration import Exploration

        return Exploration(self.loop)

    def note(self, experiment: "Any") -> None:
        self.elapsed += experiment.elapsed
        self.overruns += experiment.overruns
        if experiment.failure:
            self.fail(experiment.failure)
            return
        self.trials += bool(self.records)
        self.explored = self.explored or self.elapsed
        self.records[1:] = [experiment.record]
        self.cut_short = experiment.cut_short
        self.late = experiment.overruns > 0.05 * experiment.elapsed

    def think(self) -> None:
        forget("exploration trial experiment sensor")
        if self.verdict:
            return
        given = self.kernel
        try:
            self.kernel = given or _fastest_kernel()
            from .identification import identify

            identify(self)
            del identify
            forget("identification fitting")
            from .decision import decide

            decide(self)
        finally:
            self.kernel = given
            forget("decision design judgement closed_loop frequency description viper kernel")


def _fastest_kernel() -> "Any":
    try:
        return __import__("midge.control.viper", None, None, ("simulate",))
    except (ImportError, SyntaxError, ValueError, NotImplementedError):  # no viper here
        from . import kernel

        return kernel


def forget(names: str) -> None:
    """Unload these modules of the package. One string, as a board never frees short ones.

    They are not emptied, since another loop's experiment may be running their code.
    """
    if sys.implementation.name != "micropython":
        return
    package = sys.modules.get("midge.control")
    for name in names.split():
        sys.modules.pop("midge.control." + name, None)
        if hasattr(package, name):
            delattr(package, name)
    gc.collect()
