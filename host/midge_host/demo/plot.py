"""The demo's picture."""

from itertools import accumulate
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from . import motor
from .from_model import Autotuned
from .run import Outcome


def save_plot(outcome: Outcome, autotuned: Autotuned, path: Path) -> None:
    figure = Figure(figsize=(13, 3.6), layout="constrained")
    speed, record, cost = figure.subplots(1, 3)

    speed.axhline(motor.SET_POINT, color="0.6", linestyle="--", linewidth=1)
    speed.axvline(motor.LOAD_TIME, color="0.85", linewidth=1)
    speed.annotate(" load applied", (motor.LOAD_TIME, 75), color="0.4")
    for name, response, colour in (
        ("Before", outcome.before, "C1"),
        ("Autotuner", autotuned.after, "C2"),
        ("Black box", outcome.after, "C0"),
    ):
        label = f"{name}: cost {response.cost:.3g}"
        speed.plot(response.times, response.speeds, color=colour, label=label)
    speed.set(
        title="Step response of the simulated motor", xlabel="Time (s)", ylabel="Speed (rad/s)"
    )
    speed.legend(loc="lower right", frameon=False)

    times = [k * motor.PERIOD for k in range(len(autotuned.readings))]
    record.axhline(motor.SET_POINT, color="0.6", linestyle="--", linewidth=1)
    record.plot(times, autotuned.readings, color="C2", linewidth=1)
    record.set(title="Autotuner: all of its rig time", xlabel="Time (s)", ylabel="Speed (rad/s)")

    trials = range(1, len(outcome.costs) + 1)
    cost.plot(trials, outcome.costs, ".", color="0.5", label="Trial")
    cost.step(trials, list(accumulate(outcome.costs, min)), where="post", label="Lowest so far")
    cost.set(
        title=f"Black box: trials of {motor.DURATION:g} s each",
        xlabel="Trial",
        ylabel="Cost",
        yscale="log",
    )
    cost.yaxis.set_major_formatter(ScalarFormatter())
    cost.set_yticks([3, 5, 10, 20, 50])
    cost.minorticks_off()
    cost.legend(frameon=False)

    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)
